// A chair's present values, put the same way on its tile and on its page.
import { HIGH_RATE_ML_KG_H } from './shared/fluid-plots.js';
import { chance, duration, elapsed, fixed, pressures, UNKNOWN } from './shared/words.js';

/** @import { Chair } from './chair.js' */

/** @param {number} ageS */
function describeAge(ageS) {
    if (Number.isNaN(ageS)) return 'age unknown';
    return ageS < 60 ? 'just now' : `${duration(ageS)} ago`;
}

/** @param {Chair} chair */
export const sessionClockOf = ({ timeS }) => Number.isNaN(timeS) ? UNKNOWN : elapsed(timeS);

/** @param {Chair} chair */
export function cuffOf({ cuff, timeS, facts }) {
    if (!cuff) return { value: UNKNOWN, age: 'no reading yet', isLow: false };
    return {
        value: pressures(cuff),
        age: describeAge(timeS - Math.max(0, cuff.time_s)),
        isLow: cuff.systolic_mmhg < facts.limit_mmhg,
    };
}

/**
 * When the next reading is due, or nothing if that is not known.
 * @param {Chair} chair
 */
export function nextReadingOf(chair) {
    if (chair.isStale) return '';
    if (chair.isAlarming('check_pressure')) return 'next due now';

    // No time to wait is given beside an alarm that asks for a reading, nor from features older than the last one.
    const { features, timeS, cuff } = chair;
    const isOutdated = features.time_s < cuff?.time_s;
    if (chair.isAlarming('idh_forecast') || features.cuff_due_s == null || isOutdated) return '';

    const leftS = features.cuff_due_s - timeS;
    return leftS < 60 ? 'next due now' : `next in ${duration(leftS)}`;
}

/**
 * Measured beat pressures if there are any; else the estimate, marked as one.
 * @param {Chair} chair
 */
export function continuousPressureOf({ features }) {
    const isMeasured = ['abp', 'sbp'].includes(features.pressure_source) && features.sbp_trend_mmhg != null;
    if (isMeasured) return { label: 'Beat trend', value: fixed(features.sbp_trend_mmhg), isEstimate: false };

    const value = features.sbp_estimate_mmhg == null ? UNKNOWN : `≈${fixed(features.sbp_estimate_mmhg)}`;
    return { label: 'Estimate', value, isEstimate: true };
}

/** @param {number | null | undefined} volumeMl */
const litres = volumeMl => volumeMl == null ? UNKNOWN : fixed(volumeMl / 1000, 2);

/**
 * Fluid removed against the goal; null if neither is known. A machine's values outrank a nurse's.
 * @param {Chair} chair
 */
export function fluidOf({ features, facts }) {
    const removedMl = features.uf_removed_ml ?? facts.treatment?.uf_removed_ml;
    const goalMl = features.uf_goal_ml ?? facts.treatment?.uf_goal_ml;
    if (removedMl == null && goalMl == null) return null;
    return {
        removed: litres(removedMl),
        ofGoal: goalMl == null ? 'L' : `of ${litres(goalMl)} L`,
        share: removedMl != null && goalMl > 0 ? Math.min(1, removedMl / goalMl) : null,
        isFast: features.uf_rate_ml_kg_h >= HIGH_RATE_ML_KG_H,
    };
}

/** @param {Chair} chair */
export function riskOf(chair) {
    const { features } = chair;
    const risk = chair.isCuffOnly ? features.cuff_risk : features.risk;
    const sensorLabel = features.risk_role === 'advisory' ? 'Risk, advisory' : 'Risk';

    // Beside a reading that is under the limit already, a low chance of a fall would only give false comfort.
    return { label: chair.isCuffOnly ? 'Cuff risk' : sensorLabel, value: cuffOf(chair).isLow ? UNKNOWN : chance(risk) };
}
