// Under a form's patient code: the known codes to pick from, and then what is known of the one that was picked.
import { searchPatients } from './patient-code.js';
import { h, patch } from './shared/dom.js';

/** @import { Payload } from './shared/words.js' */

/** A row of one height, so that nothing moves under a finger when an answer comes. */
class PatientPicker {
    #unitId;
    #input;
    #picked;
    #list = h('div', { id: 'known-codes', role: 'listbox', tabindex: -1, 'aria-label': 'Known codes' });
    #note = h('p', { 'aria-live': 'polite' });
    /** @type {Payload[]} */
    #offered = [];
    #active = -1;

    /**
     * @param {string} unitId
     * @param {HTMLInputElement} input
     * @param {(patient: Payload | null) => void} picked Told null as soon as the code changes.
     */
    constructor(unitId, input, picked) {
        this.#unitId = unitId;
        this.#input = input;
        this.#picked = picked;
        input.setAttribute('role', 'combobox');
        input.setAttribute('aria-autocomplete', 'list');
        input.setAttribute('aria-controls', this.#list.id);
        input.after(h('div', { class: 'picker' }, this.#note, this.#list));
        input.addEventListener('input', () => void this.#search());
        input.addEventListener('keydown', event => this.#onKey(event));
        void this.#search();
    }

    async #search() {
        const code = this.#input.value.trim();
        this.#picked(null);
        this.#show([], '');

        const found = await searchPatients(this.#unitId, code).catch(() => null);
        if (code !== this.#input.value.trim()) return;

        const patient = found?.find(each => each.patient_code === code);
        if (patient) {
            this.#picked(patient);
            this.#show([], describe(patient), patient.frequent);
        } else {
            this.#show(found ?? [], noteFor(code, found));
        }
    }

    /**
     * @param {Payload[]} offered
     * @param {string} note
     * @param {boolean | null} isWarning
     */
    #show(offered, note, isWarning = false) {
        this.#offered = offered;
        this.#active = -1;
        this.#note.classList.toggle('trouble', Boolean(isWarning));
        patch(this.#note, note);
        this.#drawOptions();
    }

    #drawOptions() {
        const options = this.#offered.map(({ patient_code: code }, i) => h('span', {
            id: `known-code-${i}`,
            role: 'option',
            'data-key': code,
            'aria-selected': String(i === this.#active),
            onclick: () => this.#pick(code),
        }, code));
        patch(this.#list, options);
        this.#list.hidden = options.length === 0;
        this.#input.setAttribute('aria-expanded', String(options.length > 0));
        this.#input.setAttribute('aria-activedescendant', this.#active < 0 ? '' : `known-code-${this.#active}`);
        this.#list.children[this.#active]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    }

    /** @param {string} code */
    #pick(code) {
        if (this.#input.disabled) return;

        this.#input.value = code;
        this.#input.dispatchEvent(new Event('input', { bubbles: true }));
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
        if (step != null) {
            event.preventDefault();
            this.#active = Math.max(-1, Math.min(this.#offered.length - 1, this.#active + step));
            this.#drawOptions();
        } else if (event.key === 'Enter' && this.#active >= 0) {
            event.preventDefault();
            this.#pick(this.#offered[this.#active].patient_code);
        }
    }
}

/** @type {(code: string, found: Payload[] | null) => string} */
function noteFor(code, found) {
    if (found == null) return 'The list of patients cannot be read now. Type the code.';
    if (found.length > 0) return '';
    return code === '' ? 'This unit has no patients yet.' : 'No patient has this code yet.';
}

/** @param {Payload} patient */
function describe({ recent_sessions: sessions, recent_falls: falls, limit_mmhg: limit }) {
    const history = sessions > 0 ? `Recent falls in pressure: ${falls} of ${sessions}.` : 'No recent session.';
    return limit == null ? history : `${history} Own limit ${limit} mmHg.`;
}

/**
 * Fills a form with a patient's own values, and takes them out again if the code changes. What a nurse has entered
 * herself is never touched.
 * @param {HTMLFormElement} form
 * @param {Record<string, string>} blanks Each field's value when nothing is known, by its name.
 * @returns {(patient: Payload | null) => void}
 */
export function fillerOf(form, blanks) {
    const entered = new Set();
    form.addEventListener('input', ({ target }) => target instanceof HTMLInputElement && entered.add(target.name));
    return patient => {
        for (const [name, blank] of Object.entries(blanks)) {
            const control = /** @type {HTMLInputElement | RadioNodeList} */ (form.elements.namedItem(name));
            if (!entered.has(name)) control.value = String(patient?.[name] ?? blank);
        }
    };
}

/** @type {(form: HTMLFormElement, unitId: string, picked?: (patient: Payload | null) => void) => PatientPicker} */
export function offerPatients(form, unitId, picked = () => undefined) {
    const input = /** @type {HTMLInputElement} */ (form.elements.namedItem('patient_code'));
    return new PatientPicker(unitId, input, picked);
}
