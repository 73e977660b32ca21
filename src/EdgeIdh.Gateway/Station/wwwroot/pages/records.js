import { apiUrl, messageOf, request } from '../api.js';
import { h, patch } from '../shared/dom.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Unit } from '../unit.js' */
/**
 * @typedef {object} List
 * @property {string} title
 * @property {string} route The page's own name, under which the address keeps its search.
 * @property {string} path Of the list in the API.
 * @property {(keyof typeof FILTERS)[]} filters
 * @property {(items: Payload[], reload: () => void) => Child} show
 */

const FILTERS = { day: 'Day', chair: 'Chair', patient_code: 'Patient code' };
const PAGE_SIZE = 100;

/**
 * The reader's own day, which a change of the clocks may make longer or shorter.
 * @param {string | null} day
 */
function boundsOf(day) {
    const from = new Date(`${day}T00:00`);
    if (Number.isNaN(from.getTime())) return {};

    const to = new Date(from);
    to.setDate(to.getDate() + 1);
    return { from: from.toISOString(), to: to.toISOString() };
}

/**
 * @param {Unit} unit
 * @param {string | null} chosen It is offered even if that chair has been removed.
 */
function chairOptions(unit, chosen) {
    const names = new Map([['', 'All chairs']]);
    for (const chair of unit.chairs) names.set(chair.id, unit.nameIn(chair.view));
    if (chosen && !names.has(chosen)) names.set(chosen, chosen);
    return [...names].map(([value, name]) =>
        h('option', { value, selected: value === chosen, 'data-key': value }, name));
}

/** A stored list that can be searched, a page at a time. */
export class RecordsPage {
    #unit;
    #query;
    #list;
    #results = h('div', { class: 'card results' });
    #chairs = h('select', { name: 'chair' });
    /** @type {() => Child} */
    #content = () => null;
    #searches = 0;
    #drawnNames = '';

    /**
     * @param {Unit | null} unit
     * @param {URLSearchParams} query
     * @param {List} list
     */
    constructor(unit, query, list) {
        this.#unit = unit;
        this.#query = query;
        this.#list = list;
        this.title = list.title;
        const heading = h('div', { class: 'records-heading' }, h('h1', {}, list.title), this.#searchForm());
        this.element = h('div', { class: 'records' }, heading, this.#results);
        void this.#load();
    }

    /** The chairs' names may come after the list does. */
    draw() {
        const names = JSON.stringify(this.#unit?.chairs.map(chair => [chair.id, chair.name]));
        if (!this.#unit || names === this.#drawnNames) return;

        this.#drawnNames = names;
        patch(this.#chairs, chairOptions(this.#unit, this.#chairs.value || this.#query.get('chair')));
        patch(this.#results, this.#content());
    }

    #searchForm() {
        const form = h('form', { class: 'filters', role: 'search' },
            this.#list.filters.map(name => h('label', {}, FILTERS[name], this.#controlFor(name))),
            h('button', { type: 'submit', class: 'primary' }, 'Search'));
        form.onsubmit = event => {
            event.preventDefault();
            const typed = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
            this.#query = new URLSearchParams(typed.filter(([, value]) => value !== ''));
            history.replaceState(null, '', `#/${this.#list.route}?${this.#query}`);
            void this.#load();
        };
        return form;
    }

    /** @param {keyof typeof FILTERS} name */
    #controlFor(name) {
        if (name === 'chair') return this.#chairs;

        const type = name === 'day' ? 'date' : 'text';
        return h('input', { name, type, value: this.#query.get(name), autocomplete: 'off' });
    }

    /** @param {string} [after] */
    #pageUrl(after) {
        const query = this.#query;
        const [unit = this.#unit?.id, chair] = query.get('chair')?.split('/') ?? [];
        const filters = { unit, chair, patient_code: query.get('patient_code'), ...boundsOf(query.get('day')) };
        return apiUrl(this.#list.path, { ...filters, after, limit: PAGE_SIZE });
    }

    /**
     * @param {Payload[]} shown The items of the earlier pages.
     * @param {string} [after]
     */
    async #load(shown = [], after) {
        this.#searches++;
        const search = this.#searches;
        const content = await request(this.#pageUrl(after)).then(
            page => () => this.#found([...shown, ...page.items], page.next),
            error => () => failure(error, () => this.#load(shown, after)));

        const isSuperseded = search !== this.#searches;
        if (isSuperseded) return;

        this.#content = content;
        patch(this.#results, content());
    }

    /**
     * @param {Payload[]} items
     * @param {string | null} next
     * @returns {Child}
     */
    #found(items, next) {
        if (items.length === 0) {
            const text = this.#query.size > 0 ? 'Nothing matches this search.' : 'Nothing has been stored yet.';
            return h('p', { class: 'blank' }, text);
        }

        const more = next != null
            && h('button', { type: 'button', class: 'more', onclick: () => this.#load(items, next) }, 'Show older');
        return [this.#list.show(items, () => this.#load()), more];
    }
}

/** @type {(error: unknown, retry: () => void) => Child} */
const failure = (error, retry) => h('p', { class: 'blank', role: 'alert' },
    messageOf(error), ' ', h('button', { type: 'button', onclick: retry }, 'Try again'));
