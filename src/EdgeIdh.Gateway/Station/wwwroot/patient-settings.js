// What a patient keeps from one session to the next: their own limit, access and target weight.
import { apiUrl, request, unitPath } from './api.js';
import { ACCESS, LIMIT, TARGET_WEIGHT } from './care-fields.js';
import { openForm } from './form.js';
import { findPatient, PATIENT_CODE, questionAlike } from './patient-code.js';

/** @import { Field } from './fields.js' */
/** @import { Payload } from './shared/words.js' */

const APPLIES = 'They apply to each of this patient’s sessions, also one that is open now, '
    + 'unless that session was given its own.';

/** @type {(patient: Payload) => Field[]} */
const fieldsOf = patient => [
    { ...LIMIT, name: 'limit_mmhg', label: 'Own limit', hint: 'mmHg; empty for the usual', value: patient.limit_mmhg },
    { ...TARGET_WEIGHT, value: patient.target_weight_kg },
    { ...ACCESS, value: patient.access ?? 'unknown' },
];

/** @type {(unitId: string, code: string, settings: Payload) => Promise<unknown>} */
function save(unitId, code, { limit_mmhg, access, target_weight_kg }) {
    const settings = { limit_mmhg, access: access === 'unknown' ? null : access, target_weight_kg };
    return request(apiUrl(`${unitPath(unitId)}/patient/settings`, { code }), 'PUT', settings);
}

/** @type {(unitId: string, patient: Payload, saved: () => void) => void} */
export function editPatient(unitId, patient, saved) {
    openForm({
        title: 'Limit, access and target weight',
        subject: patient.patient_code,
        text: APPLIES,
        fields: fieldsOf(patient),
        buttons: [['Save']],
        submit: async values => {
            await save(unitId, patient.patient_code, values);
            saved();
            return `${patient.patient_code}: saved.`;
        },
    });
}

/** @type {(unitId: string, saved: () => void) => void} */
export function addPatient(unitId, saved) {
    openForm({
        title: 'Add a patient',
        subject: unitId,
        fields: [{ ...PATIENT_CODE, hint: 'A code, never a name.', required: true }, ...fieldsOf({})],
        buttons: [['Add']],
        question: values => questionAlike(unitId, values.patient_code),
        submit: async ({ patient_code: code, ...settings }) => {
            if (await findPatient(unitId, code)) throw new Error(`${code} is in the list already.`);

            await save(unitId, code, settings);
            saved();
            return `${code} added.`;
        },
    });
}

/**
 * Keeps for next time the access and the target weight that a session was started with. One left empty clears nothing.
 * @param {string} unitId
 * @param {Payload} start The command's members.
 */
export async function keepFromStart(unitId, { patient_code: code, access, target_weight_kg }) {
    const entries = Object.entries({ access, target_weight_kg });
    const given = entries.filter(([, value]) => value != null && value !== 'unknown');
    if (code == null || given.length === 0) return;

    const patient = await findPatient(unitId, code) ?? {};
    const isChanged = given.some(([name, value]) => patient[name] !== value);
    if (isChanged) await save(unitId, code, { ...patient, ...Object.fromEntries(given) });
}
