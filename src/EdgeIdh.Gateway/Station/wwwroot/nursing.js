// The forms of a nurse's jobs at a chair. Each belongs to the session that was open when she opened it.
import { apiUrl, request, sessionPath } from './api.js';
import * as fields from './care-fields.js';
import { send } from './commands.js';
import { openForm } from './form.js';
import { PATIENT_CODE, questionCode, questionSeat } from './patient-code.js';
import { fillerOf, offerPatients } from './patient-picker.js';
import { keepFromStart } from './patient-settings.js';
import { describe, elapsed, named, pressures } from './shared/words.js';
import { showFailure } from './toast.js';

/** @import { Chair } from './chair.js' */
/** @import { Form } from './form.js' */
/** @import { Payload } from './shared/words.js' */
/** @import { Unit } from './unit.js' */
/**
 * @typedef {object} Job
 * @property {Payload} command The form's values are added to it.
 * @property {(values: Payload) => Payload} [members] Turns the values into the command's members, where they differ.
 * @property {(values: Payload) => Promise<unknown>} [withoutChair] How it is done while the chair is offline.
 * @property {(values: Payload) => void} [afterwards] What else follows once the chair has applied it.
 * @property {(values: Payload) => string} done What to say once the chair has applied it.
 */

const ACTIONS = ['uf_lowered', 'uf_stopped', 'reclined', 'saline', 'other'];
const SYMPTOMS = [
    'cramp', 'nausea', 'vomiting', 'dizziness', 'fainting', 'headache', 'chest_pain', 'breathless', 'other',
];
const PAUSES_S = [120, 60, 30];

export class Nursing {
    #unit;
    #chair;

    /**
     * @param {Unit} unit
     * @param {Chair} chair
     */
    constructor(unit, chair) {
        this.#unit = unit;
        this.#chair = chair;
    }

