// What is wrong with the station itself.
import { account } from './account.js';
import { icon } from './icons.js';
import { receivers } from './receivers.js';
import { h } from './shared/dom.js';
import { duration, prioritySign } from './shared/words.js';
import { signInButton } from './sign-in.js';

/** @import { Child } from './shared/dom.js' */
/** @import { Unit } from './unit.js' */

const WARNS_OF_SIGN_IN_S = 15 * 60;
const CLOCKS_DIFFER_FROM_S = 5 * 60;

/** @type {(key: string, style: string, ...content: Child[]) => HTMLElement} */
const banner = (key, style, ...content) => h('div', { class: `banner ${style}`, 'data-key': key }, content);

/** @type {(headline: string, detail: string) => HTMLElement} */
const message = (headline, detail) => h('p', {}, h('b', {}, headline), ' ', detail);

/** @param {Unit} unit */
function gatewayLost(unit) {
    const headline = account.isSignedOut ? 'This station is signed out.' : 'No contact with the gateway.';
    const advice = unit.chairs.some(chair => chair.isHosted)
        ? 'Chairs with no lamp or buzzer cannot alarm at all: watch the patients and their machines.'
        : 'Each chair still alarms by itself: watch the chairs.';
    const detail = `Every value here is stale and new alarms will not show. ${advice}`;
    const remedy = account.isSignedOut
        ? signInButton()
        : h('span', { 'aria-hidden': 'true' }, `Silent for ${duration(unit.link.silentForS)}; trying again`);
    return banner('lost', 'medium raised', prioritySign('medium'), message(headline, detail), remedy);
}

const signInEnding = () => banner('ending', 'low',
    prioritySign('low'),
    message(`Your sign-in ends in ${duration(account.leftS)}.`, 'Sign in again to go on acknowledging alarms.'),
    signInButton('Sign in again'));

const signInEnded = () => banner('ended', 'notice',
    message('Your sign-in has ended.', 'Alarms still show and sound, but nothing can be acknowledged or entered.'),
    signInButton());

function signInNotice() {
    if (account.isSignedOut || account.leftS > WARNS_OF_SIGN_IN_S) return null;
    return account.mustSignIn ? signInEnded() : signInEnding();
}

const soundBlocked = () => banner('sound', 'notice',
    icon('paused'),
    message('Alarm sound is off.', 'The browser blocks it until you tap or press a key.'),
    h('button', { type: 'button' }, icon('bell'), 'Turn sound on'));

const notStoring = () => banner('store', 'low',
    prioritySign('low'),
    message(
        'History is not being stored.',
        'Live values and alarms work, and the chairs keep what is missing. Tell a technician.'));

function escalationFailing() {
    const names = receivers.failing.map(receiver => receiver.name).join(' and ');
    return banner('escalation', 'low',
        prioritySign('low'),
        message('Escalation is failing.', `${names} may not hear of an unanswered alarm. Tell a technician.`),
        h('a', { class: 'button', href: '#/alarms' }, 'Details'));
}

/**
 * A time that a nurse types is by this screen's clock, and the record is by the gateway's.
 * @param {Unit['clock']} clock
 */
function clockNotice({ standing, aheadS }) {
    const advice = 'Alarms work, but check any time that you enter or copy. Tell a technician.';
    /** @param {string} headline */
    const notice = headline => banner('clock', 'notice', message(headline, advice));
    if (standing === 'wrong') return notice('The gateway\'s clock is wrong.');
    if (Math.abs(aheadS) < CLOCKS_DIFFER_FROM_S) return null;

    const difference = `${duration(Math.abs(aheadS))} ${aheadS > 0 ? 'behind' : 'ahead of'}`;
    return notice(`This screen's clock is ${difference} the gateway's.`);
}

/** @param {string} text */
const warning = text => banner(text, 'low', prioritySign('low'), h('p', {}, text));

/** @type {(unit: Unit, isSoundBlocked: boolean) => Child} */
export const banners = (unit, isSoundBlocked) => [
    unit.link.isLost && gatewayLost(unit),
    isSoundBlocked && soundBlocked(),
    signInNotice(),
    !unit.isStoring && !unit.link.isLost && notStoring(),
    receivers.failing.length > 0 && !unit.link.isLost && escalationFailing(),
    !unit.link.isLost && clockNotice(unit.clock),
    account.is('technician') && account.warnings.map(warning),
];
