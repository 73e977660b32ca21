// How a stored session reads in a table, on whichever page.
import { apiUrl, sessionPath } from '../api.js';
import { dayInWords } from '../calendar.js';
import { h, table } from '../shared/dom.js';
import { fixed, named, UNKNOWN } from '../shared/words.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @typedef {[heading: string, cell: (session: Payload) => Child, style?: string]} Column */

/** @type {Record<string, string>} */
const STATES = { open: 'Not ended', incomplete: 'Incomplete', abandoned: 'Never ended', imported: 'Imported' };

/** @type {Record<string, string>} */
const UNREAL_SOURCES = { simulated: 'Simulated', file: 'Replayed' };

/** @param {Payload} session */
export const isReal = session => !Object.hasOwn(UNREAL_SOURCES, session.source_kind);

/** @type {(route: string, query: Record<string, string | null | undefined>) => string} */
export function addressOf(route, query) {
    const given = Object.entries(query).filter(([, value]) => value).map(([name, value]) => [name, String(value)]);
    return `#/${route}?${new URLSearchParams(given)}`;
}

/** @type {(unitId: string, code: string | null) => Child} */
export const patientLink = (unitId, code) =>
    code == null ? UNKNOWN : h('a', { class: 'code', href: addressOf('patient', { unit: unitId, code }) }, code);

/**
 * A report opens in a tab of its own, so that this one goes on sounding.
 * @param {Payload} session
 */
export const reportLink = session =>
    h('a', { href: apiUrl(`${sessionPath(session)}/report.html`), target: '_blank', rel: 'noopener' }, 'Open report');

/**
 * A value that counts against the unit is marked by more than its colour.
 * @type {(text: string, isMarked: boolean | null, why: string) => Child}
 */
export const marked = (text, isMarked, why) =>
    isMarked ? h('b', { class: 'marked', title: why }, text, h('span', { class: 'unseen' }, ` (${why})`)) : text;

/** Rounded down, so that a reading under a limit never shows as at it. @param {number | null | undefined} value */
export const mmHg = value => value == null ? UNKNOWN : String(Math.floor(value));

/** @type {Column} */
export const PRESSURES = ['First, lowest, last', ({ summary }) => {
    if (summary?.lowest_mmhg == null) return UNKNOWN;

    return h('span', { class: 'pressures' },
        h('span', {}, mmHg(summary.first_mmhg)), ' ',
        h('span', {}, marked(mmHg(summary.lowest_mmhg), summary.nadir90, 'a fall')), ' ',
        h('span', {}, mmHg(summary.last_mmhg)));
}];

/** @param {Payload} session */
function dateCell({ date, state, source_kind }) {
    const tags = [STATES[state], UNREAL_SOURCES[source_kind]].filter(Boolean);
    return [h('b', {}, dayInWords(date)), tags.map(tag => [' ', h('span', { class: 'tag' }, tag)])];
}

/** @param {Payload} session */
const rateCell = ({ summary }) => marked(fixed(summary?.uf_rate_ml_kg_h, 1), summary?.high_rate, 'a high rate');

/** @param {Payload} session */
function weightCell({ summary }) {
    const weight = fixed(summary?.weight_after_kg, 1);
    if (summary?.over_target_kg == null) return weight;

    const difference = `${summary.over_target_kg > 0 ? '+' : ''}${fixed(summary.over_target_kg, 1)}`;
    return [weight, ' (', marked(difference, summary.missed_target, 'target missed'), ')'];
}

/** @param {Payload} session */
const careCell = ({ summary }) =>
    [...new Set([...summary?.symptoms ?? [], ...summary?.interventions ?? []])].map(named).join(', ');

/** @param {Payload} session */
function redAlarmsCell({ summary }) {
    if (!summary?.red_alarms) return null;

    const { red_alarms: alarms, red_alarms_unanswered: unanswered, red_responses_s: responsesS } = summary;
    if (unanswered > 0) return [`${alarms}, `, h('b', { class: 'marked' }, `${unanswered} unanswered`)];
    if (!responsesS?.length) return alarms;
    return `${alarms}, ${alarms > 1 ? 'slowest' : 'answered'} in ${Math.round(Math.max(...responsesS))} s`;
}

/**
 * @param {string} unitId
 * @param {Payload[]} sessions As a patient's record or a quality list gives them.
 * @param {Column[]} others They follow the date.
 */
export const summaryTable = (unitId, sessions, others = []) => table('Sessions', sessions, [
    ['Date', dateCell],
    ...others,
    PRESSURES,
    ['Rate, mL/kg/h', rateCell, 'figure'],
    ['Weight after (off target), kg', weightCell, 'figure'],
    ['Red alarms', redAlarmsCell],
    ['Symptoms and actions', careCell, 'care'],
    ['Report', session => session.session && reportLink({ ...session, unit: unitId }), 'number screen-only'],
]);
