// What has been entered in this session, newest first, and the buttons that put a slip right.
import { account } from '../../account.js';
import { commandButton } from '../../commands.js';
import { Nursing } from '../../nursing.js';
import { h } from '../../shared/dom.js';
import { actionsOf, readingsOf } from '../../shared/session-events.js';
import { authorOf, describe, elapsed, pressures, verdictOf, verdictTag } from '../../shared/words.js';
import { hasVerdict } from '../../vitals.js';

/** @import { Chair } from '../../chair.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @import { Unit } from '../../unit.js' */

const NOTED_EVENTS = ['limits', 'patient', 'access', 'treatment'];

/**
 * @param {string} word
 * @param {string} subject What it acts on, for a screen reader.
 * @param {() => void} onclick
 */
function formButton(word, subject, onclick) {
    const label = `${word} ${subject}`;
    return h('button', { type: 'button', 'data-key': label, 'aria-label': label, onclick }, word);
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Payload} cuff
 */
export function readingButtons(unit, chair, cuff) {
    if (!account.is('nurse')) return null;

    /** @type {(word: string, decision: string) => HTMLElement} */
    const overrule = (word, decision) => {
        const command = { type: 'override_cuff', reading: cuff.reading, decision };
        return commandButton({ chairs: [chair], command, label: `${word} ${pressures(cuff)}` }, word);
    };
    const nursing = new Nursing(unit, chair);
    const verdict = verdictOf(cuff);
    const buttons = [
        verdict === 'accepted' && overrule('Reject', 'exclude'),
        verdict === 'rejected' && overrule('Accept', 'include'),
        formButton('Mend', pressures(cuff), () => nursing.mendReading(cuff)),
        verdict === 'withdrawn'
            ? overrule('Restore', 'include')
            : formButton('Withdraw', pressures(cuff), () => nursing.withdrawReading(cuff)),
    ];
    return h('div', { class: 'overrule', 'data-key': cuff.reading }, buttons);
}

/** @param {Payload} event */
const timeOf = event => h('span', {}, event.time_s <= 0 ? 'Before' : elapsed(event.time_s));

/**
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Payload} cuff
 */
function readingEntry(unit, chair, cuff) {
    const value = h(verdictOf(cuff) === 'withdrawn' ? 's' : 'b', {}, pressures(cuff));
    const verdict = hasVerdict(chair, cuff) && [' ', verdictTag(cuff), h('small', {}, cuff.reason)];
    return h('li', { 'data-key': `reading ${cuff.reading}` },
        timeOf(cuff),
        h('p', {}, value, verdict),
        readingButtons(unit, chair, cuff));
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Payload} event
 */
function eventEntry(unit, chair, event) {
    const [title, detail] = describe(event);
    const author = authorOf(event) ? `(${event.by})` : '';
    const canWithdraw = event.number != null && !event.withdrawn && account.is('nurse');
    const withdraw = () => new Nursing(unit, chair).withdrawNote(event);
    return h('li', { 'data-key': `event ${event.seq}` },
        timeOf(event),
        h('p', {}, h(event.withdrawn ? 's' : 'b', {}, title), h('small', {}, `${detail} ${author}`.trim())),
        canWithdraw && h('div', { class: 'overrule' }, formButton('Withdraw', title, withdraw)));
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Payload[]} events
 */
export function journal(unit, chair, events) {
    const changes = events.filter(event => NOTED_EVENTS.includes(event.type));
    const entries = [...readingsOf(events), ...actionsOf(events), ...changes];
    if (entries.length === 0) return h('li', { class: 'empty' }, 'None yet.');

    entries.sort((a, b) => a.time_s - b.time_s).reverse();
    return entries.map(entry => (entry.type === 'cuff' ? readingEntry : eventEntry)(unit, chair, entry));
}
