// The one chart of the station and the reports. It is SVG, so that it prints sharply and takes its colours from CSS.
import { h, patch, svg } from './dom.js';
import { elapsed, fixed, UNKNOWN } from './words.js';

/** @typedef {{x: number[], y: (number | null)[]}} Series A null breaks the line. */
/** @typedef {[low: number, high: number]} Extent */
/** @typedef {{from: number, to: number, lane: string, tone: string, text: string, detail?: string}} Span An instant if `to` is `from`. */
/**
 * @typedef {object} Layer One thing drawn: give one of `line`, `band`, `marks`, `level` and `spans`.
 * @property {string} [label] Names it in the legend.
 * @property {string} [tone] Its CSS classes.
 * @property {Series} [line]
 * @property {[lower: Series, upper: Series]} [band]
 * @property {Series} [marks]
 * @property {keyof typeof SHAPES} [shape]
 * @property {number} [level]
 * @property {Span[]} [spans]
 */
/**
 * @typedef {object} Plot
 * @property {string} title
 * @property {Layer[]} layers
 * @property {string} [unit]
 * @property {string} [note] Stands beside the title.
 * @property {string} [empty] Stands in place of a plot with nothing to draw.
 * @property {number} [height] In pixels.
 * @property {number} [digits] After the point, in the legend's values.
 * @property {Extent} [x] By default, that of the data.
 * @property {Extent} [y] Is widened to hold the data.
 * @property {string} [xLabel] Makes x a plain number. Without it, x is time into the session.
 * @property {string[]} [lanes] The rows of `spans`, in place of a y axis.
 * @property {boolean} [bare] No axes, for a signal with no scale.
 */

const SHAPES = {
    dot: 'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
    hollow: 'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
    cross: 'm-4-4l8 8m0-8l-8 8',
    diamond: 'm0-5l5 5-5 5-5-5z',
};
const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400];

/** One moment, marked on every chart that shares it. */
export class Cursor {
    /** @type {number | null} */
    at = null;
    /** @type {Chart[]} */
    charts = [];

    /** @param {number | null} x */
    move(x) {
        this.at = x;
        for (const chart of this.charts) chart.point();
    }
}

