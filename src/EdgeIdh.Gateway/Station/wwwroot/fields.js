// A form's fields: how each is shown, read and checked.
import { h } from './shared/dom.js';

/** @import { Payload } from './shared/words.js' */
/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string | number | null} [value]
 * @property {[low: number, high: number]} [range] Makes it a whole number.
 * @property {[value: string, label: string][]} [choices]
 * @property {number} [longest]
 * @property {boolean} [required]
 * @property {string} [secret] Hides what is typed, and tells a password manager what it is.
 * @property {(values: Payload) => string | false} [fault] Given every field's value, once each is sound by itself.
 */

/** @param {Field} field */
function radioGroup({ name, label, value, choices = [] }) {
    const radios = choices.map(([choice, text]) =>
        h('label', {}, h('input', { type: 'radio', name, value: choice, checked: choice === value }), text));
    return h('fieldset', { class: 'choices' }, h('legend', {}, label), radios);
}

/** @param {Field} field */
function textBox({ name, label, hint, value, range, longest, required, secret }) {
    // Not type=number, which throws away what it cannot read and changes under a scroll wheel.
    const input = h('input', {
        id: `field-${name}`,
        type: secret ? 'password' : 'text',
        name,
        value,
        required,
        inputmode: range && 'numeric',
        maxlength: longest,
        autocomplete: secret ?? 'off',
        'aria-describedby': `fault-${name} hint-${name}`,
    });
    return h('div', { class: range ? 'field numeric' : 'field' },
        h('label', { for: input.id }, label),
        input,
        h('p', { id: `fault-${name}`, class: 'fault' }),
        h('p', { id: `hint-${name}`, class: 'hint' }, hint));
}

/** @param {Field} field */
export const controlFor = field => field.choices ? radioGroup(field) : textBox(field);

/**
 * @param {Field} field
 * @param {string} text
 */
function faultIn({ range, required }, text) {
    if (text === '') return Boolean(required) && 'Enter a value.';
    if (!range) return false;

    const [low, high] = range;
    const isInRange = /^\d+$/.test(text) && Number(text) >= low && Number(text) <= high;
    return !isInRange && `Enter a whole number from ${low} to ${high}.`;
}

/**
 * Marks each fault beside its field, and gives the values if there is none. An empty field has no value.
 * @param {HTMLFormElement} form
 * @param {Field[]} fields
 */
export function readFields(form, fields) {
    const typed = new FormData(form);
    const texts = fields.map(field => {
        const text = String(typed.get(field.name) ?? '');
        return field.secret ? text : text.trim();
    });

    /** @type {Payload} */
    const values = {};
    fields.forEach((field, i) => {
        if (texts[i] !== '') values[field.name] = field.range ? Number(texts[i]) : texts[i];
    });

    const ownFaults = fields.map((field, i) => faultIn(field, texts[i]));
    const faults = ownFaults.some(Boolean) ? ownFaults : fields.map(field => field.fault?.(values));
    fields.forEach((field, i) => {
        form.querySelector(`#field-${field.name}`)?.setAttribute('aria-invalid', String(Boolean(faults[i])));
        form.querySelector(`#fault-${field.name}`)?.replaceChildren(faults[i] || '');
    });

    const firstAtFault = form.querySelector('[aria-invalid=true]');
    if (!(firstAtFault instanceof HTMLElement)) return values;

    firstAtFault.focus();
    return null;
}
