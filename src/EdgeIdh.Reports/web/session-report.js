import { extentOf } from './shared/chart.js';
import { h, table } from './shared/dom.js';
import { cuffFitPlot, episodesOf, readingsOf, shareBars, Timeline } from './shared/session-plots.js';
import { authorOf, chance, dateAndTime, describe, duration, elapsed, fixed, named, pressures, prioritySign, UNKNOWN, verdictOf, verdictTag } from './shared/words.js';
import { figure, pageData, section, showSheet } from './sheet.js';

/** @import { Plot, Series } from './shared/chart.js' */
/** @import { SessionData } from './shared/session-plots.js' */
/** @import { Payload } from './shared/words.js' */

/** What SessionReport.cs writes. @type {SessionData & Payload} */
const report = pageData();
const readings = readingsOf(report.events), standing = readings.filter(cuff => verdictOf(cuff) !== 'withdrawn');
const when = (/** @type {number} */ timeS) => elapsed(timeS, report.duration_s < 1800);

/** A column's lowest or highest value, and when. @type {(column: string, end: 'lowest' | 'highest', show: (value: number) => string) => string} */
function extreme(column, end, show) {
    const { x, y } = report.series[column], value = extentOf(y)[end === 'lowest' ? 0 : 1];
    return Number.isFinite(value) ? `${show(value)} at ${when(x[y.indexOf(value)])}` : UNKNOWN;
}

/** @param {string} column */
function ruleFinding(column) {
    const { rows, mean, first_above_zero_s } = report.tallies[column];
    return rows === 0 ? '' : first_above_zero_s == null ? 'Its rule never held.' : `Its rule first held at ${when(first_above_zero_s)}, and for ${duration(5 * rows * mean)} in all.`;
}

function cuffFinding() {
    const count = (/** @type {string} */ verdict) => readings.filter(cuff => verdictOf(cuff) === verdict).length;
    const errors = readings.filter(cuff => verdictOf(cuff) === 'accepted' && cuff.estimate_mmhg != null).map(cuff => Math.abs(cuff.estimate_mmhg - cuff.systolic_mmhg));
    return `${count('accepted')} accepted, ${count('rejected')} rejected.`
        + (errors.length > 0 ? ` The estimate was ${fixed(errors.reduce((sum, error) => sum + error) / errors.length, 1)} mmHg from the accepted readings on average.` : '');
}

const METHODS = [
    { method: 'ring', title: 'Ring waves', column: 'ring_1', finding: () => ruleFinding('ring_warns') },
    { method: 'cuff', title: 'Cuff and line pressure', column: 'sbp_estimate_mmhg', finding: cuffFinding },
    { method: 'nippg', title: 'Pulse size (niPPG)', column: 'nippg', finding: () => `Smallest ${extreme('nippg', 'lowest', share => `${fixed(100 * share)}%`)}. ${ruleFinding('nippg_warns')}` },
    { method: 'median_hybrid', title: 'Pressure trend (median hybrid)', column: 'sbp_trend_mmhg', finding: () => `Lowest ${extreme('sbp_trend_mmhg', 'lowest', mmHg => `${fixed(mmHg)} mmHg`)}.` },
    { method: 'feedback', title: 'Feedback', column: 'pvr_percent', finding: () => `Highest resistance ${extreme('pvr_percent', 'highest', percent => `${fixed(percent)}%`)}. ${ruleFinding('feedback_warns')}` },
];

function facts() {
    const start = report.events.find(event => event.state === 'started');
    const known = [
        ['Patient code', report.patient_code],
        ['Chair', report.chair && `${report.unit} / ${report.chair}`],
        ['Started', report.started && dateAndTime(report.started, { day: 'numeric', month: 'short', year: 'numeric', hour: '2-digit', minute: '2-digit', timeZoneName: 'short' })],
        ['Length', duration(report.duration_s)],
        ['Access', start?.access && named(start.access)],
        ['Source', report.source_kind && named(report.source_kind)],
    ].filter(([, value]) => value);
    return h('dl', { class: 'facts' }, known.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))));
}

