// The unit's alarms: their order, what is to be heard, and how one is acknowledged.
import { account } from './account.js';
import { byUrgency } from './chair.js';
import { commandButton } from './commands.js';
import { icon } from './icons.js';
import { Nursing } from './nursing.js';
import { h } from './shared/dom.js';
import { named, PRIORITIES } from './shared/words.js';
import { signInButton } from './sign-in.js';

/** @import { Alarm, Chair } from './chair.js' */
/** @import { Priority } from './shared/words.js' */
/** @import { Unit } from './unit.js' */
/** @typedef {{key: string, chair: Chair, alarm: Alarm}} ChairAlarm */

export const LONGEST_PAUSE_S = 120;

/** With no gateway there is no chair to hold a pause, so this browser holds its own. */
export const localPause = {
    untilMs: 0,

    get leftS() {
        return Math.max(0, this.untilMs - performance.now()) / 1000;
    },

    toggle() {
        this.untilMs = this.leftS > 0 ? 0 : performance.now() + 1000 * LONGEST_PAUSE_S;
    },
};

/**
 * As m:ss.
 * @param {number} seconds
 */
export function countdown(seconds) {
    const wholeS = Math.ceil(seconds);
    return `${Math.floor(wholeS / 60)}:${String(wholeS % 60).padStart(2, '0')}`;
}

/**
 * Most urgent first.
 * @param {Unit} unit
 * @returns {ChairAlarm[]}
 */
export function activeAlarms(unit) {
    const all = unit.chairs.flatMap(chair =>
        chair.alarms.map(alarm => ({ key: `${chair.key}/${alarm.alarm}`, chair, alarm })));
    return all.sort((a, b) => byUrgency(a.alarm, b.alarm));
}

/**
 * The priority to be heard, and what causes it. A lost gateway is itself an alarm.
 * @param {Unit} unit
 * @returns {{priority: Priority | null, causes: string[]}}
 */
export function soundOf(unit) {
    if (!unit.link.isLost) localPause.untilMs = 0;
    if (localPause.leftS > 0) return { priority: null, causes: [] };

    const audible = activeAlarms(unit)
        .filter(({ chair, alarm }) => alarm.state === 'raised' && chair.sounding === alarm.priority)
        .map(({ key, alarm }) => ({ priority: alarm.priority, cause: key }));
    if (unit.link.isLost) audible.push({ priority: 'medium', cause: 'gateway' });

    audible.sort((a, b) => PRIORITIES[b.priority].rank - PRIORITIES[a.priority].rank);
    const priority = audible.at(0)?.priority ?? null;
    return { priority, causes: audible.filter(each => each.priority === priority).map(each => each.cause) };
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 */
function identifyButton(unit, chair) {
    const attributes = {
        type: 'button',
        'data-key': `identify ${chair.session}`,
        'aria-label': `Enter code: ${chair.name}`,
        onclick: () => new Nursing(unit, chair).correctPatient(),
    };
    return h('button', attributes, 'Enter code');
}

/**
 * The button that acknowledges an alarm, or the sign that somebody has.
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Alarm} alarm
 */
export function acknowledgement(unit, chair, alarm) {
    if (alarm.alarm === 'identify_patient' && account.is('nurse')) return identifyButton(unit, chair);
    if (alarm.state === 'acknowledged') return h('span', { class: 'seen' }, icon('check'), 'Acknowledged');
    if (account.mustSignIn) return signInButton();
    if (!account.is('nurse')) return null;

    const word = alarm.alarm === 'confirm_patient' ? 'Same patient' : 'Acknowledge';
    const command = { type: 'acknowledge', alarm: alarm.alarm };
    return commandButton({ chairs: [chair], command, label: `${word}: ${chair.name}, ${named(alarm.alarm)}` }, word);
}
