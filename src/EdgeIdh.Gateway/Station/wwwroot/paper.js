// Printing. A chart is drawn afresh for the paper, so that a sheet is the same from a phone as from a desk.
import { icon } from './icons.js';
import { Chart } from './shared/chart.js';
import { h } from './shared/dom.js';

/** @import { Plot } from './shared/chart.js' */

/** A quarter more than an A4 sheet has between its margins, so that a chart's text shrinks as the page's does. */
const PAPER_WIDTH_PX = 880;
const GUTTER_PX = 32;

/** In the address of a tab that was opened only to print. */
const PRINT = 'print';

/** @type {WeakMap<Element, {chart: Chart, printedWidthPx: number}>} */
const printed = new WeakMap();

/**
 * @param {Plot} plot
 * @param {number} across How many such charts stand side by side on paper.
 */
export function printableChart(plot, across) {
    const chart = new Chart();
    printed.set(chart.element, { chart, printedWidthPx: PAPER_WIDTH_PX / across - GUTTER_PX });
    chart.draw(plot);
    return chart.element;
}

/** @param {boolean} isForPaper */
function fitCharts(isForPaper) {
    for (const element of document.querySelectorAll('.chart')) {
        const entry = printed.get(element);
        entry?.chart.drawAtWidth(isForPaper ? entry.printedWidthPx : element.clientWidth);
    }
}

addEventListener('beforeprint', () => fitCharts(true));
addEventListener('afterprint', () => fitCharts(false));

/**
 * A browser runs nothing in a page while its print dialog is open, so the printing is done in another tab, and this
 * one goes on sounding.
 */
export function printButton() {
    const search = new URLSearchParams(location.search);
    search.set(PRINT, '');
    const attributes = { class: 'button', href: `?${search}${location.hash}`, target: '_blank', rel: 'noopener' };
    return h('a', attributes, icon('print'), 'Print');
}

/** Call it once the page has its content. */
export function printIfAsked() {
    const address = new URL(location.href);
    if (!address.searchParams.has(PRINT)) return;

    address.searchParams.delete(PRINT);
    history.replaceState(null, '', address);
    addEventListener('afterprint', () => close(), { once: true });
    print();
}
