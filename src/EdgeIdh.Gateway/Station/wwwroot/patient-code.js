// A wrong code brings in another patient's history, so a doubtful one is questioned before it is saved.
import { apiUrl, request } from './api.js';

/** @import { Chair } from './chair.js' */
/** @import { Field } from './fields.js' */
/** @import { Choice, Question } from './form.js' */
/** @import { Unit } from './unit.js' */

/** @type {Field} */
export const PATIENT_CODE = {
    name: 'patient_code',
    label: 'Patient code',
    hint: 'A code, never a name. It brings in the patient’s earlier sessions.',
    longest: 64,
};

/** A store that is slow or down must not keep a session from starting. */
const LONGEST_LOOKUP_MS = 2000;

/**
 * What is left of a code without its case, spaces and punctuation.
 * @param {string | null | undefined} code
 */
const likenessOf = code => code?.toLowerCase().replace(/[-_. ]/g, '');

/**
 * Questions a code that is in session at another chair.
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {string | undefined} code
 * @returns {Question | null}
 */
export function questionSeat(unit, chair, code) {
    const itself = unit.follow(chair);
    const others = unit.chairs.filter(other => other !== itself && other.view.unit === chair.view.unit);
    const taken = code != null && others.find(other => likenessOf(other.facts.patient_code) === likenessOf(code));
    if (!taken) return null;

    return {
        text: `${taken.facts.patient_code} is in session at ${taken.name} already. Check the code.`,
        answers: [[`Use ${code} here`]],
    };
}

/**
 * Questions no code, and a new one that looks like a known one.
 * @param {string} unitId
 * @param {string | undefined} code
 * @returns {Promise<Question | null>}
 */
export async function questionCode(unitId, code) {
    if (code == null) {
        return {
            text: 'There is no patient code, so this session will be in nobody’s history.',
            answers: [['Go on without a code']],
        };
    }

    const known = await codesLike(unitId, code);
    if (known.length === 0 || known.includes(code)) return null;

    /** @type {Choice[]} */
    const corrections = known.map(patient_code => [`Use ${patient_code}`, { patient_code }]);
    return {
        text: `${code} has no earlier session, but ${known.join(' and ')} ${known.length > 1 ? 'have' : 'has'}.`,
        answers: [...corrections, [`Keep ${code}`]],
    };
}

/**
 * @param {string} unitId
 * @param {string} code
 * @returns {Promise<string[]>}
 */
async function codesLike(unitId, code) {
    const url = apiUrl(`units/${encodeURIComponent(unitId)}/patient/alike`, { code });
    const lookup = request(url).then(page => page.items, () => []);
    const givingUp = new Promise(resolve => setTimeout(resolve, LONGEST_LOOKUP_MS, []));
    return Promise.race([lookup, givingUp]);
}
