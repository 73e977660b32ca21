// The present values, on a card for each source.
import { h } from '../../shared/dom.js';
import { chance, fixed, verdictTag } from '../../shared/words.js';
import { continuousPressureOf, cuffOf, nextReadingOf, riskOf } from '../../vitals.js';
import { readingButtons } from './journal.js';

/** @import { Chair } from '../../chair.js' */
/** @import { Child } from '../../shared/dom.js' */
/** @import { Unit } from '../../unit.js' */

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
export const card = (title, ...content) =>
    h('section', { class: 'card', 'aria-label': title }, h('h2', {}, title), content);

/** @type {(name: Child, value: string, unit: string, style?: string | false) => HTMLElement} */
export const valueRow = (name, value, unit, style) => h('div', {},
    h('dt', {}, name),
    h('dd', { class: 'reading' }, h('b', { class: style }, value), h('small', {}, unit)));

/** @type {(value: string, caption: string, style?: string | false) => HTMLElement} */
const headline = (value, caption, style) => h('p', { class: 'reading' }, h('b', { class: style }, value), caption);

/**
 * @param {Unit} unit
 * @param {Chair} chair
 */
function cuffCard(unit, chair) {
    const { cuff } = chair;
    const { value, age, isLow } = cuffOf(chair);
    const caption = [age, nextReadingOf(chair)].filter(Boolean).join(' · ');
    return card('Last cuff reading',
        headline(value, caption, isLow && 'under'),
        cuff && h('p', {}, verdictTag(cuff), ' ', cuff.reason),
        cuff && readingButtons(unit, chair, cuff));
}

/** @param {Chair} chair */
function sensorCard(chair) {
    const { features } = chair;
    const { label, value, isEstimate } = continuousPressureOf(chair);
    const { sbp_estimate_lower_mmhg: lowerMmHg, sbp_estimate_upper_mmhg: upperMmHg } = features;
    const bounds = isEstimate && lowerMmHg != null && h('small', {}, `${fixed(lowerMmHg)} to ${fixed(upperMmHg)}`);
    return card('From the sensors', h('dl', { class: 'sensed' },
        valueRow([label, ' ', bounds], value, 'mmHg', isEstimate && 'estimate'),
        valueRow('Heart rate', fixed(features.heart_rate_bpm), '/min'),
        valueRow('Pump flow', fixed(features.flow_ml_min), 'mL/min')));
}

/** @param {Chair} chair */
function riskReason(chair) {
    if (chair.isStale) return 'The present risk is unknown.';
    if (cuffOf(chair).isLow) return 'The last reading is under the limit already.';
    return chair.features.risk_reason ?? chair.condition.detail;
}

/** @param {Chair} chair */
function riskCard(chair) {
    const { label, value } = riskOf(chair);
    return card(label, headline(value, 'of a fall within 30 min'), h('p', {}, riskReason(chair)));
}

/** @param {Chair} chair */
function earlierLows({ features, facts }) {
    /** @type {number[]} */
    const lowsMmHg = features.history_lowest_mmhg?.split(' ').map(Number) ?? [];
    if (lowsMmHg.length === 0) return h('p', {}, 'No earlier session is known.');

    const items = lowsMmHg.map(mmHg => {
        const isLow = mmHg < facts.limit_mmhg;
        return h('li', { class: isLow && 'under' },
            isLow && h('span', { class: 'unseen' }, 'Under the limit: '), Math.floor(mmHg));
    });
    return [h('p', {}, 'Lowest in earlier sessions, oldest first'), h('ol', { class: 'lows' }, items)];
}

/** @param {Chair} chair */
function cuffRiskCard(chair) {
    const { cuff_risk: risk, cuff_risk_reason: reason } = chair.features;
    return card('Cuff risk',
        headline(chance(risk), 'of under 90 within 75 min'),
        reason && h('p', {}, reason),
        earlierLows(chair));
}

/** @type {(unit: Unit, chair: Chair) => Child} */
export const vitalCards = (unit, chair) =>
    [cuffCard(unit, chair), sensorCard(chair), !chair.isCuffOnly && riskCard(chair), cuffRiskCard(chair)];
