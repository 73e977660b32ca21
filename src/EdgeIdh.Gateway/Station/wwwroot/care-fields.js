// What a nurse enters about a patient, under the names that the commands give it.
import { named } from './shared/words.js';

/** @import { Field } from './fields.js' */
/** @import { Payload } from './shared/words.js' */

const ACCESSES = ['fistula', 'graft', 'catheter', 'unknown'];

/** @type {(name: string, label: string, diastolic: string) => Field} */
const systolic = (name, label, diastolic) => ({
    name,
    label,
    hint: 'mmHg',
    range: [30, 300],
    fault: values => values[name] == null && values[diastolic] != null && 'Enter the systolic too.',
});

/** @type {(name: string, label: string, above: string) => Field} */
const diastolicUnder = (name, label, above) => ({
    name,
    label,
    hint: 'mmHg, optional',
    range: [1, 299],
    fault: values => values[name] >= values[above] && 'It must be under the systolic.',
});

/** @type {(name: string, label: string) => Field} */
const weight = (name, label) => ({ name, label, hint: 'kg, optional', range: [2, 400], decimal: true });

/** @type {(name: string, label: string) => Field} */
const fluid = (name, label) => ({
    name,
    label,
    hint: 'mL, if no machine gives it',
    range: [0, 15_000],
    fault: values => values[name] > 0 && values[name] < 10 && 'Enter millilitres, not litres.',
});

export const SYSTOLIC = systolic('systolic_mmhg', 'Systolic', 'diastolic_mmhg');
export const DIASTOLIC = diastolicUnder('diastolic_mmhg', 'Diastolic', 'systolic_mmhg');
export const STANDING = [
    systolic('standing_systolic_mmhg', 'Standing systolic', 'standing_diastolic_mmhg'),
    diastolicUnder('standing_diastolic_mmhg', 'Standing diastolic', 'standing_systolic_mmhg'),
];

export const WEIGHT_BEFORE = weight('weight_kg', 'Weight before');
export const TARGET_WEIGHT = weight('target_weight_kg', 'Target weight');
export const WEIGHT_AFTER = weight('weight_after_kg', 'Weight after');
export const FLUID_GOAL = fluid('uf_goal_ml', 'Fluid goal');
export const FLUID_REMOVED = fluid('uf_removed_ml', 'Fluid removed');

/** @type {Field} */
export const PULSE = { name: 'pulse_bpm', label: 'Pulse', hint: '/min, optional', range: [10, 300] };

/** @type {Field} */
export const TAKEN_AT = { name: 'time', label: 'Taken at', hint: 'Only if it was earlier', timeOfDay: true };

/** @type {Field} */
export const LIMIT = { name: 'systolic_mmhg', label: 'Limit', hint: 'mmHg, 60 to 160', range: [60, 160] };

/** @type {Field} */
export const ACCESS = { name: 'access', label: 'Access', choices: ACCESSES.map(access => [access, named(access)]) };

/** @type {Field} */
export const VOLUME = { name: 'volume_ml', label: 'Volume', hint: 'mL, optional', range: [0, 5000] };

/** @type {Field} */
export const NOTE = { name: 'note', label: 'Note', hint: 'Optional. No names.', longest: 1000 };

/**
 * All of a session's weights and fluid, as they stand.
 * @param {Payload | null | undefined} entered
 */
export function treatment(entered) {
    const all = [WEIGHT_BEFORE, TARGET_WEIGHT, FLUID_GOAL, FLUID_REMOVED, ...STANDING, WEIGHT_AFTER];
    return all.map(field => ({ ...field, value: entered?.[field.name] }));
}

/**
 * The moment nearest to now that has a time of day, so that one from before midnight is yesterday's.
 * @param {string} timeOfDay
 */
export function momentOf(timeOfDay) {
    const [hours, minutes] = timeOfDay.split(':').map(Number);
    const moment = new Date();
    moment.setHours(hours, minutes, 0, 0);
    const aheadH = (moment.getTime() - Date.now()) / 3_600_000;
    moment.setDate(moment.getDate() - Math.round(aheadH / 24));
    return moment.toISOString();
}
