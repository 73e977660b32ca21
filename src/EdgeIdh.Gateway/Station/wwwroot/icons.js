import { svg } from './shared/dom.js';

const BELL = 'M6 16v-5a6 6 0 0 1 12 0v5l2 2H4zM10 21h4';
const RING = 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0';
const OUTLINES = {
    add: 'M12 5v14M5 12h14',
    back: 'M15 5l-7 7 7 7',
    bell: BELL,
    check: 'M5 12.5l4.5 4.5L19 7.5',
    cuff: `${RING}M12 12l4-4M7 12h.1M12 7h.1M17 12h.1`,
    download: 'M12 4v11m-4-4l4 4 4-4M5 20h14',
    heart: 'M12 20C5 15 3 12 3 9a4.5 4.5 0 0 1 9-1 4.5 4.5 0 0 1 9 1c0 3-2 6-9 11z',
    idle: `${RING}M8 12h8`,
    limit: 'M4 17h3m3.5 0h3m3.5 0h3M12 4v9m-3.5-3.5L12 13l3.5-3.5',
    monitoring: 'M3 13h4l2.5-7 4 12 2.5-5h5',
    note: 'M4 20l1-4L16 5l3 3L8 19zM14 7l3 3',
    offline: 'M9 7H7a5 5 0 0 0 0 10h2M15 7h2a5 5 0 0 1 0 10h-2M14 3l-4 18',
    paused: `${BELL}M3 3l18 18`,
    print: 'M7 8V3h10v5M7 17H4V8h16v9h-3M7 14h10v7H7z',
    elevated: 'M3 17l6-6 4 4 8-8M15 7h6v6',
    stale: `${RING}M12 7v5l3 2`,
    start: 'M7 4.5v15l12-7.5z',
    stop: 'M6 6h12v12H6z',
    theme: 'M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z',
    unknown: `${RING}M9.5 9.5a2.5 2.5 0 1 1 3.5 2.3c-.7.4-1 .9-1 1.7M12 17h.1`,
    blinded: 'M3 12c5-8 13-8 18 0-5 8-13 8-18 0M5 20L19 4',
    warming: 'M7 3h10M7 21h10M8 3c0 6 8 9 8 18M16 3c0 6-8 9-8 18',
};

/** @typedef {keyof typeof OUTLINES} IconName */

/**
 * It always stands beside words, so a screen reader passes over it.
 * @param {IconName} name
 */
export const icon = name =>
    svg('svg', { class: 'icon', viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: OUTLINES[name] }));
