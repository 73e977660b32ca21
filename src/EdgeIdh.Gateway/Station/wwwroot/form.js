import { describeFailure, isUnconfirmed } from './commands.js';
import { controlFor, readFields } from './fields.js';
import { h, patch } from './shared/dom.js';
import { showFailure, showSuccess } from './toast.js';

/** @import { Field } from './fields.js' */
/** @import { Payload } from './shared/words.js' */
/** @typedef {[label: string, values?: Payload]} Choice A button that sends the form, with values of its own. */
/** @typedef {{text: string, answers: Choice[]}} Question */
/**
 * @typedef {object} Form
 * @property {string} title
 * @property {string} subject Whom it is about.
 * @property {string} [text]
 * @property {Field[]} [fields]
 * @property {Choice[]} buttons
 * @property {(element: HTMLFormElement) => void} [opened] For a form that does more than hold its fields.
 * @property {(values: Payload) => Promise<Question | null>} [question] What to ask before such values are sent.
 * @property {() => string | false} [whyVoid] Why it may no longer be sent, once that is so.
 * @property {(values: Payload) => Promise<string>} submit Gives what to say once it is done.
 */

/** A form in a dialog, which stays, with all that was typed, until the job is done or given up. */
class FormDialog {
    #form;
    #dialog = h('dialog', { 'aria-labelledby': 'dialog-title' });
    #element = h('form', { novalidate: true });
    #outcome = h('div', { class: 'outcome', role: 'alert' });
    #cancel = h('button', { type: 'button', onclick: () => this.close() }, 'Cancel');
    /** @type {Map<HTMLElement | null, Choice>} */
    #choices;
    /**
     * The values of each try that may or may not have been applied, as JSON.
     * @type {Set<string>}
     */
    #unconfirmed = new Set();
    /** The last answer to a question, which another try with the same values need not give again. */
    #answer = { typed: '', values: {} };
    #isWaiting = false;
    #isVoid = false;

    /** @param {Form} form */
    constructor(form) {
        this.#form = form;
        const { title, subject, text, fields = [], buttons } = form;
        const hasChoice = buttons.length > 1;
        const style = !hasChoice && 'primary';
        const senders = buttons.map(([label]) => h('button', { type: 'submit', class: style }, label));
        this.#choices = new Map(senders.map((sender, i) => [sender, buttons[i]]));

        patch(this.#element,
            h('h2', { id: 'dialog-title', tabindex: hasChoice && -1, autofocus: hasChoice },
                title, h('small', {}, subject)),
            text && h('p', {}, text),
            fields.length > 0 && h('div', { class: 'fields' }, fields.map(controlFor)),
            hasChoice && h('div', { class: 'options' }, senders),
            h('div', { class: 'foot' },
                this.#outcome,
                h('div', { class: 'buttons' }, this.#cancel, !hasChoice && senders)));

        this.#element.onkeydown = event => {
            // Enter in a text field would otherwise choose the first of several options.
            if (hasChoice && event.key === 'Enter' && event.target instanceof HTMLInputElement) event.preventDefault();
        };
        this.#element.oninput = () => {
            if (this.#outcome.querySelector('.answers')) patch(this.#outcome);
        };
        this.#element.onsubmit = event => {
            event.preventDefault();
            void this.#whileWaiting(() => this.#submit(this.#choices.get(event.submitter)?.[1]));
        };
        this.#dialog.onclose = () => this.#dialog.remove();
        this.#dialog.append(this.#element);
        document.body.append(this.#dialog);
        this.#dialog.showModal();
        form.opened?.(this.#element);
        this.review();
    }

    close() {
        this.#dialog.close();
    }

    review() {
        if (!this.#dialog.open) return;

        this.#keepAlarmsInView();
        this.#lockIfVoid();
    }

    /** Banners push the alarm bar down, and the dialog must not cover its first row. */
    #keepAlarmsInView() {
        const barTopPx = document.getElementById('alarm-bar')?.getBoundingClientRect().top ?? 0;
        this.#dialog.style.setProperty('--alarm-bar-top', `${barTopPx}px`);
    }

    /** Locks the form for good once what it is about has gone. */
    #lockIfVoid() {
        const why = !this.#isWaiting && !this.#isVoid && this.#form.whyVoid?.();
        if (!why) return;

        this.#isVoid = true;
        patch(this.#outcome, `${this.#unconfirmed.size > 0 ? 'Not confirmed' : 'Not done'}. ${why}`);
        for (const control of this.#element.querySelectorAll('input, select, [type=submit]')) {
            control.toggleAttribute('disabled', true);
        }
        this.#cancel.textContent = 'Close';
        this.#cancel.focus();
    }

    /** @param {() => Promise<void>} work */
    async #whileWaiting(work) {
        this.review();
        if (this.#isWaiting || this.#isVoid) return;

        this.#isWaiting = true;
        this.#element.classList.add('waiting');
        try {
            await work();
        } finally {
            this.#isWaiting = false;
            this.#element.classList.remove('waiting');
        }
    }

    /** @param {Payload} [chosen] The values of the button that was pressed. */
    async #submit(chosen) {
        const typed = readFields(this.#element, this.#form.fields ?? []);
        if (!typed) return;

        const values = { ...typed, ...chosen };
        if (this.#answer.typed === JSON.stringify(values)) return this.#send({ ...values, ...this.#answer.values });

        const question = await this.#form.question?.(values);
        if (question) this.#ask(question, values);
        else if (this.#dialog.open) await this.#send(values);
    }

    /**
     * @param {Question} question
     * @param {Payload} typed
     */
    #ask({ text, answers }, typed) {
        const buttons = answers.map(([label, values = {}]) => {
            const onclick = () => void this.#whileWaiting(() => {
                this.#answer = { typed: JSON.stringify(typed), values };
                return this.#send({ ...typed, ...values });
            });
            return h('button', { type: 'button', onclick }, label);
        });
        this.#outcome.replaceChildren(h('p', {}, text), h('div', { class: 'answers' }, buttons));
    }

    /** @param {Payload} values */
    async #send(values) {
        const { title, subject, submit } = this.#form;
        const tried = JSON.stringify(values);
        patch(this.#outcome, 'Waiting for an answer…');
        try {
            showSuccess(await submit(values));
            this.close();
            this.#unconfirmed.delete(tried);
            if (this.#unconfirmed.size > 0) {
                showFailure(`${title}, ${subject}: an earlier try with other values may have been saved too.`);
            }
        } catch (error) {
            if (isUnconfirmed(error)) this.#unconfirmed.add(tried);
            if (this.#dialog.open) patch(this.#outcome, describeFailure(error));
            else showFailure(`${title}, ${subject}: ${describeFailure(error)}`);
        }
    }
}

/** @type {FormDialog | null} */
let current = null;

/** @param {Form} form */
export function openForm(form) {
    closeForm();
    current = new FormDialog(form);
}

export const closeForm = () => current?.close();

/** Call it at every drawing of the page. */
export const reviewForm = () => current?.review();
