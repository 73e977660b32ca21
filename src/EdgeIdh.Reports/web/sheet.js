// The frame of a printable report.
import { Chart } from './shared/chart.js';
import { h } from './shared/dom.js';

/** @import { Plot } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/** @typedef {{title: string, subtitle: string, simulated: boolean, software: string, patient?: string}} Heading */

const INTENDED_USE = 'Decision support and a research instrument, not a certified device. '
    + 'No waveform method here is validated on dialysis patients.';

export const pageData = () => JSON.parse(document.getElementById('data')?.textContent ?? '');

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
export const section = (title, ...content) => h('section', {}, h('h2', {}, title), content);

/** @param {Plot} plot */
export function figure(plot) {
    const chart = new Chart();
    chart.draw(plot);
    return chart.element;
}

/** @type {(heading: Heading, ...content: Child[]) => void} */
export function showSheet({ title, subtitle, simulated, software, patient }, ...content) {
    // Printed sheets come apart, so each says whose it is.
    const runningTitle = [patient, subtitle, simulated && 'simulated'].filter(Boolean).join(' · ');
    document.documentElement.style.setProperty('--running-title', `"${CSS.escape(runningTitle)}"`);
    document.body.append(h('div', { class: 'sheet' },
        h('header', {},
            h('div', {},
                h('p', { class: 'maker' }, 'EdgeIdh'),
                h('h1', {}, title),
                h('p', { class: 'subtitle' }, subtitle)),
            simulated && h('p', { class: 'stamp' }, 'Simulated: no real patient'),
            h('button', { type: 'button', onclick: () => print() }, 'Print')),
        h('main', {}, content),
        h('footer', {}, `EdgeIdh ${software}. ${INTENDED_USE}`)));
}
