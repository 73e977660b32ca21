import { clockTime, hasClock, intoSession, report, summary, wholePercent } from './session-data.js';
import { definitionsSection } from './session-definitions.js';
import { fluidSection } from './session-fluid.js';
import { facts, headlines, notes } from './session-headlines.js';
import { methods } from './session-methods.js';
import { h, table } from './shared/dom.js';
import { inPercent } from './shared/feature-plots.js';
import { readingsOf } from './shared/session-events.js';
import { cuffFitPlot, hasContent, Timeline } from './shared/session-plots.js';
import {
    authorOf, describe, elapsed, fixed, named, pressures, prioritySign, UNKNOWN, verdictOf, verdictTag,
} from './shared/words.js';
import { figure, section, showSheet } from './sheet.js';

/** @import { Plot } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/** @import { Payload } from './shared/words.js' */
/** @typedef {[heading: string, cell: (row: Payload) => Child, style?: string]} Column */

/** @type {(events: Payload[]) => Column[]} */
const authorColumn = events => events.some(authorOf) ? [['By', authorOf]] : [];

/** @type {(withSeconds?: boolean) => Column[]} */
const clockColumn = withSeconds => hasClock ? [['Time', event => h('time', {}, clockTime(event, withSeconds))]] : [];

/** @type {(agreement: Payload) => Plot} */
const agreementPlot = ({ pairs, trend, bias_mmhg, lower_mmhg, upper_mmhg }) => ({
    title: 'Bland–Altman', unit: `${trend} trend less cuff, mmHg`, xLabel: 'Mean of the two, mmHg',
    height: 210, digits: 1,
    layers: [
        { label: `Bias ${fixed(bias_mmhg, 1)}`, tone: 'pressure solid', level: bias_mmhg },
        { label: `95% limits ${fixed(lower_mmhg, 1)} to ${fixed(upper_mmhg, 1)}`, level: lower_mmhg },
        { level: upper_mmhg },
        { tone: 'ink', marks: pairs },
    ],
});

/** @param {Payload[]} readings */
function cuffSection(readings) {
    if (readings.length === 0) return section('Cuff readings', h('p', { class: 'empty' }, 'There were none.'));

    const plots = [cuffFitPlot(report.events), ...report.agreement ? [agreementPlot(report.agreement)] : []]
        .filter(hasContent);
    /** @type {Column[]} */
    const estimateColumn = [['Estimate', cuff => fixed(cuff.estimate_mmhg), 'number']];
    /** @type {Column[]} */
    const pulseColumn = [['Pulse', cuff => fixed(cuff.pulse_bpm), 'number']];
    /** @type {Column[]} */
    const verdictColumns = [['Verdict', verdictTag], ['Reason', cuff => cuff.reason, 'wide']];

    // With no line pressure there is nothing to check a reading against, and Methods says so once.
    const hasVerdicts = summary.columns.line_mmhg || readings.some(cuff => verdictOf(cuff) !== 'unchecked');
    return section('Cuff readings',
        table('Cuff readings', readings, [
            ...clockColumn(),
            ['Elapsed', cuff => cuff.time_s <= 0 ? 'Before' : intoSession(cuff.time_s)],
            ['mmHg', cuff => h(cuff.withdrawn ? 's' : 'b', {}, pressures(cuff)), 'number'],
            ...readings.some(cuff => cuff.pulse_bpm != null) ? pulseColumn : [],
            ...readings.some(cuff => cuff.estimate_mmhg != null) ? estimateColumn : [],
            ...hasVerdicts ? verdictColumns : [],
            ...authorColumn(readings),
        ]),
        plots.length > 0 && h('div', { class: 'pair' }, plots.map(figure)));
}

/** What was withdrawn stays in the log, struck out. @param {Payload} event */
function eventTitle(event) {
    const [title] = describe(event);
    if (event.withdrawn) return [h('s', {}, title), ' ', h('span', { class: 'tag' }, 'Withdrawn')];
    return [event.state === 'raised' && prioritySign(event.priority), title];
}

/** Of events at one time, the session's end comes last. @type {(a: Payload, b: Payload) => number} */
const byTime = (a, b) => a.time_s - b.time_s || Number(a.state === 'ended') - Number(b.state === 'ended');

function logSection() {
    const shownElsewhere = ['cuff', 'method', 'machine', 'lost'];
    const events = report.events.filter(event => !shownElsewhere.includes(event.type)).sort(byTime);
    /** @type {Column[]} */
    const columns = [
        ...clockColumn(true),
        ['Elapsed', event => elapsed(event.time_s, true)],
        ['Event', eventTitle, 'event'],
        ['Detail', event => describe(event)[1], 'wide'],
        ...authorColumn(events),
    ];
    /** @param {Payload} event */
    const rowStyle = event => ({ class: (event.withdrawn || event.state === 'cleared') && 'quiet' });
    return section('Alarms and actions',
        table('Alarms and actions', events, columns, rowStyle),
        report.events_left_out > 0 && h('p', {},
            `${report.events_left_out} later changes of technical alarms and cuff prompts are left out of this page.`));
}

/** @param {Payload[]} channels */
function signalTable(channels) {
    const rows = channels.map(channel =>
        ({ ...channel, ...summary.signals.find((/** @type {Payload} */ signal) => signal.role === channel.role) }));
    return table('Signals', rows, [
        ['Signal', row => h('b', {}, named(row.role))],
        ['Channel', row => row.stand_in ? `${row.name} (a stand-in)` : row.name, 'wide'],
        ['Rate', row => `${Number(row.rate_hz.toPrecision(5))} Hz`, 'number'],
        ['Beats', row => row.beats ?? UNKNOWN, 'number'],
        ['Clean', row => row.beats ? wholePercent(row.clean / row.beats) : UNKNOWN, 'number'],
    ]);
}

/** The store has no beats to judge a signal by, only what came of them. */
function signalSection() {
    if (report.channels.length > 0) return section('Signal quality', signalTable(report.channels));

    const shares = [['heart_rate_bpm', 'a heart rate'], ['line_mmhg', 'a line pressure']]
        .filter(([column]) => summary.columns[column])
        .map(([column, what]) => `${what} for ${wholePercent(summary.columns[column].coverage)} of the session`);
    return shares.length > 0 && section('Signal quality', h('p', {}, `There was ${shares.join(', and ')}.`));
}

/** @returns {Plot} */
const cleanBeatsPlot = () => ({
    title: 'Clean beats', unit: '% of each minute', height: 96, y: [0, 100],
    layers: Object.entries(report.clean_shares)
        .map(([role, shares]) => ({ label: named(role), tone: `${role} thin`, line: inPercent(shares) })),
});

function showReport() {
    const readings = readingsOf(report.events);
    const timeline = new Timeline();
    const heading = {
        title: 'Session report',
        subtitle: report.name,
        simulated: report.source_kind === 'simulated',
        software: report.software,
        patient: summary.patient_code,
    };
    showSheet(heading,
        facts(),
        headlines(),
        notes(),
        definitionsSection(),
        fluidSection(),
        section('Through the session', timeline.element),
        methods(),
        cuffSection(readings),
        logSection(),
        signalSection());

    const endS = Math.max(1, report.duration_s, ...readings.map(cuff => cuff.time_s));
    timeline.draw({ ...report, weight_kg: summary.fluid.rate_weight_kg }, endS, [cleanBeatsPlot()]);
}

showReport();
