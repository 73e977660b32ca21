// What is plotted of a session, the same on the chair's page as in its report.
import { Chart, Cursor, extentOf } from './chart.js';
import { h } from './dom.js';
import { describe, fixed, named, verdictOf } from './words.js';

/** @import { Layer, Plot, Series, Span } from './chart.js' */
/** @import { Payload } from './words.js' */
/** @typedef {{duration_s: number, series: Record<string, Series>, events: Payload[]}} SessionData Series go by the names of their columns. */

/** The sources of the fused risk, by the names of their inputs' `share_` columns. @type {[source: string, inputs: RegExp][]} */
const RISK_SOURCES = [
    ['Pressure', /^pressure_/], ['Cuff and history', /^cuff_/], ['Ring', /^(ring|reflections)_/], ['Pulse size', /^pulse_/],
    ['Feedback', /^(constriction|feedback_)/], ['Time and other', /./],
];

/** Each source's share of what raises the risk in a row of features; absent if it is not in use. @param {Payload | null} row */
function sharesOf(row) {
    /** @type {Map<string, number>} */
    const shares = new Map();
    for (const [column, share] of Object.entries(row ?? {})) {
        const source = column.startsWith('share_') && share != null && RISK_SOURCES.find(([, inputs]) => inputs.test(column.slice('share_'.length)))?.[0];
        if (source) shares.set(source, (shares.get(source) ?? 0) + share);
    }
    return shares;
}

/** @param {Payload | null} row */
export const shareBars = row => h('dl', { class: 'shares' }, [...sharesOf(row)].sort((a, b) => b[1] - a[1]).map(([source, share]) =>
    h('div', {}, h('dt', {}, source), h('dd', {}, h('progress', { value: share.toFixed(2), 'aria-label': source }), `${fixed(100 * share)}%`))));

/** Each reading as it was last judged, and who took it. @param {Payload[]} events */
export function readingsOf(events) {
    /** @type {Map<number, Payload>} */
    const readings = new Map();
    for (const cuff of events.filter(event => event.type === 'cuff')) readings.set(cuff.reading, { ...cuff, by: (readings.get(cuff.reading) ?? cuff).by });
    return [...readings.values()].sort((a, b) => a.reading - b.reading);
}

/** Each alarm from when it was raised to when it cleared or changed priority. @param {SessionData} session */
export function episodesOf({ events, duration_s }) {
    /** @type {(Span & {alarm: string})[]} */
    const episodes = [];
    /** @type {Map<string, Span>} */
    const open = new Map();
    for (const { alarm, priority, state, reason, time_s } of events.filter(event => event.type === 'alarm')) {
        const current = open.get(alarm);
        if (current && (state === 'cleared' || current.tone !== priority)) {
            current.to = time_s;
            open.delete(alarm);
        }
        if (state === 'raised' && !open.has(alarm)) {
            episodes.push({ alarm, from: time_s, to: duration_s, lane: priority === 'medium' ? 'Med' : named(priority), tone: priority, text: named(alarm), detail: reason });
            open.set(alarm, episodes[episodes.length - 1]);
        }
    }
    return episodes;
}

/** @type {(readings: Payload[], xOf: (cuff: Payload) => number | null) => Layer[]} */
function cuffMarks(readings, xOf) {
    return /** @type {const} */ ([['accepted', 'dot', 'ink'], ['unchecked', 'hollow', 'ink'], ['rejected', 'cross', 'doubt']]).map(([verdict, shape, tone]) => {
        const judged = readings.filter(cuff => verdictOf(cuff) === verdict && xOf(cuff) != null);
        return { label: named(verdict), shape, tone, marks: { x: judged.map(cuff => Number(xOf(cuff))), y: judged.map(cuff => cuff.systolic_mmhg) } };
    });
}

/** Readings against line pressure, with the least-squares line through the accepted ones. @type {(events: Payload[]) => Plot} */
export function cuffFitPlot(events) {
    const readings = readingsOf(events), used = readings.filter(cuff => verdictOf(cuff) === 'accepted' && cuff.line_mmhg != null);
    const mean = (/** @type {(cuff: Payload) => number} */ of) => used.reduce((sum, cuff) => sum + of(cuff), 0) / used.length;
    const meanX = mean(cuff => cuff.line_mmhg), meanY = mean(cuff => cuff.systolic_mmhg);
    const gradient = mean(cuff => (cuff.line_mmhg - meanX) * (cuff.systolic_mmhg - meanY)) / mean(cuff => (cuff.line_mmhg - meanX) ** 2);
    const ends = Number.isFinite(gradient) ? extentOf(used.map(cuff => cuff.line_mmhg)) : [];
    return {
        title: 'Cuff against line pressure', unit: 'mmHg', xLabel: 'Arterial line pressure, mmHg', height: 210, empty: 'No reading has had a line pressure beside it.',
        layers: [
            { label: `Fit, slope ${fixed(gradient, 2)}`, tone: 'pressure', line: { x: ends, y: ends.map(x => meanY + gradient * (x - meanX)) } },
            ...cuffMarks(readings, cuff => cuff.line_mmhg),
        ],
    };
}

