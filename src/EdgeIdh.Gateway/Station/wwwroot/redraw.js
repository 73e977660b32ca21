const REDRAW = 'redraw';

/** Has the page drawn at once, without waiting for the next second. */
export const redraw = () => void document.dispatchEvent(new Event(REDRAW));

/** @param {() => void} draw */
export const onRedraw = draw => document.addEventListener(REDRAW, draw);
