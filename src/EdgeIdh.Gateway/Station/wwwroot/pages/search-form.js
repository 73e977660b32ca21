import { h, patch } from '../shared/dom.js';

/** @import { Unit } from '../unit.js' */
/** @typedef {[value: string, text: string]} Option */
/** @typedef {{label: string, type?: string, options?: (unit: Unit) => Option[]}} Filter A list has options. */
/** @typedef {keyof typeof FILTERS} FilterName */

/** @type {(unit: Unit) => Option[]} */
const chairOptions = unit => [
    ['', 'All chairs'],
    ...unit.chairs.map(chair => /** @type {Option} */ ([chair.id, unit.nameIn(chair.view)])),
];

/** @satisfies {Record<string, Filter>} */
const FILTERS = {
    unit: { label: 'Unit', options: unit => unit.chairs.map(({ view }) => [view.unit, view.unit]) },
    day: { label: 'Day', type: 'date' },
    from: { label: 'From', type: 'date' },
    to: { label: 'To', type: 'date' },
    chair: { label: 'Chair', options: chairOptions },
    patient_code: { label: 'Patient code' },
    search: { label: 'Patient code', type: 'search' },
    order: { label: 'Order', options: () => [['falls', 'Most falls first'], ['code', 'By code']] },
    priority: {
        label: 'Priority',
        options: () => [['', 'All priorities'], ['high', 'High (red)'], ['medium', 'Medium'], ['low', 'Low']],
    },
};

/** A page's filters. The address keeps what was chosen, so that it can be bookmarked and gone back to. */
export class SearchForm {
    #unit;
    /** @type {Map<FilterName, HTMLInputElement | HTMLSelectElement>} */
    #controls;
    /** It also holds what the address gave that is no filter. */
    query;

    /**
     * @param {Unit | null} unit
     * @param {URLSearchParams} query
     * @param {{route: string, filters: FilterName[], button?: string}} page
     * @param {() => void} searched
     */
    constructor(unit, query, { route, filters, button = 'Search' }, searched) {
        this.#unit = unit;
        this.query = query;
        this.#controls = new Map(filters.map(name => [name, controlFor(name)]));
        this.element = h('form', { class: 'filters', role: 'search' },
            [...this.#controls].map(([name, control]) => h('label', {}, FILTERS[name].label, control)),
            h('button', { type: 'submit', class: 'primary' }, button));
        this.element.onsubmit = event => {
            event.preventDefault();
            this.#read();
            history.replaceState(null, '', `#/${route}?${this.query}`);
            searched();
        };
        for (const [name, value] of query) this.show(name, value);
    }

    /**
     * Shows a value that the address gave, or that the gateway chose in place of none.
     * @param {string} name
     * @param {string} value
     */
    show(name, value) {
        const control = this.#controls.get(/** @type {FilterName} */ (name));
        if (control instanceof HTMLSelectElement) this.#offer(control, value);
        else if (control) control.value = value;
    }

    /** Call it when the chairs have changed. */
    draw() {
        for (const control of this.#controls.values()) {
            if (control instanceof HTMLSelectElement) this.#offer(control, control.value);
        }
    }

    #read() {
        for (const [name, control] of this.#controls) {
            const value = control.value.trim();
            if (value === '') this.query.delete(name);
            else this.query.set(name, value);
        }
    }

    /**
     * @param {HTMLSelectElement} list
     * @param {string} chosen It is offered even if that chair has been removed.
     */
    #offer(list, chosen) {
        /** @type {Filter} */
        const filter = FILTERS[/** @type {FilterName} */ (list.name)];
        const options = new Map(this.#unit ? filter.options?.(this.#unit) : []);
        if (chosen && !options.has(chosen)) options.set(chosen, chosen);

        patch(list, [...options].map(([value, text]) => h('option', { value, 'data-key': value }, text)));
        if (options.has(chosen)) list.value = chosen;
        list.parentElement?.toggleAttribute('hidden', list.name === 'unit' && options.size < 2);
    }
}

/** @param {FilterName} name */
function controlFor(name) {
    /** @type {Filter} */
    const { type = 'text', options } = FILTERS[name];
    return options ? h('select', { name }) : h('input', { name, type, autocomplete: 'off' });
}
