// The present values, on a card for each source.
import { account } from '../../account.js';
import { Nursing } from '../../nursing.js';
import { h } from '../../shared/dom.js';
import { HIGH_RATE_ML_KG_H } from '../../shared/fluid-plots.js';
import { fixed, verdictTag } from '../../shared/words.js';
import {
    continuousPressureOf, cuffOf, earlyReadingOf, featuresPredateReading, fluidOf, hasVerdict, nextReadingOf, riskOf,
} from '../../vitals.js';
import { readingButtons } from './journal.js';

/** @import { Chair } from '../../chair.js' */
/** @import { Child } from '../../shared/dom.js' */
/** @import { Unit } from '../../unit.js' */

const ALREADY_LOW = 'The last reading is under the limit already.';

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
export const card = (title, ...content) =>
    h('section', { class: 'card', 'aria-label': title, 'data-key': title }, h('h2', {}, title), content);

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
    const pulse = cuff?.pulse_bpm != null && `pulse ${fixed(cuff.pulse_bpm)}`;
    const caption = [pulse, age, nextReadingOf(chair)].filter(Boolean).join(' · ');
    const whyEarly = !chair.isStale && earlyReadingOf(chair);
    return card('Last cuff reading',
        headline(value, caption, isLow && 'under'),
        whyEarly && h('p', {}, h('b', {}, 'Next reading early. '), whyEarly),
        cuff && hasVerdict(chair, cuff) && h('p', {}, verdictTag(cuff), ' ', cuff.reason),
        cuff && readingButtons(unit, chair, cuff));
}

/**
 * What is known of the machine and of the patient's weight, each as a phrase.
 * @param {Chair} chair
 */
function fluidDetails({ features, facts }) {
    /** @type {[label: string, value: number | null | undefined, unit: string, digits?: number][]} */
    const details = [
        ['Rate', features.uf_rate_ml_h, 'mL/h'],
        ['For the weight', features.uf_rate_ml_kg_h, 'mL/kg/h', 1],
        ['Blood volume', features.blood_volume_percent, '%', 1],
        ['Blood flow', features.machine_flow_ml_min, 'mL/min'],
        ['Weight before', facts.treatment?.weight_kg, 'kg', 1],
        ['Target weight', facts.treatment?.target_weight_kg, 'kg', 1],
    ];
    return h('dl', { class: 'details' }, details.map(([label, value, unit, digits]) =>
        value != null && h('div', {}, h('dt', {}, label), h('dd', {}, `${fixed(value, digits)} ${unit}`))));
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 */
function fluidCard(unit, chair) {
    const fluid = fluidOf(chair);
    const onclick = () => new Nursing(unit, chair).correctTreatment();
    const button = h('button', { type: 'button', onclick }, 'Weights and fluid');
    return card('Fluid removed',
        fluid ? headline(fluid.removed, fluid.ofGoal) : h('p', { class: 'empty' }, 'No machine or nurse has given it.'),
        fluid?.isFast && h('p', { class: 'trouble' }, `The rate is ${HIGH_RATE_ML_KG_H} mL/kg/h or more.`),
        fluidDetails(chair),
        account.is('nurse') && h('div', { class: 'overrule' }, button));
}

/** @param {Chair} chair */
function sensorCard(chair) {
    const { features } = chair;
    const { label, value, isEstimate } = continuousPressureOf(chair);
    const { sbp_estimate_lower_mmhg: lowerMmHg, sbp_estimate_upper_mmhg: upperMmHg } = features;
    const bounds = isEstimate && lowerMmHg != null && h('small', {}, `${fixed(lowerMmHg)} to ${fixed(upperMmHg)}`);
    const hasLine = chair.hasChannel('arterial_line') || chair.hasChannel('venous_line');
    const signs = !chair.isStale && features.sensor_signs;
    return card('From the sensors',
        h('dl', { class: 'sensed' },
            valueRow([label, ' ', bounds], value, 'mmHg', isEstimate && 'estimate'),
            valueRow('Heart rate', fixed(features.heart_rate_bpm), '/min'),
            hasLine && valueRow('Pump flow', fixed(features.flow_ml_min), 'mL/min')),
        signs && h('p', {}, signs));
}

/** @param {Chair} chair */
function riskReason(chair) {
    if (chair.isStale) return 'The present risk is unknown.';
    if (cuffOf(chair).isLow) return ALREADY_LOW;
    if (featuresPredateReading(chair)) return 'It is being worked out from the new reading.';
    return chair.features.cuff_risk_reason ?? 'It needs a cuff reading.';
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
const riskCard = chair => card('Risk',
    headline(riskOf(chair), 'of going under the limit within 75 min of the last reading'),
    h('p', {}, riskReason(chair)),
    earlierLows(chair));

/**
 * A study hides all but a pressure that is really measured.
 * @param {Chair} chair
 */
const showsSensors = chair => chair.isBlinded ? !continuousPressureOf(chair).isEstimate : !chair.isCuffOnly;

/** @type {(unit: Unit, chair: Chair) => Child} */
export const vitalCards = (unit, chair) => [
    cuffCard(unit, chair),
    fluidCard(unit, chair),
    showsSensors(chair) && sensorCard(chair),
    riskCard(chair),
];