    start() {
        const unitId = this.#chair.view.unit;
        this.#open({
            title: 'Start a session',
            fields: [
                PATIENT_CODE,
                { ...fields.SYSTOLIC, hint: 'mmHg, before dialysis' },
                fields.DIASTOLIC,
                { ...fields.ACCESS, value: 'unknown' },
                fields.WEIGHT_BEFORE,
                { ...fields.TARGET_WEIGHT, hint: 'kg; kept for next time' },
                fields.FLUID_GOAL,
            ],
            buttons: [['Start']],
            opened: form => offerPatients(form, unitId, fillerOf(form, { access: 'unknown', target_weight_kg: '' })),
            question: values => this.#questionCode(values.patient_code),
            command: { type: 'start' },
            afterwards: values => void keepFromStart(unitId, values).catch(() => showFailure(
                `${this.#chair.name}: the session has started, but its access and target weight were not kept.`)),
            done: () => 'session started.',
        });
    }

    end() {
        const { alarms, view } = this.#chair;
        const effect = alarms.length > 0 ? 'its active alarms are cleared' : 'no alarm can sound';
        const offline = 'The chair is offline and may still have its patient: look before you end it. '
            + 'It is told when it comes back. ';
        this.#open({
            title: 'End the session?',
            text: `${view.online ? '' : offline}Monitoring stops, and ${effect}. A session cannot be opened again.`,
            fields: [{ ...fields.WEIGHT_AFTER, name: 'weight_kg' }, fields.FLUID_REMOVED, ...fields.STANDING],
            buttons: [['End session']],
            command: { type: 'stop' },
            done: () => 'session ended.',
        });
    }

    enterReading() {
        this.#open({
            title: 'Cuff reading',
            fields: [{ ...fields.SYSTOLIC, required: true }, fields.DIASTOLIC, fields.PULSE, fields.TAKEN_AT],
            buttons: [['Save']],
            command: { type: 'cuff' },
            members: values => ({ ...values, time: values.time && fields.momentOf(values.time) }),
            done: values => `reading ${pressures(values)} saved.`,
        });
    }

    /** @param {Payload} cuff */
    mendReading(cuff) {
        this.#open({
            title: `Mend ${pressures(cuff)}`,
            text: 'The right values take its place, at its time. It stays in the record, struck out.',
            fields: [{ ...fields.SYSTOLIC, required: true }, fields.DIASTOLIC, fields.PULSE],
            buttons: [['Save']],
            command: { type: 'cuff', replaces: cuff.reading },
            done: values => `reading ${pressures(cuff)} mended to ${pressures(values)}.`,
        });
    }

    /** @param {Payload} cuff */
    withdrawReading(cuff) {
        const limitNote = 'The limit follows the reading before dialysis, and may change. If it was mistyped, mend it.';
        this.#open({
            title: `Withdraw ${pressures(cuff)}?`,
            text: `Do this only if the reading at ${elapsed(cuff.time_s)} was mistyped or belongs to another chair. `
                + 'It stays in the record, struck out, and no longer counts for alarms. '
                + (cuff.time_s <= 0 ? limitNote : ''),
            buttons: [['Withdraw']],
            command: { type: 'override_cuff', reading: cuff.reading, decision: 'withdraw' },
            done: () => `reading ${pressures(cuff)} withdrawn.`,
        });
    }

    noteAction() {
        this.#open({
            title: 'Note an action',
            text: 'Choosing the action saves it, with any detail that you have given.',
            fields: [fields.VOLUME, fields.NOTE],
            buttons: ACTIONS.map(action => [named(action), { action }]),
            command: { type: 'action' },
            done: values => `“${named(values.action)}” noted.`,
        });
    }

    noteSymptom() {
        this.#open({
            title: 'Note a symptom',
            text: 'Choosing the symptom saves it.',
            fields: [fields.NOTE],
            buttons: SYMPTOMS.map(symptom => [named(symptom), { symptom }]),
            command: { type: 'symptom' },
            done: values => `“${named(values.symptom)}” noted.`,
        });
    }

    /** @param {Payload} note */
    withdrawNote(note) {
        const [title] = describe(note);
        this.#open({
            title: `Withdraw “${title}”?`,
            text: 'It stays in the record, struck out.',
            buttons: [['Withdraw']],
            command: { type: 'withdraw_action', number: note.number },
            done: () => `“${title}” withdrawn.`,
        });
    }

    setLimit() {
        this.#open({
            title: 'Low pressure limit',
            text: 'A measured systolic pressure under it raises the high-priority alarm. It lasts for this session.',
            fields: [{ ...fields.LIMIT, required: true, value: this.#chair.facts.limit_mmhg }],
            buttons: [['Set limit']],
            command: { type: 'limits' },
            done: values => `limit set to ${values.systolic_mmhg} mmHg.`,
        });
    }

    pauseSound() {
        this.#open({
            title: 'Pause the sound',
            text: 'At the chair and at every station. A new or higher alarm ends the pause.',
            buttons: PAUSES_S.map(duration_s => [`${duration_s} s`, { duration_s }]),
            command: { type: 'pause_audio' },
            done: values => `sound paused for ${values.duration_s} s.`,
        });
    }

    correctTreatment() {
        this.#open({
            title: 'Weights and fluid',
            fields: fields.treatment(this.#chair.facts.treatment),
            buttons: [['Save']],
            command: { type: 'correct_treatment' },
            done: () => 'weights and fluid saved.',
        });
    }

    correctPatient() {
        const isUnnamed = this.#chair.isAlarming('identify_patient');
        this.#open({
            title: isUnnamed ? 'Who is in this chair?' : 'Correct the patient code',
            fields: [{ ...PATIENT_CODE, value: this.#chair.facts.patient_code }],
            buttons: [['Save']],
            opened: form => offerPatients(form, this.#chair.view.unit),
            question: values => this.#questionCode(values.patient_code),
            command: { type: 'correct_patient' },
            withoutChair: ({ patient_code = null }) =>
                request(apiUrl(`${sessionPath(this.#chair.view)}/patient`), 'PUT', { patient_code }),
            done: () => 'patient code saved.',
        });
    }

    correctAccess() {
        this.#open({
            title: 'Correct the access',
            fields: [{ ...fields.ACCESS, value: this.#chair.facts.access ?? 'unknown' }],
            buttons: [['Save']],
            command: { type: 'correct_access' },
            done: () => 'access corrected.',
        });
    }

    /** @param {Job & Omit<Form, 'subject' | 'submit'>} job */
    #open({ command, members = values => values, withoutChair, afterwards, done, ...form }) {
        const chair = this.#chair;
        const openedMs = performance.now();
        openForm({
            ...form,
            subject: [this.#unit.nameOf(chair), chair.facts.patient_code].filter(Boolean).join(' · '),
            whyVoid: () => this.#whyVoid(),
            submit: async values => {
                if (withoutChair && !this.#unit.follow(chair)?.view.online) await withoutChair(values);
                else await send(chair, { ...command, ...members(values) }, openedMs);
                afterwards?.(values);
                return `${chair.name}: ${done(values)}`;
            },
        });
    }

    /** @param {string | undefined} code */
    async #questionCode(code) {
        return questionSeat(this.#unit, this.#chair, code) ?? questionCode(this.#chair.view.unit, code);
    }

    #whyVoid() {
        const now = this.#unit.follow(this.#chair);
        if (!now) return 'The chair has gone from the station since this form was opened.';
        if (now.session === this.#chair.session) return false;

        const change = this.#chair.session == null ? 'A session has started' : 'The session has ended';
        return `${change} since this form was opened.`;
    }
}
