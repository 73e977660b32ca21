// A chart's arithmetic: extents, scales, ticks and paths. Nothing here touches the page.
import { elapsed, fixed } from './words.js';

/** @import { Extent, Layer, Series } from './chart.js' */
/** @typedef {(value: number) => number} Scale */
/** @typedef {[x: number, y: number]} Point */
/** @typedef {{at: number, text: string}} Tick */

export const SHAPES = {
    dot: 'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
    hollow: 'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
    cross: 'm-4-4l8 8m0-8l-8 8',
    diamond: 'm0-5l5 5-5 5-5-5z',
};

const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400];
const MOST_TICKS = 50;
const ROUNDING = 1e-9;

/** @type {(values: (number | null)[]) => Extent} */
export function extentOf(values) {
    let low = Infinity;
    let high = -Infinity;
    for (const value of values) {
        if (value == null || !Number.isFinite(value)) continue;
        low = Math.min(low, value);
        high = Math.max(high, value);
    }
    return [low, high];
}

/** @type {(extent: Extent, from: number, to: number) => Scale} */
export const scale = ([low, high], from, to) => value => from + (value - low) / (high - low) * (to - from);

/**
 * Leaves room around the data, but not beyond an end that was asked for.
 * @type {(extent: Extent, asked?: Extent) => Extent}
 */
export function padded([low, high], asked) {
    const room = (high - low) * 0.07 || Math.abs(high) * 0.07 || 1;
    return [low === asked?.[0] ? low : low - room, high === asked?.[1] ? high : high + room];
}

/** @type {(extent: Extent, step: number, textOf: (at: number) => string) => Tick[]} */
function ticksEvery([low, high], step, textOf) {
    const first = Math.ceil(low / step - ROUNDING);
    const count = Math.floor(high / step + ROUNDING) - first + 1;
    return Array.from({ length: Math.min(count, MOST_TICKS) }, (_, i) => (first + i) * step)
        .map(at => ({ at, text: textOf(at) }));
}

/** @type {(extent: Extent, most: number) => Tick[]} */
export function numberTicks(extent, most) {
    const leastStep = (extent[1] - extent[0]) / Math.max(5, most);
    const power = 10 ** Math.floor(Math.log10(leastStep));
    const step = power * ([1, 2, 5].find(factor => factor * power >= leastStep) ?? 10);
    const digits = Math.min(8, Math.max(0, -Math.floor(Math.log10(step) + ROUNDING)));
    return ticksEvery(extent, step, at => fixed(at, digits));
}

/** @type {(extent: Extent, most: number) => Tick[]} */
export function timeTicks(extent, most) {
    const stepS = TIME_STEPS_S.find(eachS => eachS * most >= extent[1] - extent[0]) ?? extent[1];
    return ticksEvery(extent, stepS, at => elapsed(at, stepS < 60));
}

/**
 * The nearest value, unless it is out of reach or the line is broken there.
 * @type {(series: Series, at: number, reach: number) => number | null}
 */
export function valueNear({ x, y }, at, reach) {
    let nearest = 0;
    for (let i = 1; i < x.length; i++) {
        if (Math.abs(x[i] - at) < Math.abs(x[nearest] - at)) nearest = i;
    }
    return Math.abs(x[nearest] - at) <= reach ? y[nearest] : null;
}

/**
 * Of the points in one column of pixels, the first, lowest, highest and last draw the same picture as all would.
 * @param {Point[]} column
 */
function outlineOf(column) {
    const heights = column.map(([, y]) => y);
    const [low, high] = extentOf(heights);
    const kept = new Set([0, heights.indexOf(low), heights.indexOf(high), column.length - 1]);
    return column.filter((_, i) => kept.has(i));
}

/** A line's unbroken runs, in pixels. @type {(series: Series, toX: Scale, toY: Scale) => Point[][]} */
function runsOf(series, toX, toY) {
    /** @type {Point[][]} */
    const runs = [[]];
    /** @type {Point[]} */
    let column = [];
    const endColumn = () => {
        runs[runs.length - 1].push(...outlineOf(column));
        column = [];
    };

    for (const [i, y] of series.y.entries()) {
        const x = toX(series.x[i]);
        const isNewColumn = column.length > 0 && Math.floor(x) !== Math.floor(column[0][0]);
        if (y == null || isNewColumn) endColumn();
        if (y != null) column.push([x, toY(y)]);
        else if (runs[runs.length - 1].length > 0) runs.push([]);
    }
    endColumn();
    return runs.filter(run => run.length > 0);
}

/** @param {Point[]} points */
const pathThrough = points => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;

/** @type {(layer: Layer, toX: Scale, toY: Scale) => string} */
export function pathOf({ line, band, marks, shape }, toX, toY) {
    if (marks) {
        const outline = SHAPES[shape ?? 'dot'];
        return marks.y.map((y, i) => y == null ? '' : pathThrough([[toX(marks.x[i]), toY(y)]]) + outline).join('');
    }

    // A lone point needs some length to be drawn.
    if (line) return runsOf(line, toX, toY).map(run => pathThrough(run) + (run.length === 1 ? 'h.1' : '')).join('');

    const [lower, upper] = (band ?? []).map(edge => runsOf(edge, toX, toY));
    return lower.map((run, i) => `${pathThrough([...run, ...(upper[i] ?? []).reverse()])}z`).join('');
}
