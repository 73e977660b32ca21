import { h, table } from './shared/dom.js';
import { extentOf } from './shared/geometry.js';
import { named } from './shared/words.js';
import { figure, pageData, section, showSheet } from './sheet.js';

/** @import { Layer, Plot, Series } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/**
 * @typedef {object} Scorer
 * @property {string} name
 * @property {boolean} baseline
 * @property {Series} roc
 * @property {Series} calibration
 * @property {Record<string, string>} figures By the table's headings.
 */

/** Baselines are dashed, each in its own way, so that they can be told apart in grey. */
const BASELINE_TONES = ['ink dashed', 'feedback dotted', 'ppg dashed'];

/**
 * What EvaluationPage.cs writes.
 * @type {{software: string, source: string, simulated: boolean, sentences: string[], scorers: Scorer[]}}
 */
const evaluation = pageData();
const scorers = evaluation.scorers.map(scorer => ({ ...scorer, name: named(scorer.name) }));
const baselines = scorers.filter(scorer => scorer.baseline);
const [onTrial, ...others] = scorers.filter(scorer => !scorer.baseline);

/** @param {Scorer} scorer */
const toneOf = scorer =>
    scorer.baseline ? BASELINE_TONES[baselines.indexOf(scorer) % BASELINE_TONES.length] : 'pressure bold';

/** @type {(series: Series) => Series} */
const bothInPercent = ({ x, y }) => ({
    x: x.map(share => 100 * share),
    y: y.map(share => share == null ? null : 100 * share),
});

/** @type {(end: number) => Layer} */
const diagonal = end => ({ tone: 'faint thin', line: { x: [0, end], y: [0, end] } });

/** @param {Scorer} scorer */
const hasRoc = scorer => scorer.roc.x.length > 0;

/** @type {(scorer: Scorer, title: string, height: number) => Plot} */
function rocPlot(scorer, title, height) {
    const curves = [...baselines, scorer].map(each =>
        ({ label: scorer === onTrial ? each.name : undefined, tone: toneOf(each), line: bothInPercent(each.roc) }));
    return {
        title, unit: 'sensitivity, %', xLabel: 'False positive rate, %', height, x: [0, 100], y: [0, 100],
        empty: 'It needs scored moments with a fall and without.',
        layers: hasRoc(scorer) ? [diagonal(100), ...curves] : [],
    };
}

/** @type {(scorer: Scorer) => Layer[]} */
function calibrationCurve(scorer) {
    const points = bothInPercent(scorer.calibration);
    const [colour] = toneOf(scorer).split(' ');
    return [{ label: scorer.name, tone: toneOf(scorer), line: points }, { tone: colour, marks: points }];
}

/** @returns {Plot} */
function calibrationPlot() {
    const withChances = [...baselines, onTrial].filter(scorer => scorer.calibration.x.length > 0);
    const [, highest] = extentOf(withChances.flatMap(({ calibration }) => [...calibration.x, ...calibration.y]));
    const end = Math.min(100, 10 * Math.floor(10 * highest + 1));
    return {
        title: 'Calibration', unit: 'followed by a fall, %', xLabel: 'Forecast chance, %',
        height: 360, x: [0, end], y: [0, end], empty: 'No scorer gave a chance.',
        layers: withChances.length === 0 ? [] : [diagonal(end), ...withChances.flatMap(calibrationCurve)],
    };
}

/** An interval in brackets goes under its figure. @param {string | undefined} text */
function figureCell(text) {
    const [, value, interval] = /^(\S+) \((.+)\)$/.exec(text ?? '') ?? [];
    return interval ? [value, h('small', {}, interval)] : text;
}

function figureTable() {
    /** @type {(heading: string) => [string, (scorer: Scorer) => Child, string]} */
    const columnOf = heading => [heading, scorer => figureCell(scorer.figures[heading]), 'figure'];
    return table('Figures', scorers, [
        ['Scorer', scorer => h(scorer.baseline ? 'i' : 'b', {}, scorer.name)],
        ...Object.keys(onTrial.figures).map(columnOf),
    ]);
}

function eachOnItsOwn() {
    const plots = others.filter(hasRoc).map(scorer => rocPlot(scorer, scorer.name, 240));
    return plots.length > 0 && section('Each on its own',
        h('p', {}, 'Each curve covers the moments at which its scorer had a score. The baselines are drawn as above.'),
        h('div', { class: 'trio' }, plots.map(figure)));
}

const { software, source, simulated, sentences } = evaluation;
showSheet({ title: 'Evaluation', subtitle: source, simulated, software },
    h('div', { class: 'lead' }, sentences.map(sentence => h('p', {}, sentence))),
    section(`${onTrial.name}, beside the ${baselines.length > 1 ? 'baselines' : 'baseline'}`,
        h('div', { class: 'pair' }, figure(rocPlot(onTrial, 'ROC', 360)), figure(calibrationPlot()))),
    section('Figures', figureTable()),
    eachOnItsOwn());