function headlines() {
    const before = standing.findLast(cuff => cuff.time_s <= 0) ?? standing[0], lowest = standing.toSorted((a, b) => a.systolic_mmhg - b.systolic_mmhg)[0];
    const episodes = episodesOf(report), lows = episodes.filter(episode => episode.alarm === 'low_pressure'), warnings = episodes.filter(episode => episode.alarm === 'idh_forecast');
    const warned = lows[0] && warnings.find(warning => warning.from < lows[0].from && warning.to >= lows[0].from - 1800);
    const couldMeasure = standing.length > 0 || report.series.sbp_mmhg.x.length > 0 || lows.length > 0;
    /** @type {(name: string, value: string | number, detail: string, style?: string | false) => HTMLElement} */
    const headline = (name, value, detail, style) => h('div', { class: style }, h('dt', {}, name), h('dd', {}, h('b', {}, value), detail));
    return h('dl', { class: 'headlines' },
        headline(before?.time_s > 0 ? 'First reading' : 'Before dialysis', before ? pressures(before) : UNKNOWN, before ? 'mmHg' : 'No cuff reading'),
        headline('Lowest reading', lowest ? pressures(lowest) : UNKNOWN, lowest ? `mmHg, at ${when(lowest.time_s)}` : 'No cuff reading'),
        headline('Highest risk', chance(report.peak.risk), report.peak.risk == null ? 'No method gave one' : `at ${when(report.peak.time_s)}`),
        headline('Low pressure alarms', couldMeasure ? lows.length : UNKNOWN,
            lows.length > 0 ? `first at ${when(lows[0].from)}, ${warned ? `warned ${duration(lows[0].from - warned.from)} before` : 'with no warning'}`
                : couldMeasure ? 'Nothing measured under the limit' : 'No pressure was measured', lows.length > 0 && 'bad'));
}

function methods() {
    const rows = METHODS.map(({ method, title, column, finding }) => {
        const said = report.events.findLast(event => event.type === 'method' && event.method === method), rowsKnown = report.tallies[column].rows;
        const ran = said ? said.status === 'ran' : rowsKnown > 0;
        return { title, ran, rowsKnown, text: [said?.reason ?? (ran ? '' : 'It has given no result.'), rowsKnown > 0 ? finding() : ''].join(' ').trim() };
    });
    return section('Methods', table('Methods', rows, [
        ['Method', row => h('b', {}, row.title)],
        ['Status', row => h('span', { class: `tag ${row.ran ? 'accepted' : 'unchecked'}` }, row.ran ? 'Ran' : 'Unavailable')],
        ['Coverage', row => row.rowsKnown > 0 ? `${Math.floor(100 * row.rowsKnown / report.rows)}%` : UNKNOWN, 'number'],
        ['Findings, or why not', row => row.text, 'wide'],
    ]), report.peak.risk != null && h('div', { class: 'pair' },
        h('div', {}, h('h3', {}, `Why the risk was ${chance(report.peak.risk)} at ${when(report.peak.time_s)}`), h('p', {}, report.peak.risk_reason)),
        shareBars(report.peak)));
}

/** @returns {Plot} */
function agreementPlot() {
    const { pairs, trend, bias_mmhg, lower_mmhg, upper_mmhg } = report.agreement ?? { pairs: { x: [], y: [] } };
    return {
        title: 'Bland–Altman', unit: trend && `${trend} trend less cuff, mmHg`, xLabel: 'Mean of the two, mmHg', height: 210, digits: 1,
        empty: 'It needs measured beat pressures at the time of a cuff reading.',
        layers: [
            { label: `Bias ${fixed(bias_mmhg, 1)}`, tone: 'pressure solid', level: bias_mmhg },
            { label: `95% limits ${fixed(lower_mmhg, 1)} to ${fixed(upper_mmhg, 1)}`, level: lower_mmhg },
            { level: upper_mmhg },
            { tone: 'ink', marks: pairs },
        ],
    };
}

/** @type {(events: Payload[]) => [string, typeof authorOf][]} */
const authorColumn = events => events.some(authorOf) ? [['By', authorOf]] : [];