export class Chart {
    #caption = h('figcaption');
    #canvas = svg('svg', { role: 'img' });
    #pointer = svg('g');
    #picture = svg('g');
    #empty = h('p', { class: 'empty' });
    element = h('figure', { class: 'chart' }, this.#caption, this.#canvas, this.#empty);

    /** @type {Plot | undefined} */
    #plot;
    #cursor;
    #width = 0;
    #frame = { left: 0, right: 1, top: 0, bottom: 1, x: /** @type {Extent} */ ([0, 1]) };

    /** @param {Cursor} [cursor] */
    constructor(cursor) {
        this.#cursor = cursor;
        this.#canvas.append(this.#picture, this.#pointer);
        new ResizeObserver(([entry]) => {
            if (entry.contentRect.width === this.#width) return;
            this.#width = entry.contentRect.width;
            requestAnimationFrame(() => this.#plot && this.draw(this.#plot));
        }).observe(this.element);
        if (!cursor) return;

        cursor.charts.push(this);
        this.#canvas.onpointermove = this.#canvas.onpointerdown = event => {
            const { left, right, x } = this.#frame, box = this.#canvas.getBoundingClientRect();
            const share = ((event.clientX - box.left) * this.#width / box.width - left) / (right - left);
            cursor.move(x[0] + Math.min(1, Math.max(0, share)) * (x[1] - x[0]));
        };
        this.#canvas.onpointerleave = event => event.pointerType === 'mouse' && cursor.move(null);
    }

    /** @param {Plot} plot */
    draw(plot) {
        const layers = plot.layers.filter(layer => layer.level != null || layer.spans || seriesIn(layer).some(series => series.y.some(y => y != null)));
        this.#plot = { ...plot, layers };
        const data = layers.flatMap(seriesIn), isEmpty = data.length === 0 && !plot.lanes;
        this.element.classList.toggle('is-empty', isEmpty);
        patch(this.#empty, isEmpty && (plot.empty ?? 'Nothing yet.'));
        if (isEmpty) this.#plot.layers = [];
        else if ((this.#width ||= this.element.clientWidth) > 0) this.#paint(this.#plot, data);
        this.point();
    }

    /** Shows the cursor, and each line's value under it. */
    point() {
        if (!this.#plot) return;
        const { title, unit, note, layers, digits } = this.#plot, at = this.#cursor?.at ?? null, { left, right, top, bottom, x } = this.#frame;
        const reach = Math.max(10, (x[1] - x[0]) / 150);
        const reading = (/** @type {Layer} */ { line, marks }) => at != null && (line ?? marks) && h('b', {}, fixed(valueNear(/** @type {Series} */(line ?? marks), at, reach), digits));
        const spans = at == null ? [] : layers.flatMap(layer => layer.spans ?? []).filter(span => span.from - reach <= at && at <= span.to + reach);
        patch(this.#caption,
            h('span', { class: 'title' }, title, unit && h('small', {}, ` ${unit}`)),
            note && h('span', { class: 'tag' }, note),
            h('span', { class: 'legend' },
                layers.filter(layer => layer.label).map(layer => h('span', {}, swatch(layer), layer.label, reading(layer))),
                this.#plot.lanes && at != null && h('span', { class: 'moment' }, h('b', {}, elapsed(at, true)), spans.map(span => span.text).join(' · ') || UNKNOWN)));
        patch(this.#pointer, at != null && svg('path', { class: 'cursor', d: `M${scale(x, left, right)(at)} ${top}V${bottom}` }));
    }

    /** @type {(plot: Plot, data: Series[]) => void} */
    #paint(plot, data) {
        const width = this.#width, height = plot.height ?? 120, { lanes, bare, xLabel } = plot;
        const [left, right, top, bottom] = bare ? [2, width - 2, 6, height - 6] : [46, width - 14, 7, height - (xLabel ? 38 : 20)];
        const held = extentOf(data.flatMap(series => series.y));
        const x = plot.x ?? padded(extentOf(data.flatMap(series => series.x)));
        const y = padded(extentOf([...held, ...plot.y ?? [], ...plot.layers.map(layer => layer.level ?? null)]), plot.y);
        const toX = scale(x, left, right), toY = scale(y, bottom, top);
        const laneHeight = (bottom - top) / (lanes?.length ?? 1), toLane = (/** @type {string} */ lane) => top + ((lanes?.indexOf(lane) ?? 0) + 0.5) * laneHeight;
        this.#frame = { left, right, top, bottom, x };

        /** @type {(text: string, atX: number, atY: number, anchor?: string) => SVGElement} */
        const label = (text, atX, atY, anchor = 'middle') => svg('text', { x: atX.toFixed(1), y: atY.toFixed(1), 'text-anchor': anchor }, text);
        const xTicks = bare ? [] : (xLabel ? numberTicks : timeTicks)(x, (right - left) / 70);
        const yTicks = bare ? [] : lanes?.map(lane => ({ at: toLane(lane), text: lane })) ?? numberTicks(y, (bottom - top) / 26).map(tick => ({ ...tick, at: toY(tick.at) }));
        const grid = [...yTicks.map(tick => `M${left} ${Math.round(tick.at) + 0.5}H${right}`), ...xTicks.map(tick => `M${Math.round(toX(tick.at)) + 0.5} ${top}V${bottom}`)];

        this.#canvas.setAttribute('viewBox', `0 0 ${width} ${height}`);
        this.#canvas.setAttribute('aria-label', lanes || bare ? plot.title : `${plot.title}: from ${fixed(held[0], plot.digits)} to ${fixed(held[1], plot.digits)} ${plot.unit ?? ''}`.trim());
        patch(this.#picture,
            svg('path', { class: 'grid', d: grid.join('') }),
            yTicks.map(tick => label(tick.text, left - 7, tick.at + 4, 'end')),
            xTicks.map(tick => label(tick.text, toX(tick.at), bottom + 15)),
            xLabel && !bare && label(xLabel, (left + right) / 2, height - 4),
            plot.layers.map(layer => layer.spans
                ? layer.spans.map(span => spanShape(span, toX, toLane(span.lane), laneHeight))
                : svg('path', { class: classesOf(layer), d: layer.level == null ? pathOf(layer, toX, toY) : `M${left} ${toY(layer.level).toFixed(1)}H${right}` })));
    }
}

/**
 * A line's unbroken runs in pixels. Of the points that fall in one column, the first, lowest, highest and last are kept,
 * which draws the same picture as all of them would.
 * @param {Series} series
 * @param {(x: number) => number} toX
 * @param {(y: number) => number} toY
 */
function runsOf(series, toX, toY) {
    /** @type {[number, number][][]} */
    const runs = [[]];
    /** @type {[number, number][]} */
    let column = [];
    const endColumn = () => {
        const [low, high] = extentOf(column.map(point => point[1]));
        const kept = new Set([0, column.findIndex(point => point[1] === low), column.findIndex(point => point[1] === high), column.length - 1]);
        runs[runs.length - 1].push(...column.filter((_, i) => kept.has(i)));
        column = [];
    };
    series.y.forEach((y, i) => {
        const x = toX(series.x[i]);
        if (y == null || (column.length > 0 && Math.floor(x) !== Math.floor(column[0][0]))) endColumn();
        if (y != null) column.push([x, toY(y)]);
        else if (runs[runs.length - 1].length > 0) runs.push([]);
    });
    endColumn();
    return runs.filter(run => run.length > 0);
}

/** @type {(layer: Layer, toX: (x: number) => number, toY: (y: number) => number) => string} */
export function pathOf({ line, band, marks, shape }, toX, toY) {
    const through = (/** @type {[number, number][]} */ points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;
    if (marks) return marks.y.map((y, i) => y == null ? '' : through([[toX(marks.x[i]), toY(y)]]) + SHAPES[shape ?? 'dot']).join('');
    if (line) return runsOf(line, toX, toY).map(run => through(run) + (run.length === 1 ? 'h.1' : '')).join('');
    const [lower, upper] = (band ?? []).map(edge => runsOf(edge, toX, toY));
    return lower.map((run, i) => `${through([...run, ...(upper[i] ?? []).reverse()])}z`).join('');
}

/** @type {(values: (number | null)[]) => Extent} */
export function extentOf(values) {
    let low = Infinity, high = -Infinity;
    for (const value of values) {
        if (value != null && Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return [low, high];
}

/** @type {(extent: Extent, from: number, to: number) => (value: number) => number} */
export const scale = ([low, high], from, to) => value => from + (value - low) / (high - low) * (to - from);

/** @param {Layer} layer */
const seriesIn = ({ line, marks, band }) => [line, marks, ...band ?? []].filter(series => series != null);

/** @param {Layer} layer */
const classesOf = layer => `${layer.band ? 'band' : layer.marks ? `mark ${layer.shape ?? 'dot'}` : layer.line ? 'line' : 'line threshold'} ${layer.tone ?? ''}`;

/** @param {Layer} layer */
const swatch = layer => svg('svg', { viewBox: '0 0 18 12', 'aria-hidden': 'true' },
    svg('path', { class: classesOf(layer), d: layer.band ? 'M0 1h18v10H0z' : layer.marks ? `M9 6${SHAPES[layer.shape ?? 'dot']}` : 'M1 6h16' }));

/** @type {(span: Span, toX: (x: number) => number, middle: number, laneHeight: number) => SVGElement} */
function spanShape(span, toX, middle, laneHeight) {
    const from = toX(span.from), width = Math.max(3, toX(span.to) - from), fits = width > 6.2 * span.text.length + 10;
    return svg('g', { class: `span ${span.tone}` },
        svg('title', {}, [span.text, span.detail].filter(Boolean).join(': ')),
        span.to === span.from && span.tone === 'nurse'
            ? svg('path', { d: `M${from} ${middle}${SHAPES.diamond}` })
            : svg('rect', { x: from, y: middle - laneHeight / 2 + 2, width, height: laneHeight - 4, rx: 2 }),
        fits && svg('text', { x: from + 5, y: middle + 4 }, span.text));
}

/** Leaves room around the data, but not beyond an end that was asked for. @type {(extent: Extent, asked?: Extent) => Extent} */
function padded([low, high], asked) {
    const room = (high - low) * 0.07 || Math.abs(high) * 0.07 || 1;
    return [low === asked?.[0] ? low : low - room, high === asked?.[1] ? high : high + room];
}

/** @type {([low, high]: Extent, step: number, text: (at: number) => string) => {at: number, text: string}[]} */
function ticksAt([low, high], step, text) {
    const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: Math.min(count, 50) }, (_, i) => ({ at: (first + i) * step, text: text((first + i) * step) }));
}

/** @type {(extent: Extent, most: number) => {at: number, text: string}[]} */
function numberTicks(extent, most) {
    const least = (extent[1] - extent[0]) / Math.max(5, most), power = 10 ** Math.floor(Math.log10(least));
    const step = power * ([1, 2, 5].find(factor => factor * power >= least) ?? 10);
    return ticksAt(extent, step, at => fixed(at, Math.min(8, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)))));
}

/** @type {(extent: Extent, most: number) => {at: number, text: string}[]} */
function timeTicks(extent, most) {
    const step = TIME_STEPS_S.find(stepS => stepS * most >= extent[1] - extent[0]) ?? extent[1];
    return ticksAt(extent, step, at => elapsed(at, step < 60));
}

/** The nearest value, unless it is out of reach or the line is broken there. @type {(series: Series, at: number, reach: number) => number | null} */
function valueNear({ x, y }, at, reach) {
    let nearest = 0;
    for (let i = 1; i < x.length; i++) if (Math.abs(x[i] - at) < Math.abs(x[nearest] - at)) nearest = i;
    return Math.abs(x[nearest] - at) <= reach ? y[nearest] : null;
}
