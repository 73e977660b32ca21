// The top of a session's report: whose it is, four figures, and what a reader must know before trusting them.
import { counted, intoSession, report, summary, when } from './session-data.js';
import { factList, h } from './shared/dom.js';
import { chance, dateAndTime, duration, named, pressures, UNKNOWN } from './shared/words.js';

/** @type {Intl.DateTimeFormatOptions} */
const START_FORMAT = {
    day: 'numeric', month: 'short', year: 'numeric', hour: '2-digit', minute: '2-digit', timeZoneName: 'short',
};

function chairName() {
    if (report.chair == null) return null;
    const id = `${report.unit} / ${report.chair}`;
    return report.chair_name && report.chair_name !== report.chair ? `${report.chair_name} (${id})` : id;
}

/** What is not known is left out. */
export function facts() {
    const known = [
        ['Patient code', summary.patient_code],
        ['Chair', chairName()],
        ['Started', report.started ? dateAndTime(report.started, START_FORMAT) : report.written_start],
        ['Length', duration(report.duration_s)],
        ['Access', summary.access && named(summary.access)],
        ['Source', report.source_kind && named(report.source_kind)],
    ].filter(([, value]) => value);
    return factList(known, 'facts');
}

/** @type {(name: string, value: string | number, detail: string, style?: string) => HTMLElement} */
export const headline = (name, value, detail, style) =>
    h('div', { class: style }, h('dt', {}, name), h('dd', {}, h('b', {}, value), detail));

function firstReading() {
    const { first } = summary.cuff;
    if (!first) return headline('First reading', UNKNOWN, 'No cuff reading');
    if (first.time_s <= 0) return headline('Before dialysis', pressures(first), 'mmHg');
    return headline('First reading', pressures(first), `mmHg, at ${when(first)}`);
}

function lowestPressure() {
    const reading = summary.cuff.lowest;
    const beat = summary.beats?.lowest;
    if (reading) {
        const isBeatLower = beat && beat.value < reading.systolic_mmhg;
        const lowerBeat = isBeatLower ? `. The lowest beat was ${Math.floor(beat.value)}` : '';
        return headline('Lowest reading', pressures(reading), `mmHg, at ${when(reading)}${lowerBeat}`);
    }

    if (beat) return headline('Lowest beat', Math.floor(beat.value), `mmHg, at ${when(beat)}`);
    return headline('Lowest reading', UNKNOWN, 'No cuff reading');
}

function highestRisk() {
    const { highest_cuff_risk: highest } = summary;
    if (highest) return headline('Highest risk', chance(highest.value), `from cuff and history, at ${when(highest)}`);
    if (report.series.cuff_risk) return headline('Highest risk', UNKNOWN, 'Left out: see the note');
    return headline('Highest risk', UNKNOWN, summary.cuff.first ? 'Not recorded' : 'No cuff reading');
}

/** No alarm does not mean that nothing was low: the alarm follows the median of several beats. */
function withoutLowAlarm() {
    const { cuff, beats } = summary;
    const under = [
        cuff.under_limit > 0 && counted(cuff.under_limit, 'reading'),
        beats?.under_limit > 0 && `${beats.under_limit} of ${counted(beats.count, 'beat')}`,
    ].filter(Boolean);
    if (under.length > 0) return `${under.join(' and ')} under the limit`;

    const checked = [cuff.count > 0 && cuff.under_limit === 0 && 'cuff reading', beats?.under_limit === 0 && 'beat'];
    return checked.some(Boolean) ? `No ${checked.filter(Boolean).join(' or ')} under the limit` : 'None was raised';
}

function lowAlarms() {
    const name = 'Low pressure alarms';
    const { count, first } = summary.low_pressure_alarms;
    if (count > 0) {
        const leadS = summary.warned_before_s;
        const warning = leadS == null ? 'with no warning' : `warned ${duration(leadS)} before`;
        return headline(name, count, `first at ${when(first)}, ${warning}`, 'bad');
    }

    const wasMeasured = summary.cuff.count > 0 || summary.measured_beats;
    return wasMeasured ? headline(name, 0, withoutLowAlarm()) : headline(name, UNKNOWN, 'No pressure was measured');
}

export const headlines = () =>
    h('dl', { class: 'headlines' }, firstReading(), lowestPressure(), highestRisk(), lowAlarms());

/** @type {(periods: {from_s: number, to_s: number}[], source: string) => string | false} */
function riskLeftOut(periods, source) {
    const times = periods
        .filter(period => period.to_s > period.from_s)
        .map(period => `from ${intoSession(period.from_s)} to ${intoSession(period.to_s)}`);
    return times.length > 0 && `The risk ${times.join(' and ')} into the session is left out: it came from ${source}.`;
}

/** A report that has been saved to a file has no gateway behind its links. @param {string} href */
const recordingLink = href =>
    location.protocol !== 'file:' && ['The gateway has the recording: ', h('a', { href }, `${report.name}.idh`)];

export function notes() {
    const sentences = [
        ...report.notes,
        summary.code_was_corrected && 'The patient code was corrected: the session was first entered under another.',
        riskLeftOut(summary.risk_left_out.another_patient, "another patient's earlier sessions"),
        riskLeftOut(summary.risk_left_out.withdrawn_reading, 'a reading that was withdrawn'),
        report.recording_link && recordingLink(report.recording_link),
        summary.messages_lost > 0 && `The chair could not deliver ${summary.messages_lost} of this session's messages.`,
    ].filter(Boolean);
    return sentences.length > 0 && h('ul', { class: 'notes' }, sentences.map(sentence => h('li', {}, sentence)));
}
