// A number in the features that this page has no place for is shown under its own name, so a new method needs no
// change here.
import { h } from '../../shared/dom.js';
import { fixed, named } from '../../shared/words.js';
import { valueRow } from './cards.js';

/** @import { Series } from '../../shared/chart.js' */
/** @import { Payload } from '../../shared/words.js' */

/** The columns that have a card or a plot of their own, or are only a step on the way to one. */
const PLACED = new Set([
    'seq', 'time_s', 'heart_rate_bpm', 'limit_mmhg', 'line_mmhg', 'pump_hz', 'flow_ml_min',
    'ring_1', 'ring_2', 'ring_3', 'ring_4', 'ring_explained_share', 'ring_score', 'ring_warns', 'ring_sign',
    'sbp_estimate_mmhg', 'sbp_estimate_lower_mmhg', 'sbp_estimate_upper_mmhg', 'sbp_trend_mmhg',
    'nippg', 'glrt', 'nippg_warns', 'pvr_percent', 'feedback_error_sd', 'feedback_warns',
    'risk', 'risk_threshold', 'cuff_risk', 'cuff_risk_high', 'cuff_due_s',
    'uf_goal_ml', 'uf_removed_ml', 'uf_rate_ml_h', 'uf_rate_ml_kg_h', 'blood_volume_percent', 'machine_flow_ml_min',
]);

/** A column's name ends in its unit. */
const UNITS = [
    ['_mmhg', 'mmHg'], ['_bpm', '/min'], ['_ml_min', 'mL/min'], ['_ml_h', 'mL/h'], ['_ml', 'mL'],
    ['_percent', '%'], ['_kg', 'kg'], ['_hz', 'Hz'], ['_ms', 'ms'], ['_s', 's'],
];

/** @param {string} column */
function labelOf(column) {
    const [suffix, unit] = UNITS.find(([ending]) => column.endsWith(ending)) ?? ['', ''];
    return { title: named(column.slice(0, column.length - suffix.length)), unit };
}

/**
 * Enough places after the point for three significant digits.
 * @param {number | null | undefined} value
 */
function digitsFor(value) {
    if (value == null || Number.isInteger(value)) return 0;
    return Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(value)))));
}

/** @param {Record<string, Series>} series */
export const otherColumnsIn = series => Object.keys(series).filter(column => !PLACED.has(column));

/**
 * @param {string[]} columns
 * @param {Payload} features
 */
export function otherValues(columns, features) {
    return h('dl', { class: 'sensed' }, columns.map(column => {
        const { title, unit } = labelOf(column);
        const value = features[column];
        return valueRow(h('span', { title: column }, title), fixed(value, digitsFor(value)), unit);
    }));
}