/** @type {(session: SessionData, shares: Map<string, number>) => Plot[]} */
function timePlots(session, shares) {
    const of = (/** @type {string} */ column) => session.series[column] ?? { x: [], y: [] };
    const percent = (/** @type {string} */ column) => ({ x: of(column).x, y: of(column).y.map(share => share == null ? null : 100 * share) });
    const shareOf = (/** @type {string} */ source) => shares.has(source) ? `${fixed(100 * Number(shares.get(source)))}% of the risk` : undefined;
    /** @type {Span[]} */
    const deeds = session.events.filter(event => ['action', 'limits', 'pause_audio'].includes(event.type) || event.state === 'acknowledged')
        .map(event => ({ from: event.time_s, to: event.time_s, lane: 'Nurse', tone: 'nurse', text: describe(event)[0], detail: describe(event)[1] }));
    const hasRisk = ['risk', 'cuff_risk'].some(column => of(column).x.length > 0);

    // The thresholds are those of each method's paper, as docs/methods.md gives them.
    return [
        {
            title: 'Systolic pressure', unit: 'mmHg', height: 230, y: [80, 140], note: shareOf('Pressure'), empty: 'There is no cuff reading or beat pressure.',
            layers: [
                { label: 'Each beat', tone: 'faint thin', line: of('sbp_mmhg') },
                { label: '90% bounds', tone: 'pressure', band: [of('sbp_estimate_lower_mmhg'), of('sbp_estimate_upper_mmhg')] },
                { label: 'Limit', tone: 'limit threshold', line: of('limit_mmhg') },
                { label: 'Trend', tone: of('sbp_mmhg').x.length > 0 ? 'ink' : 'slate thin', line: of('sbp_centred_mmhg').x.length > 0 ? of('sbp_centred_mmhg') : of('sbp_trend_mmhg') },
                { label: 'Estimate', tone: 'pressure', line: of('sbp_estimate_mmhg') },
                ...cuffMarks(readingsOf(session.events), cuff => Math.max(0, cuff.time_s)),
            ],
        },
        { title: 'Alarms and actions', lanes: ['High', 'Med', 'Low', 'Nurse'], height: 112, layers: [{ spans: [...episodesOf(session), ...deeds] }] },
        {
            title: 'Risk of a fall', unit: '%', height: 130, y: [0, 20], empty: 'No method has given a risk.',
            layers: [
                { label: 'Within 30 min', tone: 'risk', line: percent('risk') },
                { label: 'From cuff and history, 75 min', tone: 'slate thin', line: percent('cuff_risk') },
                ...hasRisk ? [{ label: 'Threshold', tone: 'threshold', line: percent('risk_threshold') }] : [],
            ],
        },
        { title: 'Heart rate', unit: '/min', height: 96, y: [60, 90], empty: 'No clean beats.', layers: [{ label: 'Rate', tone: 'heart', line: of('heart_rate_bpm') }] },
        {
            title: 'Ring score', digits: 2, height: 96, note: shareOf('Ring'), empty: 'No result from the ring.',
            layers: [{ label: 'Score', tone: 'ring', line: of('ring_score') }, { label: 'At risk above', level: 0 }],
        },
        {
            title: 'Ring waves', unit: 'height', digits: 3, height: 96, empty: 'No result from the ring.',
            layers: [1, 2, 3, 4].map(wave => ({ label: `${wave}`, tone: `wave-${wave} thin`, line: of(`ring_${wave}`) })),
        },
        {
            title: 'Pulse size', unit: '% of the start', height: 96, y: [50, 100], note: shareOf('Pulse size'), empty: 'No result: it needs five clean minutes of PPG.',
            layers: [{ label: 'Size', tone: 'faint thin', line: percent('nippg') }, { label: 'Lasting level', tone: 'ppg', line: percent('glrt') }, { label: 'At risk below', level: 60 }],
        },
        {
            title: 'Finger resistance', unit: '% of the start', height: 96, note: shareOf('Feedback'), empty: 'No result: it needs the ring and the PPG.',
            layers: [{ label: 'Resistance', tone: 'feedback', line: of('pvr_percent') }, { label: 'At risk above', level: 165 }],
        },
        {
            title: 'Feedback error', unit: 'SD', digits: 2, height: 96, empty: 'No result: it needs the ring, the PPG and a cuff reading.',
            layers: [{ label: 'Error', tone: 'feedback', line: of('feedback_error_sd') }, { label: 'At risk above', level: 0.75 }],
        },
        { title: 'Arterial line', unit: 'mmHg', height: 96, empty: 'No line pressure.', layers: [{ label: 'Mean', tone: 'slate', line: of('line_mmhg') }] },
        { title: 'Pump flow', unit: 'mL/min', height: 96, y: [200, 350], empty: 'No line pressure.', layers: [{ label: 'Flow', tone: 'slate', line: of('flow_ml_min') }] },
    ];
}

/** A session's plots on one time axis, under one cursor that the pointer or the arrow keys move. */
export class Timeline {
    element = h('div', { class: 'timeline', role: 'group', tabindex: 0, 'aria-label': 'Plots over time. The left and right arrow keys move the cursor.' });
    #cursor = new Cursor();
    #endS = 0;

    constructor() {
        this.element.onkeydown = event => {
            const at = this.#cursor.at ?? this.#endS, stepS = this.#endS / (event.shiftKey ? 10 : 100);
            const to = new Map([['ArrowLeft', Math.max(0, at - stepS)], ['ArrowRight', Math.min(this.#endS, at + stepS)], ['Escape', null]]).get(event.key);
            if (to === undefined) return;
            event.preventDefault();
            this.#cursor.move(to);
        };
        this.element.onblur = () => this.#cursor.move(null);
    }

    /**
     * @param {SessionData} session
     * @param {number} endS Where the axis ends.
     * @param {Payload | null} row The features whose shares of the risk are noted on the plots.
     * @param {Plot[]} more
     */
    draw(session, endS, row, more = []) {
        this.#endS = endS;
        [...timePlots(session, sharesOf(row)), ...more].forEach((plot, i) => {
            if (!this.#cursor.charts[i]) this.element.append(new Chart(this.#cursor).element);
            this.#cursor.charts[i].draw({ ...plot, x: [0, endS] });
        });
    }
}
