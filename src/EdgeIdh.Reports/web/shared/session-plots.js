// What is plotted of a session, the same on the chair's page as in its report.
import { Chart, Cursor, hasValues } from './chart.js';
import { h, putInOrder } from './dom.js';
import { featurePlots, inPercent, unknownColumnPlots } from './feature-plots.js';
import { fluidPlots } from './fluid-plots.js';
import { extentOf } from './geometry.js';
import { actionsOf, alarmSpans, readingsOf } from './session-events.js';
import { describe, fixed, named, verdictOf } from './words.js';

export { readingsOf } from './session-events.js';

/** @import { Layer, Plot, Series, Span } from './chart.js' */
/** @import { Payload } from './words.js' */
/**
 * @typedef {object} SessionData
 * @property {number} duration_s
 * @property {Record<string, Series>} series By the names of their columns.
 * @property {Payload[]} events
 * @property {number | null} [weight_kg] By which to judge the fluid's rate, if it is known better than the rows say.
 */

const VERDICT_MARKS = /** @type {const} */ ([
    { verdict: 'accepted', shape: 'dot', tone: 'ink' },
    { verdict: 'unchecked', shape: 'hollow', tone: 'ink' },
    { verdict: 'rejected', shape: 'cross', tone: 'doubt' },
]);

/** @type {(readings: Payload[], xOf: (cuff: Payload) => number | null) => Layer[]} */
function cuffMarks(readings, xOf) {
    const isAnyJudged = readings.some(cuff => ['accepted', 'rejected'].includes(verdictOf(cuff)));
    return VERDICT_MARKS.map(({ verdict, shape, tone }) => {
        const judged = readings.filter(cuff => verdictOf(cuff) === verdict && xOf(cuff) != null);
        const marks = { x: judged.map(cuff => Number(xOf(cuff))), y: judged.map(cuff => cuff.systolic_mmhg) };
        return { label: isAnyJudged ? named(verdict) : 'Cuff', shape, tone, marks };
    });
}

/** The least-squares line of systolic on line pressure. @type {(readings: Payload[]) => Layer} */
function fitLine(readings) {
    /** @param {(cuff: Payload) => number} valueOf */
    const mean = valueOf => readings.reduce((sum, cuff) => sum + valueOf(cuff), 0) / readings.length;
    const meanX = mean(cuff => cuff.line_mmhg);
    const meanY = mean(cuff => cuff.systolic_mmhg);
    const covariance = mean(cuff => (cuff.line_mmhg - meanX) * (cuff.systolic_mmhg - meanY));
    const gradient = covariance / mean(cuff => (cuff.line_mmhg - meanX) ** 2);
    const ends = Number.isFinite(gradient) ? extentOf(readings.map(cuff => cuff.line_mmhg)) : [];
    const line = { x: ends, y: ends.map(x => meanY + gradient * (x - meanX)) };
    return { label: `Fit, slope ${fixed(gradient, 2)}`, tone: 'pressure', line };
}

/** Readings against line pressure, with a line through the accepted ones. @type {(events: Payload[]) => Plot} */
export function cuffFitPlot(events) {
    const readings = readingsOf(events);
    const accepted = readings.filter(cuff => verdictOf(cuff) === 'accepted' && cuff.line_mmhg != null);
    return {
        title: 'Cuff against line pressure', unit: 'mmHg', xLabel: 'Arterial line pressure, mmHg', height: 210,
        empty: 'No reading has had a line pressure beside it.',
        layers: [fitLine(accepted), ...cuffMarks(readings, cuff => cuff.line_mmhg)],
    };
}

/** A limit or a threshold is no reason to draw a plot. @type {(guide: Layer, layers: Layer[]) => Layer[]} */
const withGuide = (guide, layers) => layers.some(hasValues) ? [guide, ...layers] : [];

/** @type {(seriesOf: (column: string) => Series, events: Payload[]) => Plot} */
function pressurePlot(seriesOf, events) {
    const beats = seriesOf('sbp_mmhg');
    const centred = seriesOf('sbp_centred_mmhg');
    const trend = centred.x.length > 0 ? centred : seriesOf('sbp_trend_mmhg');
    /** @type {[Series, Series]} */
    const bounds = [seriesOf('sbp_estimate_lower_mmhg'), seriesOf('sbp_estimate_upper_mmhg')];
    return {
        title: 'Systolic pressure', unit: 'mmHg', height: 230, y: [80, 140],
        layers: withGuide({ label: 'Limit', tone: 'limit threshold', line: seriesOf('limit_mmhg') }, [
            { label: 'Each beat', tone: 'faint thin', line: beats },
            { label: 'Mean, not systolic', tone: 'abp thin', line: seriesOf('abp_mean_mmhg') },
            { label: '90% bounds', tone: 'pressure', band: bounds },
            { label: 'Trend', tone: beats.x.length > 0 ? 'ink' : 'slate thin', line: trend },
            { label: 'Estimate', tone: 'pressure', line: seriesOf('sbp_estimate_mmhg') },
            ...cuffMarks(readingsOf(events), cuff => Math.max(0, cuff.time_s)),
        ]),
    };
}

