// A wrong code brings in another patient's history, so a doubtful one is questioned before it is saved.
import { apiUrl, request, unitPath } from './api.js';

/** @import { Chair } from './chair.js' */
/** @import { Field } from './fields.js' */
/** @import { Choice, Question } from './form.js' */
/** @import { Payload } from './shared/words.js' */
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

const MOST_CODES_OFFERED = 30;
const MOST_CODES_COMPARED = 500;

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
 * Questions no code, and a new one.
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

    const isNew = findPatient(unitId, code).then(patient => patient == null);
    const [isSurelyNew, alike] = await Promise.all([soonOr(false, isNew), questionAlike(unitId, code)]);
    if (!isSurelyNew) return null;

    return alike ?? {
        text: `${code} is a new code. Is this the patient’s first session here?`,
        answers: [['Yes, a new patient']],
    };
}

/**
 * Questions a new code that looks like a known one.
 * @param {string} unitId
 * @param {string} code
 * @returns {Promise<Question | null>}
 */
export async function questionAlike(unitId, code) {
    const patients = await soonOr([], searchPatients(unitId, code, MOST_CODES_COMPARED));
    const known = patients.map(patient => patient.patient_code).filter(each => likenessOf(each) === likenessOf(code));
    if (known.length === 0 || known.includes(code)) return null;

    /** @type {Choice[]} */
    const corrections = known.map(patient_code => [`Use ${patient_code}`, { patient_code }]);
    return {
        text: `${code} is a new code, but ${known.join(' and ')} ${known.length > 1 ? 'are' : 'is'} known.`,
        answers: [...corrections, [`Keep ${code} as a new patient`]],
    };
}

/**
 * The patients whose codes hold a text, whatever its case and punctuation. The one with that very code comes first.
 * @type {(unitId: string, search: string, limit?: number) => Promise<Payload[]>}
 */
export async function searchPatients(unitId, search, limit = MOST_CODES_OFFERED) {
    const page = await request(apiUrl(`${unitPath(unitId)}/patients`, { search, limit }));
    return page.items;
}

/** @type {(unitId: string, code: string) => Promise<Payload | undefined>} */
export async function findPatient(unitId, code) {
    const patients = await searchPatients(unitId, code, 1);
    return patients.find(patient => patient.patient_code === code);
}

/** @type {<T>(otherwise: T, lookup: Promise<T>) => Promise<T>} */
function soonOr(otherwise, lookup) {
    const givingUp = new Promise(resolve => setTimeout(resolve, LONGEST_LOOKUP_MS, otherwise));
    return Promise.race([lookup.catch(() => otherwise), givingUp]);
}
