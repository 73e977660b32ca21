import { account } from '../account.js';
import { apiUrl, request, sessionPath } from '../api.js';
import { treatment } from '../care-fields.js';
import { describeFailure } from '../commands.js';
import { openForm } from '../form.js';
import { icon } from '../icons.js';
import { PATIENT_CODE, questionCode } from '../patient-code.js';
import { offerPatients } from '../patient-picker.js';
import { h, table } from '../shared/dom.js';
import { dateAndTime, duration, named, UNKNOWN } from '../shared/words.js';
import { showFailure } from '../toast.js';
import { RecordsPage } from './records.js';
import { patientLink, PRESSURES, reportLink } from './session-cells.js';

/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

/** Longer than any dialysis, so it may hold more than one patient. */
const LONG_SESSION_H = 12;

/** @param {Payload} session */
const startOf = session => session.started ? dateAndTime(session.started) : UNKNOWN;

/**
 * @param {Unit} unit
 * @param {Payload} session
 * @param {() => void} corrected
 */
function correctPatient(unit, session, corrected) {
    const hint = 'The session moves to that patient’s history.';
    openForm({
        title: 'Correct the patient code',
        subject: `${unit.nameIn(session)} · ${startOf(session)}`,
        fields: [{ ...PATIENT_CODE, hint, value: session.patient_code }],
        buttons: [['Save']],
        opened: form => offerPatients(form, session.unit),
        question: values => questionCode(session.unit, values.patient_code),
        submit: async ({ patient_code = null }) => {
            await request(apiUrl(`${sessionPath(session)}/patient`), 'PUT', { patient_code });
            corrected();
            return 'Patient code corrected.';
        },
    });
}

/**
 * @param {Unit} unit
 * @param {Payload} session
 * @param {() => void} [corrected]
 */
function patientCell(unit, session, corrected) {
    const code = patientLink(session.unit, session.patient_code);
    if (!corrected || !session.ended || !account.is('nurse')) return code;

    const onclick = () => correctPatient(unit, session, corrected);
    const attributes = { type: 'button', class: 'link edit', 'aria-label': 'Correct the patient code', onclick };
    return [code, h('button', attributes, icon('note'))];
}

/**
 * A weight or a standing pressure is often taken once the session has ended.
 * @param {Unit} unit
 * @param {Payload} session
 */
async function amendTreatment(unit, session) {
    const url = apiUrl(`${sessionPath(session)}/treatment`);
    const entered = await request(url);
    openForm({
        title: 'Weights and fluid',
        subject: [unit.nameIn(session), session.patient_code, startOf(session)].filter(Boolean).join(' · '),
        fields: treatment(entered),
        buttons: [['Save']],
        submit: async values => {
            await request(url, 'POST', values);
            return 'Weights and fluid saved.';
        },
    });
}

/**
 * @param {Unit} unit
 * @param {Payload} session
 */
function treatmentCell(unit, session) {
    if (!session.ended || !account.is('nurse')) return null;

    const onclick = () => amendTreatment(unit, session).catch(error => showFailure(describeFailure(error)));
    return h('button', { type: 'button', class: 'link', onclick }, 'Weights and fluid');
}

/** @param {Payload} session */
function notesCell(session) {
    const notes = [
        !session.ended && 'Not ended',
        session.ended && !session.complete && 'Incomplete',
        session.duration_s > LONG_SESSION_H * 3600 && `Over ${LONG_SESSION_H} h`,
        session.source_kind === 'simulated' && 'Simulated',
    ];
    return notes.filter(Boolean).map(note => [h('span', { class: 'tag' }, note), ' ']);
}

/** Empty until the chair's recording has arrived. @param {Payload} session */
const recordingCell = session =>
    session.recording && h('a', { href: apiUrl(`${sessionPath(session)}/recording`), download: '' }, 'Download');

/**
 * @param {Unit} unit
 * @param {Payload[]} sessions
 * @param {() => void} [corrected] Called once a patient code has been corrected. Without it, none can be.
 */
export const sessionTable = (unit, sessions, corrected) => table('Sessions', sessions, [
    ['Started', session => h('b', {}, startOf(session))],
    ['Chair', session => unit.nameIn(session)],
    ['Patient code', session => patientCell(unit, session, corrected)],
    PRESSURES,
    ['Access', session => named(session.access), 'minor'],
    ['Length', session => duration(session.duration_s ?? 0), 'number'],
    ['Notes', notesCell],
    ['Amend', session => treatmentCell(unit, session)],
    ['Recording', recordingCell, 'minor'],
    ['Report', reportLink, 'number'],
], session => ({ 'data-key': sessionPath(session) }));

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export const historyPage = (unit, _, query) => new RecordsPage(unit, query, {
    title: 'History',
    route: 'history',
    path: 'sessions',
    filters: ['day', 'chair', 'patient_code'],
    show: (sessions, { reload }) => sessionTable(unit, sessions, reload),
});
