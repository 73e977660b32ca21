// Who is in the chair, and what the nurse can do there.
import { account } from '../../account.js';
import { countdown } from '../../alarms.js';
import { commandButton } from '../../commands.js';
import { icon } from '../../icons.js';
import { Nursing } from '../../nursing.js';
import { h } from '../../shared/dom.js';
import { fixed, named } from '../../shared/words.js';
import { sessionClockOf } from '../../vitals.js';

/** @import { Chair } from '../../chair.js' */
/** @import { IconName } from '../../icons.js' */
/** @import { Unit } from '../../unit.js' */

/**
 * A fact of the session, which a nurse can tap to correct.
 * @param {string} text
 * @param {() => void} correct
 */
function correctable(text, correct) {
    if (!account.is('nurse')) return h('span', {}, text);
    return h('button', { type: 'button', class: 'link', onclick: correct, 'aria-label': `${text}. Correct it` },
        text, icon('note'));
}

/**
 * @param {Chair} chair
 * @param {Nursing} nursing
 */
function sessionFacts(chair, nursing) {
    const { facts } = chair;
    const isAccessKnown = facts.access != null && facts.access !== 'unknown';
    return h('p', { 'data-key': chair.session },
        correctable(facts.patient_code ?? 'No patient code', () => nursing.correctPatient()),
        correctable(isAccessKnown ? named(facts.access) : 'Access unknown', () => nursing.correctAccess()),
        h('span', {}, `${sessionClockOf(chair)} into the session`));
}

/** @type {(name: IconName, label: string, onclick: () => void, style?: string) => HTMLElement} */
const tool = (name, label, onclick, style) =>
    h('button', { type: 'button', class: style, onclick, 'data-key': name }, icon(name), label);

/** @param {Chair} chair */
function endPauseButton(chair) {
    const command = { type: 'pause_audio', duration_s: 0 };
    return commandButton({ chairs: [chair], command }, icon('bell'), `End pause ${countdown(chair.pausedForS)}`);
}

/**
 * @param {Chair} chair
 * @param {Nursing} nursing
 */
function tools(chair, nursing) {
    if (chair.session == null) return tool('start', 'Start session', () => nursing.start(), 'primary');
    return [
        tool('cuff', 'Cuff reading', () => nursing.enterReading(), 'primary'),
        tool('note', 'Note action', () => nursing.noteAction()),
        tool('heart', 'Symptom', () => nursing.noteSymptom()),
        tool('limit', `Limit ${fixed(chair.facts.limit_mmhg)}`, () => nursing.setLimit()),
        chair.pausedForS > 0 ? endPauseButton(chair) : tool('paused', 'Pause…', () => nursing.pauseSound()),
        tool('stop', 'End session', () => nursing.end()),
    ];
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 */
export function heading(unit, chair) {
    const { kind, title } = chair.condition;
    const nursing = new Nursing(unit, chair);
    return [
        h('a', { class: 'button plain', href: '#/', 'aria-label': 'All chairs' }, icon('back')),
        h('div', { class: 'who' },
            h('h1', {}, unit.nameOf(chair)),
            h('span', { class: `tag condition ${kind}` }, icon(kind), title),
            chair.info.source_kind === 'simulated' && h('span', { class: 'tag' }, 'Simulated'),
            chair.isHosted && h('span', { class: 'tag' }, icon('paused'), ' No lamp or buzzer: it alarms only here'),
            chair.session != null && sessionFacts(chair, nursing)),
        account.is('nurse') && h('div', { class: 'tools', 'data-key': chair.session }, tools(chair, nursing)),
    ];
}
