// A form's fields: how each is shown, read and checked.
import { h } from './shared/dom.js';

/** @import { Payload } from './shared/words.js' */
/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string | number | null} [value]
 * @property {[low: number, high: number]} [range] Makes it a number.
 * @property {boolean} [decimal] The number need not be whole. A comma will do for the point.
 * @property {boolean} [timeOfDay] Its value is hh:mm.
 * @property {[value: string, label: string][]} [choices] A few, all in view.
 * @property {[value: string, label: string][]} [options] Many, in a list that drops down.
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

/**
 * Never `number`, which throws away what it cannot read and changes under a scroll wheel.
 * @param {Field} field
 */
function inputTypeOf({ secret, timeOfDay }) {
    if (timeOfDay) return 'time';
    return secret ? 'password' : 'text';
}

/** @param {Field} field */
function textBox(field) {
    const { name, label, hint, value, range, decimal, timeOfDay, longest, required, secret } = field;
    const common = { id: `field-${name}`, name, required, 'aria-describedby': `fault-${name} hint-${name}` };
    const options = field.options?.map(([option, text]) => h('option', { value: option }, text));
    const input = options ? h('select', common, options) : h('input', {
        ...common,
        type: inputTypeOf(field),
        value,
        inputmode: range && (decimal ? 'decimal' : 'numeric'),
        maxlength: longest,
        autocomplete: secret ?? 'off',
    });
    return h('div', { class: range || timeOfDay ? 'field numeric' : 'field' },
        h('label', { for: input.id }, label),
        input,
        h('p', { id: `fault-${name}`, class: 'fault' }),
        h('p', { id: `hint-${name}`, class: 'hint' }, hint));
}

/** @param {Field} field */
export const controlFor = field => field.choices ? radioGroup(field) : textBox(field);

/** @param {string} text */
const numberIn = text => Number(text.replace(',', '.'));

/**
 * @param {Field} field
 * @param {string} text
 */
function faultIn({ range, decimal, required }, text) {
    if (text === '') return Boolean(required) && 'Enter a value.';
    if (!range) return false;

    const [low, high] = range;
    const pattern = decimal ? /^\d+([.,]\d\d?)?$/ : /^\d+$/;
    const isInRange = pattern.test(text) && numberIn(text) >= low && numberIn(text) <= high;
    return !isInRange && `Enter a ${decimal ? 'number' : 'whole number'} from ${low} to ${high}.`;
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
        if (texts[i] !== '') values[field.name] = field.range ? numberIn(texts[i]) : texts[i];
    });

    // A time that is half typed reads as none, which would mean now.
    const isHalfTyped = (/** @type {Field} */ field) => form.querySelector(`#field-${field.name}[type=time]:invalid`);
    const ownFaults = fields.map((field, i) => isHalfTyped(field) ? 'Enter a whole time.' : faultIn(field, texts[i]));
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
