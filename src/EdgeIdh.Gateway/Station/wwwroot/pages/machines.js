// The dialysis machines that the gateway hears, and the chair of each.
import { account } from '../account.js';
import { apiUrl, messageOf, request } from '../api.js';
import { openForm } from '../form.js';
import { redraw } from '../redraw.js';
import { h, patch, table } from '../shared/dom.js';
import { dateAndTime, duration, fixed } from '../shared/words.js';

/** @import { Field } from '../fields.js' */
/** @import { FleetReview } from './fleet-review.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Unit } from '../unit.js' */

const REFRESHED_MS = 3000;
const CLOCK_NOTED_FROM_S = 120;
const SILENCE_NOTED_FROM_S = 5 * 60;
const PROTOCOLS = new Map([['pcd01', 'PCD-01'], ['k2', 'K2, polled'], ['k1', 'K1, polled']]);

/** @type {Field} */
const SOURCE = {
    name: 'source',
    label: 'Machine',
    hint: 'The name that it sends under, or k2://HOST:PORT or k1://HOST:PORT to poll it.',
    required: true,
};

/** @param {string} time */
const timeOf = time => dateAndTime(time, { dateStyle: 'medium', timeStyle: 'medium' });

/** @param {Payload | null} problem */
const problemNote = problem => problem && h('p', { class: 'empty' }, `${timeOf(problem.time)}: ${problem.text}`);

/** @param {Payload} machine */
const countCell = ({ messages, skipped }) => [fixed(messages), h('small', {}, `${skipped} skipped`)];

/**
 * A problem that is no longer a concern stays in view, with its time.
 * @param {Payload} machine
 * @param {string[]} concerns
 */
function troubleCell({ clock_behind_s: behindS, last_heard: lastHeard, problem }, concerns) {
    const silentS = lastHeard ? (Date.now() - Date.parse(lastHeard)) / 1000 : 0;
    const clock = Math.abs(behindS) >= CLOCK_NOTED_FROM_S
        && `Its clock is ${duration(Math.abs(behindS))} ${behindS > 0 ? 'slow' : 'fast'}, which is allowed for.`;
    return [
        silentS >= SILENCE_NOTED_FROM_S && h('p', {}, `It has been silent for ${duration(silentS)}.`),
        clock && h('p', {}, clock),
        concerns.map(text => h('p', { class: 'trouble' }, text)),
        !concerns.includes(problem?.text) && problemNote(problem),
    ];
}

/** @type {(text: string, label: string, onclick: () => void) => HTMLElement} */
const linkButton = (text, label, onclick) =>
    h('button', { type: 'button', class: 'link', 'aria-label': `${text}: ${label}`, onclick }, text);

export class Machines {
    #unit;
    #review;
    #results = h('div', { class: 'card results' });
    #heading = h('div', { class: 'records-heading' });
    #dueMs = 0;
    /** @type {Payload | null} */
    #answer = null;
    #failure = '';
    element = h('section', { class: 'stack', 'aria-label': 'Dialysis machines' }, this.#heading, this.#results);

    /**
     * @param {Unit} unit
     * @param {FleetReview} review
     */
    constructor(unit, review) {
        this.#unit = unit;
        this.#review = review;
    }

    draw() {
        const add = h('button', { type: 'button', onclick: () => this.#askToAssign(null) }, 'Add a machine');
        patch(this.#heading, h('h2', {}, 'Dialysis machines'), account.is('technician') && add);
        patch(this.#results, this.#answer ? this.#list(this.#answer) : h('p', { class: 'blank' }, this.#failure));
        if (performance.now() >= this.#dueMs) void this.#load();
    }

    async #load() {
        this.#dueMs = performance.now() + REFRESHED_MS;
        try {
            this.#answer = await request(apiUrl('machines'));
        } catch (error) {
            this.#answer = null;
            this.#failure = messageOf(error);
        }
        redraw();
    }

    #showChange() {
        return Promise.all([this.#load(), this.#review.refreshNow()]);
    }

    /** @param {Payload} list */
    #list({ items, listening, problem }) {
        const unitId = this.#unit.id;
        /** @type {Payload[]} */
        const machines = items.filter((/** @type {Payload} */ each) => !unitId || (each.unit ?? unitId) === unitId);
        const port = listening ? `PCD-01 is taken at ${listening}.` : 'PCD-01 is off: --machine-listen turns it on.';
        return [
            machines.length > 0 && table('Machines', machines, [
                ['Machine', machine => [machine.source, h('small', {}, PROTOCOLS.get(machine.protocol))], 'whole'],
                ['Chair', machine => this.#chairCell(machine)],
                ['Last heard', machine => machine.last_heard ? timeOf(machine.last_heard) : 'Not yet'],
                ['Messages', countCell, 'number'],
                ['To see to', machine => troubleCell(machine, this.#review.concernsOfMachine(machine.source)), 'wide'],
                ['Change', machine => this.#changeCell(machine)],
            ], machine => ({ 'data-key': machine.source })),
            h('div', { class: 'footnote' }, h('p', { class: 'empty' }, port), problemNote(problem)),
        ];
    }

    /** @param {Payload} machine */
    #chairCell(machine) {
        if (machine.chair == null) return 'None';
        return [this.#unit.nameIn(machine), machine.from_settings && h('small', {}, 'From the settings')];
    }

    /** @param {Payload} machine */
    #changeCell(machine) {
        if (machine.from_settings || !account.is('technician')) return null;

        const verb = machine.chair == null ? 'Give a chair' : 'Move';
        return [
            linkButton(verb, machine.source, () => this.#askToAssign(machine)),
            linkButton('Remove', machine.source, () => this.#askToRemove(machine)),
        ];
    }

    /** @param {Payload | null} machine Null for one that has not been heard. */
    #askToAssign(machine) {
        const ids = new Map(this.#unit.chairs.map(chair => [chair.id, this.#unit.nameIn(chair.view)]));

        // No chair is chosen beforehand: a wrong one would put one patient's readings under another.
        /** @type {Field} */
        const chairField = { name: 'place', label: 'Chair', required: true, options: [['', 'Choose…'], ...ids] };
        openForm({
            title: machine ? 'Give this machine its chair' : 'Add a machine',
            subject: machine?.source ?? '',
            text: 'Its readings will count for whoever is in that chair. Check at the machine itself.',
            fields: machine ? [chairField] : [SOURCE, chairField],
            buttons: [['Save']],
            submit: async ({ place, source = machine?.source }) => {
                const [unit, chair] = place.split('/');
                await request(apiUrl('machines/assignment'), 'PUT', { source, unit, chair });
                await this.#showChange();
                return `${source} is at ${ids.get(place)}.`;
            },
        });
    }

    /** @param {Payload} machine */
    #askToRemove({ source }) {
        openForm({
            title: 'Remove this machine?',
            subject: source,
            text: 'Its readings will reach no chair, and raise no alarm.',
            buttons: [['Remove']],
            submit: async () => {
                await request(apiUrl('machines/assignment', { source }), 'DELETE');
                await this.#showChange();
                return `${source} was removed.`;
            },
        });
    }
}
