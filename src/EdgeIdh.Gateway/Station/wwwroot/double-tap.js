// The first half of a double tap can put something else under the finger: a confirmation, the next alarm, another
// page. The second half must not press it unseen.

const WITHIN_MS = 500;

/** A finger wanders between two taps, and a mouse hardly does. */
const FINGER_WITHIN_PX = 40;
const MOUSE_WITHIN_PX = 4;

/** @type {{event: MouseEvent, control: Element | null} | null} */
let lastTap = null;

/** @param {MouseEvent} tap */
const controlOf = ({ target }) => target instanceof Element ? target.closest('button, a, label') : null;

/** @param {MouseEvent} tap */
function repeatsLastTap(tap) {
    if (tap.detail > 1) return true;
    if (!lastTap || lastTap.control === controlOf(tap)) return false;

    const { clientX, clientY, timeStamp } = lastTap.event;
    const distancePx = Math.hypot(tap.clientX - clientX, tap.clientY - clientY);
    const isMouse = tap instanceof PointerEvent && tap.pointerType === 'mouse';
    return tap.timeStamp - timeStamp < WITHIN_MS && distancePx < (isMouse ? MOUSE_WITHIN_PX : FINGER_WITHIN_PX);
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
        lastTap = { event: tap, control: controlOf(tap) };
    }
}

export function ignoreDoubleTaps() {
    document.addEventListener('click', dropIfRepeated, { capture: true });
    document.addEventListener('input', () => {
        lastTap = null;
    });
}
