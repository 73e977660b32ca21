import { apiUrl, request, unitPath } from '../api.js';
import { dayOf, periodInWords } from '../calendar.js';
import { icon } from '../icons.js';
import { printButton } from '../paper.js';
import { h } from '../shared/dom.js';
import { counted } from './figures.js';
import { sheetLoader, unitIdFor } from './loading.js';
import { figureCards, frequentList, monthTable } from './quality/sections.js';
import { sessionsBehindPage, simulatedNotice } from './quality/sessions.js';
import { SearchForm } from './search-form.js';
import { addressOf } from './session-cells.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */
/** @import { FilterName } from './search-form.js' */

const USUAL_PERIOD = 'Last 3 months';

/** @type {FilterName[]} */
const FILTERS = ['unit', 'from', 'to'];

/** @returns {Record<string, {from: string, to: string}>} */
const periods = () => ({
    'This month': { from: dayOf(0, 1), to: dayOf(0) },
    'Last month': { from: dayOf(1, 1), to: dayOf(0, 0) },
    [USUAL_PERIOD]: { from: dayOf(2, 1), to: dayOf(0) },
    'Last 12 months': { from: dayOf(11, 1), to: dayOf(0) },
});

/**
 * Simulated sessions are never mixed with real ones. They are shown only where there is nothing else, as in the demo.
 * @param {string} unitId
 * @param {URLSearchParams} query
 */
async function fetchQuality(unitId, query) {
    const usual = periods()[USUAL_PERIOD];
    const period = { from: query.get('from') ?? usual.from, to: query.get('to') ?? usual.to };
    const path = `${unitPath(unitId)}/quality`;
    const real = await request(apiUrl(path, period));
    const hasOnlySimulated = real.sessions === 0 && real.left_out.simulated > 0;
    return hasOnlySimulated ? request(apiUrl(path, { ...period, source: 'simulated' })) : real;
}

/** @param {Payload} quality */
function toolbar({ unit, from, to, source }) {
    const links = Object.entries(periods()).map(([name, period]) => {
        const isShown = period.from === from && period.to === to;
        return h('a', { href: addressOf('quality', { unit, ...period }), 'aria-current': isShown && 'true' }, name);
    });
    const csv = apiUrl(`${unitPath(unit)}/quality.csv`, { from, to, source });
    return h('div', { class: 'toolbar screen-only' },
        h('nav', { class: 'pills', 'aria-label': 'Periods' }, links),
        printButton(),
        h('a', { class: 'button', href: csv, download: true }, icon('download'), 'Download CSV'));
}

/** @param {Payload} quality */
function scope(quality) {
    const counts = `${counted(quality.sessions, 'session')} of ${counted(quality.patients, 'patient')}`;
    return h('p', { class: 'scope' }, h('b', {}, `${quality.unit}, ${periodInWords(quality)}`), `: ${counts}`);
}

/** @param {Payload} quality */
function footnote({ left_out, imported_sessions, incomplete_sessions, time_zone }) {
    const leftOut = [
        left_out.open > 0 && `${counted(left_out.open, 'session')} still open`,
        left_out.simulated > 0 && counted(left_out.simulated, 'simulated session'),
        left_out.replayed > 0 && counted(left_out.replayed, 'replayed session'),
    ].filter(Boolean);
    const sentences = [
        'Each figure is out of the sessions that hold what it needs, such as a weight.',
        'Withdrawn readings, and the alarms that they raised, never count.',
        imported_sessions > 0 && `Imported: ${counted(imported_sessions, 'session')}.`,
        incomplete_sessions > 0 && `Counted though incomplete: ${counted(incomplete_sessions, 'session')}.`,
        leftOut.length > 0 && `Left out: ${leftOut.join(', ')}.`,
        `Days are those of ${time_zone}.`,
    ];
    return h('p', { class: 'small-print' }, sentences.filter(Boolean).join(' '));
}

/** @type {(quality: Payload) => Child} */
function report(quality) {
    const { pending } = quality.left_out;
    const figures = quality.sessions === 0
        ? h('p', { class: 'card blank' }, 'These days have no finished session, so there are no figures.')
        : [figureCards(quality), frequentList(quality), monthTable(quality)];
    return [
        toolbar(quality),
        quality.source === 'simulated' && simulatedNotice(),
        pending > 0 && h('p', { class: 'caution' },
            h('b', {}, 'These figures are partial.'), ` Still being summed up: ${counted(pending, 'session')}.`),
        scope(quality),
        figures,
        footnote(quality),
    ];
}

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export function qualityPage(unit, path, query) {
    if (path[0] === 'sessions') return sessionsBehindPage(unit, query);

    const body = h('div', { class: 'sheet' });
    const loader = sheetLoader(body);
    const form = new SearchForm(unit, query, { route: 'quality', filters: FILTERS, button: 'Show' }, load);
    function load() {
        void loader.load(async () => {
            const quality = await fetchQuality(await unitIdFor(unit, query), query);
            return () => {
                for (const name of FILTERS) form.show(name, quality[name]);
                return report(quality);
            };
        });
    }

    load();
    const heading = h('div', { class: 'records-heading' }, h('h1', {}, 'Quality'), form.element);
    const element = h('div', { class: 'records quality' }, heading, body);
    return { title: 'Quality', element, draw: () => form.draw() };
}
