// A unit's blinded study: how far it has come against its plan, and its start and end.
import { account } from '../account.js';
import { apiUrl, messageOf, request, RequestError } from '../api.js';
import { openForm } from '../form.js';
import { redraw } from '../redraw.js';
import { h, patch, table } from '../shared/dom.js';
import { dateAndTime, duration, fixed, UNKNOWN } from '../shared/words.js';

/** @import { Field } from '../fields.js' */
/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

const REFRESHED_MS = 10_000;
const WHAT_IT_DOES = 'Every session that starts in a study hides its sensors and the estimate, which then give no '
    + 'warning. Readings are due at fixed times. A low reading still raises the red alarm.';

/** @type {(name: string, label: string, value: number) => Field} */
const countField = (name, label, value) => ({ name, label, value, range: [1, 1_000_000], required: true });

/** @type {Field[]} */
const PLAN_FIELDS = [
    { name: 'minutes', label: 'Minutes between readings', value: 15, range: [5, 60], required: true },
    countField('planned_patients', 'Patients planned', 60),
    countField('planned_sessions', 'Sessions planned', 1500),
    countField('planned_falls', 'Falls planned', 100),
];

/** @param {number | null} share */
const percent = share => share == null ? UNKNOWN : `${fixed(share)}%`;

/** @type {[title: string, text: (tally: Payload) => string][]} */
const MEASURES = [
    ['Patients', tally => fixed(tally.patients)],
    ['Sessions', tally => fixed(tally.sessions)],
    ['Falls', tally => fixed(tally.falls)],
    ['Patients who fell', tally => fixed(tally.patients_with_falls)],
    ['Time with a usable ring', tally => percent(tally.usable_ring_percent)],
    ['Time with a usable PPG', tally => percent(tally.usable_ppg_percent)],
    ['Recordings received', tally => `${tally.recordings} of ${tally.sessions}`],
    ['Not counted: still open', tally => fixed(tally.open)],
    ['Not counted: only partly blinded', tally => fixed(tally.partly_blinded)],
    ['Not counted: no patient code', tally => fixed(tally.without_code)],
];

/** @type {(title: string, done: number, planned: number) => Child} */
const goal = (title, done, planned) => h('div', { class: 'card goal' },
    h('h3', {}, title),
    h('p', {}, h('b', {}, fixed(done)), ` of ${fixed(planned)}`),
    h('progress', { max: planned, value: Math.min(done, planned), 'aria-label': title }));

/** @param {Payload} study */
const goals = ({ real, planned }) => h('div', { class: 'goals' },
    goal('Patients', real.patients, planned.patients),
    goal('Sessions', real.sessions, planned.sessions),
    goal('Falls', real.falls, planned.falls));

/** @param {Payload} study */
const measures = ({ real, simulated }) => h('div', { class: 'card' }, table('Progress in detail', MEASURES, [
    ['So far', ([title]) => title, 'whole'],
    ['Real', ([, text]) => text(real), 'number'],
    ['Simulated', ([, text]) => text(simulated), 'number'],
]));

/** @param {Payload} study */
function standing({ started, ended, reading_every_s: everyS }) {
    const span = ended ? `Ran from ${dateAndTime(started)} to ${dateAndTime(ended)}` : `Since ${dateAndTime(started)}`;
    return `${span}, with a reading every ${duration(everyS)}.`;
}

/** The study of one unit. */
class StudySection {
    #unit;
    #unitId;
    #url;
    #dueMs = 0;
    /** @type {Payload | null} */
    #study = null;
    #whyNone = 'Asking the gateway…';
    #isKnown = false;

    /**
     * @param {Unit} unit
     * @param {string} unitId
     */
    constructor(unit, unitId) {
        this.#unit = unit;
        this.#unitId = unitId;
        this.#url = apiUrl(`units/${encodeURIComponent(unitId)}/study`);
    }

    get #isRunning() {
        return this.#study != null && this.#study.ended == null;
    }

    draw() {
        if (performance.now() >= this.#dueMs) void this.#load();
        const study = this.#study;
        return h('section', { class: 'stack study', 'data-key': this.#unitId },
            h('div', { class: 'records-heading' },
                h('h2', {}, this.#unitId),
                study && h('p', { class: 'empty' }, standing(study)),
                this.#isKnown && account.is('admin') && this.#button()),
            this.#isRunning && this.#unblindedChairs(),
            study ? [goals(study), measures(study)] : h('p', { class: 'card blank' }, this.#whyNone));
    }

    async #load() {
        this.#dueMs = performance.now() + REFRESHED_MS;
        try {
            this.#study = await request(this.#url);
            this.#isKnown = true;
        } catch (error) {
            this.#study = null;
            this.#isKnown = error instanceof RequestError && error.status === 404;
            this.#whyNone = this.#isKnown ? 'This unit has had no study.' : messageOf(error);
        }
        redraw();
    }

    #button() {
        const onclick = () => this.#isRunning ? this.#askToEnd() : this.#askToStart();
        return h('button', { type: 'button', onclick }, this.#isRunning ? 'End the study' : 'Start a study');
    }

    #unblindedChairs() {
        const names = this.#unit.chairs
            .filter(chair => chair.view.unit === this.#unitId && chair.session != null && !chair.isBlinded)
            .map(chair => chair.name);
        const why = 'The session began before the study, or the chair needs an update.';
        return names.length > 0 && h('p', { class: 'trouble' }, `Not blinded: ${names.join(', ')}. ${why}`);
    }

    #askToStart() {
        openForm({
            title: 'Start a study',
            subject: this.#unitId,
            text: `${WHAT_IT_DOES} Sessions that are open now finish as they are. The plan cannot be changed later.`,
            fields: PLAN_FIELDS,
            buttons: [['Start']],
            submit: async ({ minutes, ...planned }) => {
                this.#study = await request(this.#url, 'PUT', { reading_every_s: 60 * minutes, ...planned });
                return `The study in ${this.#unitId} has started.`;
            },
        });
    }

    #askToEnd() {
        openForm({
            title: 'End this study?',
            subject: this.#unitId,
            text: 'Every chair shows its sensors again at once. Sessions that are open now will not count. '
                + 'The study cannot be taken up again.',
            buttons: [['End the study']],
            submit: async () => {
                this.#study = await request(this.#url, 'DELETE');
                return `The study in ${this.#unitId} has ended.`;
            },
        });
    }
}

/** @type {(unit: Unit) => Page} */
export function studyPage(unit) {
    /** @type {Map<string, StudySection>} */
    const sections = new Map();
    const body = h('div', { class: 'stack' });

    function draw() {
        for (const id of unit.id ? [unit.id] : unit.chairs.map(chair => chair.view.unit)) {
            if (!sections.has(id)) sections.set(id, new StudySection(unit, id));
        }
        const drawn = [...sections.values()].map(section => section.draw());
        patch(body, drawn.length > 0 ? drawn : h('p', { class: 'card blank' }, 'No chair has connected yet.'));
    }

    const heading = h('div', { class: 'records-heading' }, h('h1', {}, 'Study'));
    const about = h('p', { class: 'empty' }, `${WHAT_IT_DOES} Simulated sessions never count towards the plan.`);
    return { title: 'Study', element: h('div', { class: 'records' }, heading, about, body), draw };
}
