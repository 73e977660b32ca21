import { account } from '../account.js';
import { dayInWords } from '../calendar.js';
import { icon } from '../icons.js';
import { addPatient } from '../patient-settings.js';
import { h, table } from '../shared/dom.js';
import { fixed, named, UNKNOWN } from '../shared/words.js';
import { counted, FALL } from './figures.js';
import { patientTags } from './patients/tags.js';
import { RecordsPage } from './records.js';
import { mmHg, patientLink } from './session-cells.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */
/** @import { Found } from './records.js' */

/** @param {Payload} patient */
function fallsCell({ recent_sessions: sessions, recent_falls: falls, frequent }) {
    if (!sessions) return UNKNOWN;

    const count = h(falls > 0 ? 'b' : 'span', {}, `${falls} of ${sessions}`);
    return [count, frequent && [' ', h('span', { class: 'tag elevated' }, 'Falls often')]];
}

/** @param {Payload} patient */
function lowsCell({ recent }) {
    /** @param {Payload} session */
    const item = ({ date, lowest_mmhg, nadir90 }) => h('li', { class: nadir90 && 'under', title: dayInWords(date) },
        nadir90 && h('span', { class: 'unseen' }, 'A fall: '), mmHg(lowest_mmhg));
    return recent.length > 0 && h('ol', { class: 'lows' }, recent.map(item));
}

/** @type {(unit: Unit, patients: Payload[], found: Found) => Child} */
function patientTable(unit, patients, { unitId }) {
    /** @param {Payload} patient */
    const codeCell = patient => [patientLink(unitId, patient.patient_code), patientTags(unit, unitId, patient)];
    return table('Patients', patients, [
        ['Patient code', codeCell],
        ['Recent falls', fallsCell],
        ['Lowest systolic of each recent session, latest last', lowsCell, 'whole'],
        ['Last session', patient => patient.last_session ? dayInWords(patient.last_session) : 'None yet'],
        ['Own limit', patient => patient.limit_mmhg, 'number'],
        ['Access', patient => patient.access && named(patient.access), 'minor'],
        ['Target, kg', ({ target_weight_kg: kg }) => kg != null && fixed(kg, 1), 'number minor'],
    ], patient => ({ 'data-key': patient.patient_code }));
}

/** @type {(found: Found) => Child} */
function toolbar({ unitId, total = 0, reload }) {
    const onclick = () => addPatient(unitId, reload);
    return h('div', { class: 'toolbar' },
        h('p', {},
            h('b', {}, counted(total, 'patient')), ` in ${unitId}`,
            total > 0 && h('small', {}, `A fall is ${FALL}. Recent means the last ten sessions.`)),
        account.is('nurse') && h('button', { type: 'button', onclick }, icon('add'), 'Add a patient'));
}

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export function patientsPage(unit, _, query) {
    if (!query.has('order')) query.set('order', 'falls');
    return new RecordsPage(unit, query, {
        title: 'Patients',
        route: 'patients',
        path: 'patients',
        isOfUnit: true,
        filters: ['unit', 'search', 'order'],
        above: toolbar,
        show: (patients, found) => patientTable(unit, patients, found),
        none: 'A patient is listed once a session has been started with their code, or they have been added here.',
        more: 'Show more',
    });
}