/** @type {(session: SessionData) => Plot} */
function alarmPlot({ events, duration_s }) {
    /** @param {Payload} event */
    const isOtherDeed = event => ['limits', 'pause_audio'].includes(event.type) || event.state === 'acknowledged';
    const deeds = [...actionsOf(events), ...events.filter(isOtherDeed)].filter(event => !event.withdrawn).map(event => {
        const [text, detail] = describe(event);
        return { from: event.time_s, to: event.time_s, lane: 'Nurse', tone: 'nurse', text, detail };
    });
    return {
        title: 'Alarms and actions', lanes: ['High', 'Med', 'Low', 'Nurse'], height: 112,
        layers: [{ spans: [...alarmSpans(events, duration_s), ...deeds] }],
    };
}

/** @type {(seriesOf: (column: string) => Series) => Plot} */
const riskPlot = seriesOf => ({
    title: 'Risk of a fall', unit: '%', height: 130, y: [0, 20],
    layers: [{ label: 'Within 75 min', tone: 'risk', line: inPercent(seriesOf('cuff_risk')) }],
});

/** @type {(session: SessionData) => Plot[]} */
function timePlots(session) {
    /** @type {Set<string>} */
    const plotted = new Set();
    /** @param {string} column */
    const seriesOf = column => {
        plotted.add(column);
        return session.series[column] ?? { x: [], y: [] };
    };

    const known = [
        pressurePlot(seriesOf, session.events),
        ...fluidPlots(seriesOf, session.weight_kg),
        alarmPlot(session),
        riskPlot(seriesOf),
        ...featurePlots(seriesOf),
    ];
    return [...known, ...unknownColumnPlots(session.series, plotted)];
}

/** @param {Plot} plot */
export const hasContent = plot => plot.layers.some(layer => hasValues(layer) || layer.spans?.length);

/** A session's plots on one time axis, under one cursor that the pointer or the arrow keys move. */
export class Timeline {
    element = h('div', {
        class: 'timeline', role: 'group', tabindex: 0,
        'aria-label': 'Plots over time. The left and right arrow keys move the cursor.',
    });
    #nothing = h('p', { class: 'empty' }, 'There is nothing to plot.');
    #cursor = new Cursor();
    /** By title. @type {Map<string, Chart>} */
    #charts = new Map();
    #endS = 0;

    constructor() {
        this.element.onkeydown = event => this.#pressKey(event);
        this.element.onblur = () => this.#cursor.move(null);
    }

    /**
     * A plot with nothing in it is left out.
     * @param {SessionData} session
     * @param {number} endS Where the axis ends.
     * @param {Plot[]} more
     */
    draw(session, endS, more = []) {
        this.#endS = endS;
        const byTitle = new Map([...timePlots(session), ...more].map(plot => [plot.title, plot]));
        const plots = [...byTitle.values()].filter(hasContent);
        /** @type {Element[]} */
        const shown = plots.length > 0 ? plots.map(plot => this.#chartOf(plot).element) : [this.#nothing];
        for (const old of [...this.element.children].filter(child => !shown.includes(child))) old.remove();
        putInOrder(this.element, shown);

        for (const plot of plots) this.#chartOf(plot).draw({ ...plot, x: [0, endS] });
    }

    /** @param {Plot} plot */
    #chartOf({ title }) {
        const chart = this.#charts.get(title) ?? new Chart(this.#cursor);
        this.#charts.set(title, chart);
        return chart;
    }

    /** @param {KeyboardEvent} event */
    #pressKey(event) {
        const atS = this.#cursor.at ?? this.#endS;
        const stepS = this.#endS / (event.shiftKey ? 10 : 100);
        if (event.key === 'ArrowLeft') this.#cursor.move(Math.max(0, atS - stepS));
        else if (event.key === 'ArrowRight') this.#cursor.move(Math.min(this.#endS, atS + stepS));
        else if (event.key === 'Escape') this.#cursor.move(null);
        else return;
        event.preventDefault();
    }
}
