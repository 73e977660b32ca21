// The one chart of the station and the reports. It is SVG, so that it prints sharply and takes its colours from CSS.
import { h, patch, svg } from './dom.js';
import { extentOf, numberTicks, padded, pathOf, scale, SHAPES, timeTicks, valueNear } from './geometry.js';
import { elapsed, fixed, UNKNOWN } from './words.js';

export { extentOf, pathOf, scale } from './geometry.js';

/** @import { Child } from './dom.js' */
/** @import { Scale, Tick } from './geometry.js' */
/** @typedef {{x: number[], y: (number | null)[]}} Series A null breaks the line. */
/** @typedef {[low: number, high: number]} Extent */
/**
 * @typedef {{from: number, to: number, lane: string, tone: string, text: string, detail?: string}} Span
 * An instant if `to` is `from`.
 */
/**
 * @typedef {object} Layer One thing drawn: give one of `line`, `band`, `marks`, `bars`, `level` and `spans`.
 * @property {string} [label] Names it in the legend.
 * @property {string} [tone] Its CSS classes.
 * @property {Series} [line]
 * @property {[lower: Series, upper: Series]} [band]
 * @property {Series} [marks]
 * @property {keyof typeof SHAPES} [shape]
 * @property {Series} [bars] At whole numbers of x. They carry their values, in place of a y axis.
 * @property {(value: number) => string} [textOf] A bar's value in words.
 * @property {number} [level]
 * @property {Span[]} [spans]
 */
/**
 * @typedef {object} Plot
 * @property {string} title
 * @property {Layer[]} layers
 * @property {string} [unit]
 * @property {string} [empty] Stands in place of a plot with nothing to draw.
 * @property {number} [height] In pixels.
 * @property {number} [digits] After the point, in the legend's values.
 * @property {Extent} [x] By default, that of the data.
 * @property {Extent} [y] Is widened to hold the data.
 * @property {string} [xLabel] Makes x a plain number. Without it, x is time into the session.
 * @property {(extent: Extent, most: number) => Tick[]} [xTicks] For an x that is neither, such as days.
 * @property {string[]} [lanes] The rows of `spans`, in place of a y axis.
 * @property {boolean} [bare] No axes, for a signal with no scale.
 */
/** @typedef {{left: number, right: number, top: number, bottom: number, x: Extent}} Frame Edges are in pixels. */

const PIXELS_PER_X_TICK = 70;
const PIXELS_PER_Y_TICK = 26;
const PIXELS_PER_LETTER = 6.2;
const BAR_WIDEST_PX = 44;

/** One moment, marked on every chart that shares it. */
export class Cursor {
    /** @type {number | null} */
    at = null;
    /** @type {Chart[]} */
    charts = [];

    /** @param {number | null} x */
    move(x) {
        this.at = x;
        for (const chart of this.charts) chart.showCursor();
    }
}

