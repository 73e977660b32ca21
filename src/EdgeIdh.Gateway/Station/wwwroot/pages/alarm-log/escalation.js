import { account } from '../../account.js';
import { describeFailure } from '../../commands.js';
import { receivers } from '../../receivers.js';
import { h } from '../../shared/dom.js';
import { dateAndTime, waitInWords } from '../../shared/words.js';
import { showFailure, showSuccess } from '../../toast.js';

/** @import { Child } from '../../shared/dom.js' */
/** @import { Payload } from '../../shared/words.js' */

/** @param {Payload} receiver */
async function sendTest({ number, name }) {
    if (receivers.testing.has(number)) return;

    try {
        const { failure } = await receivers.test(number);
        if (failure == null) showSuccess(`${name} took the test. Check that it was heard there.`);
    } catch (error) {
        showFailure(`Test of ${name}: ${describeFailure(error)}`);
    }
}

/** @param {Payload} receiver */
function lastTry({ tried, failure }) {
    if (tried == null) return h('small', {}, 'Not tried since the gateway started.');
    if (failure == null) return h('small', {}, `It took the last post, ${dateAndTime(tried)}.`);
    return h('small', { class: 'trouble' }, `It failed, ${dateAndTime(tried)}. ${failure}`);
}

/** @param {Payload} receiver */
function receiverItem(receiver) {
    const isTesting = receivers.testing.has(receiver.number);
    const attributes = {
        type: 'button',
        'aria-label': `Send a test to ${receiver.name}`,
        'aria-disabled': isTesting && 'true',
        onclick: () => void sendTest(receiver),
    };
    return h('li', { 'data-key': receiver.number },
        h('p', {}, h('b', {}, receiver.name), ` is told after ${waitInWords(receiver.after_s)}`, lastTry(receiver)),
        account.is('nurse') && h('button', attributes, isTesting ? 'Waiting…' : 'Send a test'));
}

/** Who is told of an alarm that nobody answers, and whether that works. @returns {Child} */
export function escalationCard() {
    if (receivers.all == null) return null;
    if (receivers.all.length === 0) {
        return h('p', { class: 'small-print' }, 'Escalation is off: an alarm that nobody answers goes nowhere else.');
    }

    return h('section', { class: 'card receivers', 'aria-label': 'Escalation' },
        h('h2', {}, 'If nobody answers a red alarm or a lost chair'),
        h('ul', {}, receivers.all.map(receiverItem)));
}
