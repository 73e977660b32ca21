// The first half of a double tap can put something else under the finger: a confirmation, the next alarm, another
// page. The second half must not press it unseen.

const WITHIN_MS = 500;
const WITHIN_PX = 40;

/** @type {MouseEvent | null} */
let lastTap = null;

/** @param {MouseEvent} tap */
function repeatsLastTap(tap) {
    if (tap.detail > 1) return true;
    if (!lastTap) return false;

    const distancePx = Math.hypot(tap.clientX - lastTap.clientX, tap.clientY - lastTap.clientY);
    return tap.timeStamp - lastTap.timeStamp < WITHIN_MS && distancePx < WITHIN_PX;
}

/** @param {MouseEvent} tap */
function dropIfRepeated(tap) {
    // A label passes its tap on to its input, and a double click in a field selects a word.
    const isFromKeyboard = tap.detail === 0;
    if (isFromKeyboard || tap.target instanceof HTMLInputElement) return;

    if (repeatsLastTap(tap)) {
        tap.preventDefault();
        tap.stopPropagation();
    } else {
        lastTap = tap;
    }
}

export const ignoreDoubleTaps = () => document.addEventListener('click', dropIfRepeated, { capture: true });