export class Chart {
    #caption = h('figcaption');
    #canvas = svg('svg', { role: 'img' });
    #cursorLine = svg('g');
    #drawing = svg('g');
    #empty = h('p', { class: 'empty' });
    element = h('figure', { class: 'chart' }, this.#caption, this.#canvas, this.#empty);

    /** @type {Plot | undefined} */
    #plot;
    #cursor;
    #width = 0;
    /** @type {Frame} */
    #frame = { left: 0, right: 1, top: 0, bottom: 1, x: [0, 1] };

    /** @param {Cursor} [cursor] */
    constructor(cursor) {
        this.#cursor = cursor;
        this.#canvas.append(this.#drawing, this.#cursorLine);
        new ResizeObserver(([entry]) => this.#resize(entry.contentRect.width)).observe(this.element);
        if (cursor) this.#follow(cursor);
    }

    /** @param {Plot} plot */
    draw(plot) {
        const isEmpty = !plot.lanes && !plot.layers.some(hasValues);
        const layers = plot.layers.filter(layer => layer.level != null || layer.spans || hasValues(layer));
        this.#plot = { ...plot, layers: isEmpty ? [] : layers };
        this.element.classList.toggle('is-empty', isEmpty);
        patch(this.#empty, isEmpty && (plot.empty ?? 'Nothing yet.'));

        this.#width ||= this.element.clientWidth;
        if (!isEmpty && this.#width > 0) this.#paint(this.#plot);
        this.showCursor();
    }

    /**
     * For paper, which is laid out before the chart could hear of its new size.
     * @param {number} width
     */
    drawAtWidth(width) {
        this.#width = width;
        if (this.#plot) this.draw(this.#plot);
    }

    /** Draws the cursor, and the caption with each line's value under it. */
    showCursor() {
        if (!this.#plot) return;

        const { title, unit } = this.#plot;
        const { left, right, top, bottom, x } = this.#frame;
        const at = this.#cursor?.at ?? null;
        patch(this.#caption,
            h('span', { class: 'title' }, title, unit && h('small', {}, ` ${unit}`)),
            legend(this.#plot, at, Math.max(10, (x[1] - x[0]) / 150)));
        patch(this.#cursorLine,
            at != null && svg('path', { class: 'cursor', d: `M${scale(x, left, right)(at)} ${top}V${bottom}` }));
    }

    /** @param {number} width */
    #resize(width) {
        if (width === this.#width) return;
        this.#width = width;
        requestAnimationFrame(() => this.#plot && this.draw(this.#plot));
    }

    /** @param {Cursor} cursor */
    #follow(cursor) {
        /** @param {PointerEvent} event */
        const moveCursor = event => {
            const { left, right, x } = this.#frame;
            const box = this.#canvas.getBoundingClientRect();
            const pixel = (event.clientX - box.left) * this.#width / box.width;
            const share = Math.min(1, Math.max(0, (pixel - left) / (right - left)));
            cursor.move(x[0] + share * (x[1] - x[0]));
        };

        cursor.charts.push(this);
        this.#canvas.onpointermove = moveCursor;
        this.#canvas.onpointerdown = moveCursor;
        this.#canvas.onpointerleave = event => event.pointerType === 'mouse' && cursor.move(null);
    }

    /** @param {Plot} plot */
    #paint(plot) {
        const height = plot.height ?? 120;
        const data = plot.layers.flatMap(seriesIn);
        const values = extentOf(data.flatMap(series => series.y));
        const levels = plot.layers.map(layer => layer.level ?? null);
        const x = plot.x ?? padded(extentOf(data.flatMap(series => series.x)));
        const y = hasBars(plot) ? barExtent(values) : padded(extentOf([...values, ...plot.y ?? [], ...levels]), plot.y);
        const frame = { ...edgesOf(plot, this.#width, height), x };

        this.#frame = frame;
        this.#canvas.setAttribute('viewBox', `0 0 ${this.#width} ${height}`);
        this.#canvas.setAttribute('aria-label', spokenLabel(plot, values));
        patch(this.#drawing,
            !plot.bare && axes(plot, frame, y, height),
            plot.layers.map(layer => layerShapes(layer, plot, frame, y)));
    }
}

/** @param {Layer} layer */
const seriesIn = ({ line, marks, bars, band }) => [line, marks, bars, ...band ?? []].filter(series => series != null);

/** @param {Plot} plot */
const hasBars = plot => plot.layers.some(layer => layer.bars);

/** Bars stand on zero, so that their heights compare. @type {(values: Extent) => Extent} */
const barExtent = ([, high]) => [0, high || 1];

/** @type {(plot: Plot, width: number, height: number) => Omit<Frame, 'x'>} */
function edgesOf(plot, width, height) {
    if (plot.bare) return { left: 2, right: width - 2, top: 6, bottom: height - 6 };
    if (hasBars(plot)) return { left: 0, right: width, top: 16, bottom: height - 20 };
    return { left: 46, right: width - 22, top: 7, bottom: height - (plot.xLabel ? 38 : 20) };
}

/** @param {Layer} layer */
export const hasValues = layer => seriesIn(layer).some(series => series.y.some(y => y != null));

/** @type {(plot: Plot, values: Extent) => string} */
function spokenLabel({ title, unit, digits, lanes, bare }, [low, high]) {
    if (lanes || bare) return title;
    return `${title}: from ${fixed(low, digits)} to ${fixed(high, digits)} ${unit ?? ''}`.trim();
}

/** @type {(plot: Plot, at: number | null, reach: number) => HTMLElement} */
function legend({ layers, lanes, digits }, at, reach) {
    /** @param {Layer} layer */
    const entry = layer => {
        const series = layer.line ?? layer.marks;
        const value = at != null && series && h('b', {}, fixed(valueNear(series, at, reach), digits));
        return h('span', {}, swatch(layer), layer.label, value);
    };

    return h('span', { class: 'legend' },
        layers.filter(layer => layer.label).map(entry),
        lanes && at != null && spansAt(layers, at, reach));
}

/** @type {(layers: Layer[], at: number, reach: number) => HTMLElement} */
function spansAt(layers, at, reach) {
    const texts = layers.flatMap(layer => layer.spans ?? [])
        .filter(span => span.from - reach <= at && at <= span.to + reach)
        .map(span => span.text);
    return h('span', { class: 'moment' }, h('b', {}, elapsed(at, true)), texts.join(' · ') || UNKNOWN);
}

/** @param {Layer} layer */
function classesOf({ band, marks, line, shape, tone = '' }) {
    if (band) return `band ${tone}`;
    if (marks) return `mark ${shape ?? 'dot'} ${tone}`;
    return line ? `line ${tone}` : `line threshold ${tone}`;
}

/** @param {Layer} layer */
function swatch(layer) {
    let d = 'M1 6h16';
    if (layer.band) d = 'M0 1h18v10H0z';
    else if (layer.marks) d = `M9 6${SHAPES[layer.shape ?? 'dot']}`;
    return svg('svg', { viewBox: '0 0 18 12', 'aria-hidden': 'true' }, svg('path', { class: classesOf(layer), d }));
}

/** @type {(lanes: string[], frame: Frame) => {height: number, middleOf: (lane: string) => number}} */
function laneLayout(lanes, { top, bottom }) {
    const height = (bottom - top) / lanes.length;
    return { height, middleOf: lane => top + (lanes.indexOf(lane) + 0.5) * height };
}

/** @type {(text: string, x: number, y: number, anchor?: string) => SVGElement} */
const axisText = (text, x, y, anchor = 'middle') =>
    svg('text', { x: x.toFixed(1), y: y.toFixed(1), 'text-anchor': anchor }, text);

/** @type {(plot: Plot, frame: Frame, y: Extent, height: number) => Child[]} */
function axes(plot, frame, y, height) {
    const { lanes, xLabel } = plot;
    const { left, right, top, bottom, x } = frame;
    /** @type {(ticks: Tick[], toPixel: Scale) => Tick[]} */
    const inPixels = (ticks, toPixel) => ticks.map(tick => ({ ...tick, at: toPixel(tick.at) }));
    const ticksOfX = plot.xTicks ?? (xLabel ? numberTicks : timeTicks);
    const xTicks = inPixels(ticksOfX(x, (right - left) / PIXELS_PER_X_TICK), scale(x, left, right));
    const xTexts = xTicks.map(tick => axisText(tick.text, tick.at, bottom + 15));
    if (hasBars(plot)) return [svg('path', { class: 'grid', d: `M${left} ${bottom + 0.5}H${right}` }), xTexts];

    const yTicks = lanes
        ? lanes.map(lane => ({ at: laneLayout(lanes, frame).middleOf(lane), text: lane }))
        : inPixels(numberTicks(y, (bottom - top) / PIXELS_PER_Y_TICK), scale(y, bottom, top));

    // Half a pixel puts a line on one row of pixels, and not blurred over two.
    const grid = [
        ...yTicks.map(tick => `M${left} ${Math.round(tick.at) + 0.5}H${right}`),
        ...xTicks.map(tick => `M${Math.round(tick.at) + 0.5} ${top}V${bottom}`),
    ];
    return [
        svg('path', { class: 'grid', d: grid.join('') }),
        yTicks.map(tick => axisText(tick.text, left - 7, tick.at + 4, 'end')),
        xTexts,
        xLabel && axisText(xLabel, (left + right) / 2, height - 4),
    ];
}

/** @type {(layer: Layer, plot: Plot, frame: Frame, y: Extent) => Child} */
function layerShapes(layer, plot, frame, y) {
    const toX = scale(frame.x, frame.left, frame.right);
    if (layer.spans) {
        const lanes = laneLayout(plot.lanes ?? [], frame);
        return layer.spans.map(span => spanShape(span, toX, lanes.middleOf(span.lane), lanes.height));
    }

    const toY = scale(y, frame.bottom, frame.top);
    if (layer.bars) return barShapes(layer.bars, layer, frame, toY);

    const d = layer.level == null
        ? pathOf(layer, toX, toY)
        : `M${frame.left} ${toY(layer.level).toFixed(1)}H${frame.right}`;
    return svg('path', { class: classesOf(layer), d });
}

/**
 * An unknown value has a dash, and a zero has a sliver. If not every value has room, the highest gives the scale.
 * @type {(bars: Series, layer: Layer, frame: Frame, toY: Scale) => Child}
 */
function barShapes(bars, { tone = '', textOf = fixed }, { x, left, right, bottom }, toY) {
    const toX = scale(x, left, right);
    const slot = toX(1) - toX(0);
    const width = Math.min(BAR_WIDEST_PX, 0.7 * slot);
    const texts = bars.y.map(value => value == null ? UNKNOWN : textOf(value));
    const allFit = texts.every(text => PIXELS_PER_LETTER * text.length <= slot);
    const highest = bars.y.indexOf(extentOf(bars.y)[1]);
    return bars.y.map((value, i) => {
        const middle = toX(bars.x[i]);
        if (value == null) return axisText(UNKNOWN, middle, bottom - 4);

        const top = Math.min(toY(value), bottom - 1);
        const halfText = PIXELS_PER_LETTER * texts[i].length / 2 + 2;
        const textMiddle = Math.max(left + halfText, Math.min(right - halfText, middle));
        const d = `M${middle - width / 2} ${bottom}V${top}h${width}V${bottom}z`;
        return [
            svg('path', { class: `bar ${tone}`, d }, svg('title', {}, texts[i])),
            (allFit || i === highest) && axisText(texts[i], textMiddle, top - 4),
        ];
    });
}

/** @type {(span: Span, toX: Scale, middle: number, laneHeight: number) => SVGElement} */
function spanShape(span, toX, middle, laneHeight) {
    const from = toX(span.from);
    const width = Math.max(3, toX(span.to) - from);
    const textFits = width > PIXELS_PER_LETTER * span.text.length + 10;
    const shape = span.to === span.from && span.tone === 'nurse'
        ? svg('path', { d: `M${from} ${middle}${SHAPES.diamond}` })
        : svg('rect', { x: from, y: middle - laneHeight / 2 + 2, width, height: laneHeight - 4, rx: 2 });
    return svg('g', { class: `span ${span.tone}` },
        svg('title', {}, [span.text, span.detail].filter(Boolean).join(': ')),
        shape,
        textFits && svg('text', { x: from + 5, y: middle + 4 }, span.text));
}
