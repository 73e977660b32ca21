// A wrong code brings in another patient's history, so a doubtful one is questioned before it is saved.

/** @import { Chair } from './chair.js' */
/** @import { Field } from './fields.js' */
/** @import { Question } from './form.js' */
/** @import { Unit } from './unit.js' */

/** @type {Field} */
export const PATIENT_CODE = {
    name: 'patient_code',
    label: 'Patient code',
    hint: 'A code, never a name. It brings in the patient’s earlier sessions.',
    longest: 64,
};

/**
 * What is left of a code without its case, spaces and punctuation.
 * @param {string | null | undefined} code
 */
const likenessOf = code => code?.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/**
 * @param {Unit} unit
 * @param {string | undefined} code
 * @param {Chair} [chair] The chair whose open session is to have the code.
 * @returns {Promise<Question | null>}
 */
export async function questionCode(unit, code, chair) {
    if (code == null) {
        return {
            text: 'There is no patient code, so this session will be in nobody’s history.',
            answers: [['Go on without a code']],
        };
    }

    const elsewhere = chair && unit.chairs.find(other =>
        other.key !== chair.key && likenessOf(other.facts.patient_code) === likenessOf(code));
    if (!elsewhere) return null;

    return {
        text: `${elsewhere.facts.patient_code} is in session at ${unit.nameOf(elsewhere)} already. Check the code.`,
        answers: [[`Use ${code} here too`]],
    };
}
