// Nothing is shown as done until it has been answered, nor as not done while it may have been.
import { apiUrl, chairPath, messageOf, request, RequestError } from './api.js';
import { redraw } from './redraw.js';
import { h } from './shared/dom.js';
import { showFailure } from './toast.js';

/** @import { Chair } from './chair.js' */
/** @import { Child } from './shared/dom.js' */
/** @import { Payload } from './shared/words.js' */

/** The same words, given afresh this soon after they went unanswered, are another try at the same command. */
const RETRY_WITHIN_MS = 120_000;

/**
 * The commands that may or may not have been applied, by their chair and their words.
 * @type {Map<string, {id: string, triedMs: number}>}
 */
const unconfirmed = new Map();

/**
 * The buttons that are waiting for an answer.
 * @type {Set<string>}
 */
const waiting = new Set();

function newId() {
    const bytes = crypto.getRandomValues(new Uint8Array(12));
    return Array.from(bytes, byte => byte.toString(16).padStart(2, '0')).join('');
}

/** @param {unknown} error */
export const isUnconfirmed = error => error instanceof RequestError && error.isUnanswered;

/** @param {unknown} error */
export const describeFailure = error => `${isUnconfirmed(error) ? 'Not confirmed' : 'Not done'}. ${messageOf(error)}`;

/**
 * Sends a command to the session that the nurse saw. Another try keeps the id, so the chair applies it once.
 * @param {Chair} chair As it was when she began.
 * @param {Payload} command
 * @param {number} begunMs When she began.
 */
export async function send(chair, command, begunMs = performance.now()) {
    const addressed = { ...command, ...chair.addressee };
    const words = JSON.stringify([chair.id, addressed]);
    const earlier = unconfirmed.get(words);
    const isRetry = earlier != null && begunMs - earlier.triedMs < RETRY_WITHIN_MS;
    const id = isRetry ? earlier.id : newId();
    try {
        await request(apiUrl(`${chairPath(chair.view)}/commands`), 'POST', { ...addressed, id });
        unconfirmed.delete(words);
    } catch (error) {
        if (!isRetry && !isUnconfirmed(error)) throw error;

        // That this try was refused says nothing of the one before it.
        unconfirmed.set(words, { id, triedMs: performance.now() });
        throw isUnconfirmed(error) ? error : new RequestError(`${messageOf(error)} The first try may have worked.`, 0);
    }
}

/**
 * @param {string} key
 * @param {Chair[]} chairs
 * @param {Payload} command
 */
async function sendToEach(key, chairs, command) {
    if (waiting.has(key)) return;

    waiting.add(key);
    redraw();
    /** @type {string[]} */
    const failures = [];
    await Promise.all(chairs.map(chair =>
        send(chair, command).catch(error => failures.push(`${chair.name}: ${describeFailure(error)}`))));
    waiting.delete(key);
    redraw();
    if (failures.length > 0) showFailure(failures.join(' '));
}

/**
 * A button that sends at one tap, and shows that it is waiting.
 * @param {object} options
 * @param {Chair[]} options.chairs
 * @param {Payload} options.command
 * @param {string} [options.label] For a screen reader, if the content does not say enough.
 * @param {Child[]} content
 */
export function commandButton({ chairs, command, label }, ...content) {
    // The key holds the session, so a press that began on one patient's button cannot end on the next one's.
    const key = JSON.stringify([command, chairs.map(chair => [chair.key, chair.session])]);
    const isWaiting = waiting.has(key);
    const attributes = {
        type: 'button',
        'data-key': key,
        'aria-label': label,
        'aria-disabled': isWaiting && 'true',
        onclick: () => void sendToEach(key, chairs, command),
    };
    return h('button', attributes, isWaiting ? 'Waiting…' : content);
}
