// What each method found in a session, or why it could not run.
import { report, summary, when, wholePercent } from './session-data.js';
import { h, table } from './shared/dom.js';
import { chance, duration, fixed, named, UNKNOWN } from './shared/words.js';
import { section } from './sheet.js';

/** @import { Payload } from './shared/words.js' */
/** @typedef {{title: string, column: string, findings: (column: Payload) => string[]}} KnownMethod */

/** @param {string} column Of 0 and 1. */
function ruleFinding(column) {
    if (!summary.columns[column]) return '';
    const { first_above_zero_s, above_zero_s } = summary.columns[column];
    if (first_above_zero_s == null) return 'Its rule never held.';
    return `Its rule first held at ${when({ time_s: first_above_zero_s })}, and for ${duration(above_zero_s)} in all.`;
}

function cuffFindings() {
    const { accepted, rejected, mean_error_mmhg } = summary.cuff;
    const error = `The estimate was ${fixed(mean_error_mmhg, 1)} mmHg from the accepted readings on average.`;
    return [`${accepted} accepted, ${rejected} rejected.`, mean_error_mmhg == null ? '' : error];
}

/** @type {Map<string, KnownMethod>} */
const KNOWN_METHODS = new Map([
    ['ring', { title: 'Ring waves', column: 'ring_1', findings: () => [ruleFinding('ring_warns')] }],
    ['cuff', { title: 'Cuff and line pressure', column: 'sbp_estimate_mmhg', findings: cuffFindings }],
    ['nippg', {
        title: 'Pulse size (niPPG)',
        column: 'nippg',
        findings: (/** @type {Payload} */ { lowest }) =>
            [`Smallest ${fixed(100 * lowest.value)}% at ${when(lowest)}.`, ruleFinding('nippg_warns')],
    }],
    ['median_hybrid', {
        title: 'Pressure trend (median hybrid)',
        column: 'sbp_trend_mmhg',
        findings: (/** @type {Payload} */ { lowest }) => [`Lowest ${fixed(lowest.value)} mmHg at ${when(lowest)}.`],
    }],
    ['feedback', {
        title: 'Feedback',
        column: 'pvr_percent',
        findings: (/** @type {Payload} */ { highest }) =>
            [`Highest resistance ${fixed(highest.value)}% at ${when(highest)}.`, ruleFinding('feedback_warns')],
    }],
]);

/** @type {(method: string, account?: Payload) => {title: string, ran: boolean, coverage: string, text: string}} */
function methodRow(method, account) {
    const known = KNOWN_METHODS.get(method);
    const column = known && summary.columns[known.column];
    const ran = account ? account.status === 'ran' : Boolean(column);
    const reason = account?.reason ?? (ran ? '' : 'It has given no result.');
    const findings = known && column ? known.findings(column) : [];
    return {
        title: known?.title ?? named(method),
        ran,
        coverage: column ? wholePercent(column.coverage) : UNKNOWN,
        text: [reason, ...findings].filter(Boolean).join(' '),
    };
}

function riskExplained() {
    const { highest_cuff_risk: highest } = summary;
    const { cuff_risk_reason: reason, sensor_signs: signs } = report.peak;
    return h('div', {},
        h('h3', {}, `Why the risk was ${chance(highest.value)} at ${when(highest)}`),
        h('p', {}, reason),
        signs && h('p', {}, `The sensors then: ${signs}`));
}

export function methods() {
    // A report that is made from the recording has the columns, and says in its notes that they were hidden.
    const isBlinded = report.events.some(event => event.type === 'study') && !summary.columns.heart_rate_bpm;
    if (isBlinded) {
        return section('Methods',
            h('p', {}, 'This session is in a study. What its sensors showed is hidden, and they gave no warning.'),
            summary.highest_cuff_risk && riskExplained());
    }

    const accounts = new Map(report.events.filter(event => event.type === 'method').map(each => [each.method, each]));
    const names = new Set([...KNOWN_METHODS.keys(), ...accounts.keys()]);
    /** @param {boolean} ran */
    const statusTag = ran => h('span', { class: ran ? 'tag accepted' : 'tag unchecked' }, ran ? 'Ran' : 'Unavailable');
    return section('Methods',
        table('Methods', [...names].map(method => methodRow(method, accounts.get(method))), [
            ['Method', row => h('b', {}, row.title)],
            ['Status', row => statusTag(row.ran)],
            ['Coverage', row => row.coverage, 'number'],
            ['Findings, or why not', row => row.text, 'wide'],
        ]),
        summary.highest_cuff_risk && riskExplained());
}
