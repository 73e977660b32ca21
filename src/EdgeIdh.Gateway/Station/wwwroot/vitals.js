// A chair's present values, put the same way on its tile and on its page.
import { HIGH_RATE_ML_KG_H } from './shared/fluid-plots.js';
import { chance, duration, elapsed, fixed, pressures, UNKNOWN, verdictOf } from './shared/words.js';

/** @import { Chair } from './chair.js' */
/** @import { Payload } from './shared/words.js' */

/** @param {number} ageS */
function describeAge(ageS) {
    if (Number.isNaN(ageS)) return 'age unknown';
    return ageS < 60 ? 'just now' : `${duration(ageS)} ago`;
}

/**
 * A reading arrives at once, and the features that take it into account up to 5 s later.
 * @param {Chair} chair
 */
export const featuresPredateReading = ({ features, cuff }) => features.time_s < cuff?.time_s;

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
export const nextReadingOf = chair => chair.isStale ? '' : nextReadingIfFresh(chair);

/**
 * The same, for the chair's condition, which is what decides whether it is stale.
 * @param {Chair} chair
 */
export function nextReadingIfFresh(chair) {
    if (chair.isAlarming('check_pressure')) return 'next due now';

    const { features, timeS } = chair;
    if (features.cuff_due_s == null || featuresPredateReading(chair)) return '';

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

/**
 * Why the next reading is due before its usual time, or nothing if it is not.
 * @param {Chair} chair
 */
export function earlyReadingOf(chair) {
    const { features } = chair;
    const isUsual = ['routine', 'fixed'].includes(features.cuff_due_cause);
    return isUsual || featuresPredateReading(chair) ? '' : features.cuff_due_reason ?? '';
}

/**
 * The one chance that a nurse is shown: that which rests on real patients. Beside a reading that is under the limit
 * already, or that it does not yet know of, it would only give false comfort.
 * @param {Chair} chair
 */
export const riskOf = chair =>
    cuffOf(chair).isLow || featuresPredateReading(chair) ? UNKNOWN : chance(chair.features.cuff_risk);

/**
 * A chair with no arterial line checks no reading, so saying that of each one would only cast doubt on it.
 * @param {Chair} chair
 * @param {Payload} cuff
 */
export const hasVerdict = (chair, cuff) => verdictOf(cuff) !== 'unchecked' || chair.hasChannel('arterial_line');