const cuffs = () => section('Cuff readings', readings.length === 0 ? h('p', { class: 'empty' }, 'There were none.') : [
    table('Cuff readings', readings, [
        ['Time', cuff => cuff.time_s <= 0 ? 'Before' : when(cuff.time_s)],
        ['mmHg', cuff => h(verdictOf(cuff) === 'withdrawn' ? 's' : 'b', {}, pressures(cuff)), 'number'],
        ['Estimate', cuff => fixed(cuff.estimate_mmhg), 'number'],
        ['Verdict', verdictTag],
        ['Reason', cuff => cuff.reason, 'wide'],
        ...authorColumn(readings),
    ]),
    h('div', { class: 'pair' }, figure(cuffFitPlot(report.events)), report.agreement && figure(agreementPlot())),
]);

function log() {
    const events = report.events.filter(event => !['cuff', 'method', 'lost'].includes(event.type)).sort((a, b) => a.time_s - b.time_s);
    return section('Alarms and actions',
        table('Alarms and actions', events, [
            ['Time', event => elapsed(event.time_s, true)],
            ['Event', event => [event.state === 'raised' && prioritySign(event.priority), describe(event)[0]], 'event'],
            ['Detail', event => describe(event)[1], 'wide'],
            ...authorColumn(events),
        ], event => ({ class: event.state === 'cleared' && 'quiet' })),
        report.events_left_out > 0 && h('p', {}, `${report.events_left_out} later changes of technical alarms and cuff prompts are left out of this page.`));
}

function signals() {
    /** @type {Payload[]} */
    const channels = report.channels;
    const qualityOf = (/** @type {Payload} */ channel) => report.quality.find((/** @type {Payload} */ each) => each.source === channel.role);
    const known = [['heart_rate_bpm', 'a clean heart rate'], ['ring_1', 'a clean ring signal'], ['nippg', 'a clean PPG'], ['line_mmhg', 'line pressure']];
    return section('Signal quality',
        report.rows > 0 && h('p', {}, `Share of the session with ${known.map(([column, what]) => `${what}: ${Math.floor(100 * report.tallies[column].rows / report.rows)}%`).join('; ')}.`),
        channels.length > 0 && table('Signals', channels, [
            ['Signal', channel => h('b', {}, named(channel.role))],
            ['Channel', channel => channel.name + (channel.stand_in ? ' (a stand-in)' : ''), 'wide'],
            ['Rate', channel => `${Number(channel.rate_hz.toPrecision(5))} Hz`, 'number'],
            ['Beats', channel => qualityOf(channel)?.beats ?? UNKNOWN, 'number'],
            ['Clean', channel => qualityOf(channel) ? `${Math.floor(100 * qualityOf(channel).clean / qualityOf(channel).beats)}%` : UNKNOWN, 'number'],
        ]));
}

/** @type {Plot} */
const qualityPlot = {
    title: 'Clean beats', unit: '% of each minute', height: 96, y: [0, 100],
    layers: report.quality.map((/** @type {{source: string, minutes: Series}} */ { source, minutes }) =>
        ({ label: named(source), tone: `${source} thin`, line: { x: minutes.x, y: minutes.y.map(share => share == null ? null : 100 * share) } })),
};
const lost = report.events.filter(event => event.type === 'lost').length;
const notes = [...report.notes, lost > 0 && `The chair could not deliver ${lost} of this session's messages.`].filter(Boolean);
const timeline = new Timeline();
showSheet({ title: 'Session report', subtitle: report.name, simulated: report.source_kind === 'simulated', software: report.software, patient: report.patient_code },
    facts(), headlines(),
    notes.length > 0 && h('ul', { class: 'notes' }, notes.map(note => h('li', {}, note))),
    section('Through the session', timeline.element), methods(), cuffs(), log(), signals());
timeline.draw(report, Math.max(1, report.duration_s, ...readings.map(cuff => cuff.time_s)), null, report.quality.length > 0 ? [qualityPlot] : []);
