import { monthInWords } from '../../calendar.js';
import { printableChart } from '../../paper.js';
import { h, table } from '../../shared/dom.js';
import { counted, GROUPS, valueOf } from '../figures.js';
import { addressOf, patientLink } from '../session-cells.js';

/** @import { Child } from '../../shared/dom.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @import { Figure } from '../figures.js' */
/** @import { Column } from '../session-cells.js' */

const CARDS_ACROSS = 4;

/** A month's name takes half the room of a chart's usual tick. */
const NAMES_PER_TICK = 2;

/**
 * @param {Payload} quality
 * @param {Payload} period The whole, or one of its months.
 * @param {string} figure
 */
const sessionsAddress = ({ unit, source }, { from, to }, figure) =>
    addressOf('quality/sessions', { unit, from, to, figure, source: source === 'simulated' ? source : null });

/** @type {(figure: Figure, months: Payload[]) => Child} */
function trend(figure, months) {
    const values = months.map(figure.value);
    if (months.length < 2 || values.every(value => value == null)) return null;

    const bars = { x: months.map((_, i) => i), y: values };
    const isYears = months.length > 12;
    return printableChart({
        title: `${figure.title} by month`,
        height: 92,
        digits: 1,
        x: [-0.5, months.length - 0.5],
        xTicks: (_, most) => {
            const step = Math.ceil(months.length / (most * (isYears ? 1 : NAMES_PER_TICK)));
            return months
                .map(({ month }, at) => ({ at, text: monthInWords(month, isYears) }))
                .filter(({ at }) => at % step === Math.floor(step / 2));
        },
        layers: [{ bars, tone: 'pressure', textOf: figure.briefly ?? figure.inWords }],
    }, CARDS_ACROSS);
}

/** @type {(figure: Figure, quality: Payload) => Child} */
const figureCard = (figure, quality) => h('article', { class: 'card figure-card', 'aria-label': figure.title },
    h('h3', {}, figure.title),
    h('p', { class: 'value' }, valueOf(figure, quality)),
    h('a', { href: sessionsAddress(quality, quality, figure.sessions) }, figure.counts(quality)),
    h('p', { class: 'meaning' }, figure.meaning),
    trend(figure, quality.months));

/** @param {Payload} quality */
export const figureCards = quality => GROUPS.map(([heading, figures]) => h('section', {},
    h('h2', {}, heading),
    h('div', { class: 'figure-cards' }, figures.map(figure => figureCard(figure, quality)))));

/** @param {Payload} quality */
export function frequentList({ unit, frequent }) {
    /** @param {Payload} patient */
    const item = patient => h('li', {},
        patientLink(unit, patient.patient_code),
        h('small', {}, `Falls in ${patient.nadir90_sessions} of ${counted(patient.sessions, 'session')}`));
    return frequent.length > 0 && h('section', { class: 'frequent' },
        h('h2', {}, 'Who falls often'),
        h('ol', { class: 'card' }, frequent.map(item)));
}

/** @param {Payload} quality */
export function monthTable(quality) {
    /** @type {(month: Payload, figure: string, text: string) => Child} */
    const sessionsLink = (month, figure, text) =>
        h('small', {}, h('a', { href: sessionsAddress(quality, month, figure) }, text));
    /** @type {(figure: Figure) => Column} */
    const columnOf = figure => [
        figure.title,
        month => [valueOf(figure, month, figure.briefly), sessionsLink(month, figure.sessions, figure.fraction(month))],
        'figure',
    ];
    /** @param {Payload} month */
    const monthCell = month =>
        [h('b', {}, monthInWords(month.month)), sessionsLink(month, 'sessions', counted(month.sessions, 'session'))];

    /** @type {Column[]} */
    const columns = [['Month', monthCell, 'whole'], ...GROUPS.flatMap(([, figures]) => figures).map(columnOf)];
    const months = quality.months.filter((/** @type {Payload} */ month) => month.sessions > 0);
    return months.length > 1 && h('section', { class: 'months' },
        h('h2', {}, 'Month by month'),
        h('div', { class: 'card results' }, table('Figures by month', months, columns)));
}
