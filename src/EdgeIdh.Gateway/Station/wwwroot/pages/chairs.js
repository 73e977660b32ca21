// The unit at a glance: a tile for each chair, each in its own place.
import { h, patch } from '../shared/dom.js';
import { tile } from './tile.js';

/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

/** A tile's size, as chairs.css lays it out. */
const TILE_WIDTH_EM = 18.5;
const TILE_HEIGHT_EM = 14.8;
const GAP_PX = 10;

/** The least em that can be read, the most that is of use, and the least on a page that scrolls. */
const LEAST_EM_PX = 11;
const MOST_EM_PX = 32;
const SCROLLING_EM_PX = 13;

/** How much taller than its contents a tile may be drawn. */
const MOST_STRETCH = 1.15;

/** @type {(lengthPx: number, parts: number) => number} */
const shareOf = (lengthPx, parts) => (lengthPx + GAP_PX) / parts - GAP_PX;

/**
 * The columns that make the tiles largest with all in view; or, if they would be too small, a page that scrolls.
 * @param {number} count
 * @param {{width: number, height: number}} room In pixels.
 */
function gridFor(count, { width, height }) {
    const rowPxWith = (/** @type {number} */ columns) => shareOf(height, Math.ceil(count / columns));
    const emPxWith = (/** @type {number} */ columns) =>
        Math.min(shareOf(width, columns) / TILE_WIDTH_EM, rowPxWith(columns) / TILE_HEIGHT_EM, MOST_EM_PX);
    const columnsAt = (/** @type {number} */ emPx) => Math.max(1, Math.floor(width / (emPx * TILE_WIDTH_EM)));

    let best = 1;
    for (let columns = 2; columns <= count; columns++) {
        if (emPxWith(columns) >= emPxWith(best)) best = columns;
    }

    const isTooSmall = emPxWith(best) < LEAST_EM_PX;
    const emPx = isTooSmall ? SCROLLING_EM_PX : emPxWith(best);
    const tallestPx = Math.floor(MOST_STRETCH * emPx * TILE_HEIGHT_EM);
    if (isTooSmall) return { columns: columnsAt(SCROLLING_EM_PX), rowPx: tallestPx };

    const columns = Math.max(best, columnsAt(MOST_EM_PX));
    return { columns, rowPx: Math.min(Math.floor(rowPxWith(columns)), tallestPx) };
}

const noChairs = () => [
    h('h2', {}, 'No chair has connected yet'),
    h('p', {}, 'A chair with a board appears here by itself. Add one with no board on the Fleet page.'),
];

/** @type {(unit: Unit) => Page} */
export function chairsPage(unit) {
    const tiles = h('ul', { class: 'tiles' });
    const blank = h('div', { class: 'blank' });
    const room = h('div', { class: 'room' }, h('h1', { class: 'unseen' }, 'Chairs'), tiles, blank);
    let size = { width: 0, height: 0 };

    function arrange() {
        const { columns, rowPx } = gridFor(tiles.childElementCount, size);
        tiles.style.setProperty('grid-template-columns', `repeat(${columns}, minmax(0, 1fr))`);
        tiles.style.setProperty('grid-auto-rows', `${rowPx}px`);
    }

    function draw() {
        const { chairs } = unit;
        patch(tiles, chairs.map(chair => tile(chair, unit.nameOf(chair))));
        blank.hidden = chairs.length > 0;
        patch(blank, unit.isComplete ? noChairs() : 'Connecting…');
        arrange();
    }

    const observer = new ResizeObserver(([entry]) => {
        size = entry.contentRect;
        arrange();
    });
    observer.observe(room);
    return { title: 'Chairs', element: room, draw, leave: () => observer.disconnect() };
}
