// What the pages of stored things share: asking the gateway, and saying so when that fails.
import { apiUrl, messageOf, request } from '../api.js';
import { printIfAsked } from '../paper.js';
import { h, refill } from '../shared/dom.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Unit } from '../unit.js' */

/** Keeps a slow answer from taking the place of a later one. */
export class Loader {
    #loads = 0;
    #show;

    /** @param {(content: () => Child) => void} show */
    constructor(show) {
        this.#show = show;
    }

    /** @param {() => Promise<() => Child>} fetchContent */
    async load(fetchContent) {
        this.#loads++;
        const load = this.#loads;
        const content = await fetchContent().catch(error => () => failure(error, () => this.load(fetchContent)));
        if (load === this.#loads) this.#show(content);
    }
}

/**
 * For a page that is one printable sheet.
 * @param {HTMLElement} body
 */
export const sheetLoader = body => new Loader(content => {
    refill(body, content());
    if (!body.querySelector('[role=alert]')) printIfAsked();
});

/** @type {(error: unknown, retry: () => void) => Child} */
const failure = (error, retry) => h('p', { class: 'blank', role: 'alert' },
    messageOf(error), ' ', h('button', { type: 'button', onclick: retry }, 'Try again'));

/**
 * Patients and figures belong to one unit: the one that was asked for, or the station's, or else the first.
 * @param {Unit | null} unit
 * @param {URLSearchParams} query
 * @returns {Promise<string>}
 */
export async function unitIdFor(unit, query) {
    const chosen = query.get('unit') || unit?.id;
    if (chosen) return chosen;

    const { items } = await request(apiUrl('units'));
    if (items.length > 0) return items[0].unit;
    throw new Error('No chair has connected yet. To see a unit without one, open the station at /?unit=ID.');
}
