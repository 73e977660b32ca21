import { scheduleSection } from './schedule-report.js';
import { factList, h, table } from './shared/dom.js';
import { extentOf } from './shared/geometry.js';
import { named, UNKNOWN } from './shared/words.js';
import { figure, pageData, section, showSheet } from './sheet.js';

/** @import { Schedules } from './schedule-report.js' */
/** @import { Layer, Plot, Series } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/**
 * @typedef {object} Scorer
 * @property {string} name
 * @property {'alone' | 'baseline' | 'without' | 'outside'} kind What its curve is drawn beside.
 * @property {Series} roc
 * @property {Series} calibration
 * @property {Record<string, string>} figures By the table's headings.
 */

/** Baselines are dashed, each in its own way, so that they can be told apart in grey. */
const BASELINE_TONES = ['ink dashed', 'feedback dotted', 'ppg thin'];

/**
 * What EvaluationPage.cs writes.
 * @typedef {object} Evaluation
 * @property {string} software
 * @property {string} source
 * @property {boolean} simulated
 * @property {{question: string, answer: string}[]} findings
 * @property {string[]} sentences
 * @property {Record<string, string>} settings
 * @property {Scorer[]} scorers
 * @property {Schedules} [schedules]
 */

/** @type {Evaluation} */
const evaluation = pageData();

/** A researcher's name for a score is shown as it was given. */
const scorers = evaluation.scorers
    .map(scorer => scorer.kind === 'outside' ? scorer : { ...scorer, name: named(scorer.name) });

/** @param {Scorer['kind']} kind */
const ofKind = kind => scorers.filter(scorer => scorer.kind === kind);

const baselines = ofKind('baseline');
const [onTrial, ...others] = ofKind('alone');

/** @param {Scorer} scorer */
function toneOf(scorer) {
    if (scorer.kind === 'baseline') return BASELINE_TONES[baselines.indexOf(scorer) % BASELINE_TONES.length];
    return scorer.kind === 'without' ? BASELINE_TONES[0] : 'pressure bold';
}

/** @type {(series: Series) => Series} */
const bothInPercent = ({ x, y }) => ({
    x: x.map(share => 100 * share),
    y: y.map(share => share == null ? null : 100 * share),
});

/** @type {(end: number) => Layer} */
const diagonal = end => ({ tone: 'faint thin', line: { x: [0, end], y: [0, end] } });

/** @param {Scorer} scorer */
const hasRoc = scorer => scorer.roc.x.length > 0;

/** @type {(scorer: Scorer, beside: Scorer[], title: string, isLarge: boolean) => Plot} */
function rocPlot(scorer, beside, title, isLarge) {
    const height = isLarge ? 360 : 240;
    const curves = [...beside.filter(hasRoc), scorer].map(each =>
        ({ label: isLarge ? each.name : undefined, tone: toneOf(each), line: bothInPercent(each.roc) }));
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
    return interval ? [value, h('small', {}, interval)] : text || UNKNOWN;
}

/** @type {(title: string, headings: string[], rows: Scorer[]) => HTMLElement} */
function figureTable(title, headings, rows) {
    /** @type {(heading: string) => [string, (scorer: Scorer) => Child, string]} */
    const columnOf = heading => [heading, scorer => figureCell(scorer.figures[heading]), 'figure'];
    return section(title, table(title, rows, [
        ['Scorer', scorer => h(scorer.kind === 'baseline' ? 'i' : 'b', {}, scorer.name)],
        ...headings.map(columnOf),
    ]));
}

/** One table would be wider than the sheet, so the alarms' figures have their own. */
function figureTables() {
    const headings = Object.keys(onTrial.figures);
    const firstOfAlarms = headings.indexOf('Warned');
    if (firstOfAlarms < 0) return [figureTable('Figures', headings, scorers)];
    return [
        figureTable('Figures', headings.slice(0, firstOfAlarms), scorers),
        figureTable('Alarms', headings.slice(firstOfAlarms), scorers.filter(scorer => scorer.figures.Warned)),
    ];
}

function eachOnItsOwn() {
    const plots = others.filter(hasRoc).map(scorer => rocPlot(scorer, baselines, scorer.name, false));
    return plots.length > 0 && section('Each on its own',
        h('p', {}, 'Each curve covers the moments at which its scorer had a score. The baselines are drawn as above.'),
        h('div', { class: 'trio' }, plots.map(figure)));
}

/** The curves behind the questions that were asked of a method or an outside score. */
function comparisons() {
    const plots = [
        ...ofKind('without').filter(hasRoc).map(without => rocPlot(onTrial, [without], without.name, true)),
        ...ofKind('outside').filter(hasRoc).map(outside => rocPlot(outside, baselines, outside.name, true)),
    ];
    return plots.length > 0 && section('What was compared', h('div', { class: 'pair' }, plots.map(figure)));
}

/** An answer's first sentence is its verdict. @param {Evaluation['findings'][number]} finding */
function questionAndAnswer({ question, answer }) {
    const [verdict] = answer.split('. ', 1);
    return h('div', { class: 'finding' },
        h('h2', {}, question),
        h('p', {}, h('b', {}, verdict), answer.slice(verdict.length)));
}

const { software, source, simulated, findings, sentences } = evaluation;
showSheet({ title: 'Evaluation', subtitle: source, simulated, software },
    findings.map(questionAndAnswer),
    h('div', { class: 'lead' }, sentences.map(sentence => h('p', {}, sentence))),
    factList(Object.entries(evaluation.settings), 'facts'),
    evaluation.schedules && scheduleSection(evaluation.schedules),
    comparisons(),
    section(`${onTrial.name}, beside the ${baselines.length > 1 ? 'baselines' : 'baseline'}`,
        h('div', { class: 'pair' }, figure(rocPlot(onTrial, baselines, 'ROC', true)), figure(calibrationPlot()))),
    figureTables(),
    eachOnItsOwn());
