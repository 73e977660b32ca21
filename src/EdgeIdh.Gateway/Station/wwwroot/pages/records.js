import { apiUrl, request, unitPath } from '../api.js';
import { startOf } from '../calendar.js';
import { h, patch } from '../shared/dom.js';
import { Loader, unitIdFor } from './loading.js';
import { SearchForm } from './search-form.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Unit } from '../unit.js' */
/** @import { FilterName } from './search-form.js' */
/**
 * @typedef {object} Found
 * @property {string} unitId Empty for a list of every unit.
 * @property {URLSearchParams} query
 * @property {number} [total]
 * @property {() => void} reload
 */
/**
 * @typedef {object} List
 * @property {string} title
 * @property {string} route The page's own name, under which the address keeps its search.
 * @property {string} path Of the list in the API.
 * @property {boolean} [isOfUnit] The path is under a unit's, and takes the search as it is.
 * @property {FilterName[]} filters
 * @property {(items: Payload[], found: Found) => Child} show
 * @property {(found: Found) => Child} [above] Stands before the items, and also where there are none.
 * @property {string} [none] What to say of an empty list that nothing narrows.
 * @property {string} [more] The button for the next page.
 */

const PAGE_SIZE = 100;

/** These choose a list or its order, and leave nothing out of it. */
const NARROW_NOTHING = ['unit', 'order'];

/** A stored list that can be searched, a page at a time. */
export class RecordsPage {
    #unit;
    #list;
    #form;
    #results = h('div', { class: 'card results' });
    /** @type {() => Child} */
    #content = () => null;
    #loader = new Loader(content => {
        this.#content = content;
        patch(this.#results, content());
    });
    #drawnNames = '';

    /**
     * @param {Unit | null} unit
     * @param {URLSearchParams} query
     * @param {List} list
     */
    constructor(unit, query, list) {
        this.#unit = unit;
        this.#list = list;
        this.#form = new SearchForm(unit, query, list, () => this.#load());
        this.title = list.title;
        this.heading = h('div', { class: 'records-heading' }, h('h1', {}, list.title), this.#form.element);
        this.element = h('div', { class: 'records' }, this.heading, this.#results);
        this.#load();
    }

    /** The chairs' names, and who is in them, may come after the list does. */
    draw() {
        const names = JSON.stringify(this.#unit?.chairs.map(chair => [chair.id, chair.name, chair.facts.patient_code]));
        if (!this.#unit || names === this.#drawnNames) return;

        this.#drawnNames = names;
        this.#form.draw();
        patch(this.#results, this.#content());
    }

    /**
     * @param {string} unitId
     * @param {string} [after]
     */
    #pageUrl(unitId, after) {
        const { query } = this.#form;
        const paging = { after, limit: PAGE_SIZE };
        if (this.#list.isOfUnit) {
            const search = { ...Object.fromEntries(query), unit: null };
            return apiUrl(`${unitPath(unitId)}/${this.#list.path}`, { ...search, ...paging });
        }

        const [unit = this.#unit?.id, chair] = query.get('chair')?.split('/') ?? [];
        return apiUrl(this.#list.path, {
            unit,
            chair,
            patient_code: query.get('patient_code'),
            priority: query.get('priority'),
            from: startOf(query.get('day') ?? query.get('from')),
            to: startOf(query.get('day') ?? query.get('to'), 1),
            ...paging,
        });
    }

    /**
     * @param {Payload[]} shown The items of the earlier pages.
     * @param {string} [after]
     */
    #load(shown = [], after) {
        void this.#loader.load(async () => {
            const query = new URLSearchParams(this.#form.query);
            const unitId = this.#list.isOfUnit ? await unitIdFor(this.#unit, query) : '';
            this.#form.show('unit', unitId);

            const { items, next, total } = await request(this.#pageUrl(unitId, after));
            const found = { unitId, query, total, reload: () => this.#load() };
            return () => [this.#list.above?.(found), this.#itemsOrNone([...shown, ...items], next, found)];
        });
    }

    /**
     * @param {Payload[]} items
     * @param {string | null} next
     * @param {Found} found
     * @returns {Child}
     */
    #itemsOrNone(items, next, found) {
        const { show, none = 'Nothing has been stored yet.', more = 'Show older' } = this.#list;
        if (items.length === 0 && next == null) {
            const isNarrowed = [...found.query.keys()].some(name => !NARROW_NOTHING.includes(name));
            return h('p', { class: 'blank' }, isNarrowed ? 'Nothing matches this search.' : none);
        }

        const onclick = () => this.#load(items, next ?? undefined);
        return [show(items, found), next != null && h('button', { type: 'button', class: 'more', onclick }, more)];
    }
}
