import { account } from '../account.js';
import { apiUrl, request, unitPath } from '../api.js';
import { periodInWords } from '../calendar.js';
import { icon } from '../icons.js';
import { printableChart, printButton } from '../paper.js';
import { editPatient } from '../patient-settings.js';
import { factList, h, patch } from '../shared/dom.js';
import { authorOf, dateAndTime, fixed, named } from '../shared/words.js';
import { counted, FALL, FALLS, HIGH_RATE, MISSED_TARGET, valueOf, WITH_SYMPTOM } from './figures.js';
import { sheetLoader, unitIdFor } from './loading.js';
import { pressurePlot, ratePlot, weightAfterPlot, weightPlot } from './patients/plots.js';
import { patientTags } from './patients/tags.js';
import { simulatedNotice } from './quality/sessions.js';
import { SearchForm } from './search-form.js';
import { addressOf, isReal, summaryTable } from './session-cells.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

/** As many as leave the page on one sheet. The style sheet hides the rest on paper. */
const SESSIONS_PRINTED = 6;

const NOT_SET = 'Not set';

/** @param {Payload | undefined} change */
function lastChange(change) {
    if (!change) return null;

    const who = authorOf(change) ? ` by ${change.by}` : '';
    return h('small', {}, `Last changed ${dateAndTime(change.time)}${who}`);
}

/** @type {(unitId: string, record: Payload, reload: () => void) => Child} */
function ownSettings(unitId, { patient, changes }, reload) {
    const facts = [
        ['Own limit', patient.limit_mmhg == null ? NOT_SET : `${patient.limit_mmhg} mmHg`],
        ['Access', patient.access == null ? NOT_SET : named(patient.access)],
        ['Target weight', patient.target_weight_kg == null ? NOT_SET : `${fixed(patient.target_weight_kg, 1)} kg`],
    ];
    const onclick = () => editPatient(unitId, patient, reload);
    return h('section', { class: 'card own', 'aria-label': 'Own settings' },
        factList(facts),
        lastChange(changes[0]),
        account.is('nurse') && h('button', { type: 'button', onclick }, icon('note'), 'Edit'),
        printButton());
}

/** @param {Payload} figures */
const figureRow = figures => h('div', { class: 'figure-cards' },
    [FALLS, WITH_SYMPTOM, HIGH_RATE, MISSED_TARGET].map(figure =>
        h('article', { class: 'card figure-card', 'aria-label': figure.title },
            h('h2', {}, figure.title),
            h('p', { class: 'value' }, valueOf(figure, figures)),
            h('p', { class: 'meaning' }, figure.counts(figures)))));

/** @type {(unitId: string, record: Payload) => Child} */
function sessionsAndPlots(unitId, { patient, sessions, figures }) {
    // As in the figures, a real patient's plots never hold a session that was simulated or replayed.
    const plotted = sessions.filter((/** @type {Payload} */ session) => patient.simulated || isReal(session));
    const isCut = sessions.length > SESSIONS_PRINTED;
    return [
        figureRow(figures),
        h('div', { class: 'card timeline' },
            printableChart(pressurePlot(plotted, patient), 1),
            printableChart(weightPlot(plotted), 1)),
        h('div', { class: 'pair' },
            h('div', { class: 'card' }, printableChart(ratePlot(plotted), 2)),
            h('div', { class: 'card' }, printableChart(weightAfterPlot(plotted, patient), 2))),
        h('div', { class: 'card results' }, summaryTable(unitId, [...sessions].reverse())),
        h('p', { class: 'small-print' },
            isCut && h('span', { class: 'print-only' }, `The table has the latest ${SESSIONS_PRINTED} sessions. `),
            `Pressures are systolic cuff readings. A fall is ${FALL}; the red dashes are at 90.`),
    ];
}

/** @type {(unitId: string, record: Payload, reload: () => void) => Child} */
function sheet(unitId, record, reload) {
    const { patient, sessions } = record;
    return [
        patient.simulated && simulatedNotice(),
        ownSettings(unitId, record, reload),
        h('p', { class: 'scope' },
            h('b', {}, `${unitId}, ${periodInWords(record)}`), `: ${counted(sessions.length, 'session')}`),
        sessions.length > 0
            ? sessionsAndPlots(unitId, record)
            : h('p', { class: 'card blank' }, 'This patient has no session on these days.'),
    ];
}

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export function patientPage(unit, _, query) {
    const code = query.get('code') ?? '';
    const tags = h('p');
    const body = h('div', { class: 'sheet' });
    const loader = sheetLoader(body);
    const form = new SearchForm(unit, query, { route: 'patient', filters: ['from', 'to'], button: 'Show' }, load);
    /** @type {() => Child} */
    let tagsNow = () => null;

    function load() {
        void loader.load(async () => {
            const unitId = await unitIdFor(unit, query);
            const search = { code, from: query.get('from'), to: query.get('to') };
            const record = await request(apiUrl(`${unitPath(unitId)}/patient/record`, search));
            tagsNow = () => [
                record.patient.frequent && h('span', { class: 'tag elevated' }, 'Falls often'),
                patientTags(unit, unitId, { patient_code: code }),
            ];
            return () => {
                form.show('from', record.from);
                form.show('to', record.to);
                patch(tags, tagsNow());
                return sheet(unitId, record, load);
            };
        });
    }

    load();
    const back = addressOf('patients', { unit: query.get('unit') });
    const element = h('div', { class: 'records patient' },
        h('a', { class: 'back screen-only', href: back }, icon('back'), 'Patients'),
        h('div', { class: 'records-heading' }, h('h1', {}, code), tags, form.element),
        body);
    return { title: 'Patient', element, draw: () => patch(tags, tagsNow()) };
}
