import { extentOf } from './shared/chart.js';
import { h, table } from './shared/dom.js';
import { named } from './shared/words.js';
import { figure, pageData, section, showSheet } from './sheet.js';

/** @import { Layer, Plot, Series } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/** @typedef {{name: string, baseline: boolean, roc: Series, calibration: Series, figures: Record<string, string>}} Scorer */

/** What EvaluationPage.cs writes. @type {{software: string, source: string, simulated: boolean, sentences: string[], scorers: Scorer[]}} */
const evaluation = pageData();
const { software, source, simulated, sentences } = evaluation, scorers = evaluation.scorers.map(scorer => ({ ...scorer, name: named(scorer.name) }));
const baselines = scorers.filter(scorer => scorer.baseline), [onTrial, ...others] = scorers.filter(scorer => !scorer.baseline);

/** Baselines are dashed, each in its own way, so that they can be told apart in grey. @type {(scorer: Scorer) => string} */
const toneOf = scorer => scorer.baseline ? ['ink dashed', 'feedback dotted', 'ppg dashed'][baselines.indexOf(scorer) % 3] : 'pressure bold';

/** @type {(series: Series) => Series} */
const inPercent = ({ x, y }) => ({ x: x.map(share => 100 * share), y: y.map(share => share == null ? null : 100 * share) });

/** @type {(end: number, label?: string) => Layer} */
const diagonal = (end, label) => ({ label, tone: 'faint thin', line: { x: [0, end], y: [0, end] } });

/** @type {(scorer: Scorer, title: string, height: number) => Plot} */
function rocPlot(scorer, title, height) {
    const curves = scorer.roc.x.length === 0 ? [] : [...baselines, scorer];
    return {
        title, unit: 'sensitivity, %', xLabel: 'False positive rate, %', height, x: [0, 100], y: [0, 100], empty: 'It needs scored moments with a fall and without.',
        layers: curves.length === 0 ? [] : [diagonal(100), ...curves.map(each => ({ label: scorer === onTrial ? each.name : undefined, tone: toneOf(each), line: inPercent(each.roc) }))],
    };
}

/** @returns {Plot} */
function calibrationPlot() {
    const curves = [...baselines, onTrial].filter(scorer => scorer.calibration.x.length > 0);
    const end = Math.min(100, 10 * Math.floor(10 * extentOf(curves.flatMap(({ calibration }) => [...calibration.x, ...calibration.y]))[1] + 1));
    return {
        title: 'Calibration', unit: 'followed by a fall, %', xLabel: 'Forecast chance, %', height: 360, x: [0, end], y: [0, end], empty: 'No scorer gave a chance.',
        layers: curves.length === 0 ? [] : [diagonal(end), ...curves.flatMap(scorer =>
            [{ label: scorer.name, tone: toneOf(scorer), line: inPercent(scorer.calibration) }, { tone: toneOf(scorer).split(' ')[0], marks: inPercent(scorer.calibration) }])],
    };
}

/** An interval in brackets goes under its figure. @param {string | undefined} text */
function figureCell(text) {
    const [, value, interval] = /^(\S+) \((.+)\)$/.exec(text ?? '') ?? [];
    return interval ? [value, h('small', {}, interval)] : text;
}

const headings = [...new Set(scorers.flatMap(scorer => Object.keys(scorer.figures)))];
showSheet({ title: 'Evaluation', subtitle: source, simulated, software },
    h('div', { class: 'lead' }, sentences.map(sentence => h('p', {}, sentence))),
    section(`${onTrial.name}, beside the baseline${baselines.length > 1 ? 's' : ''}`, h('div', { class: 'pair' }, figure(rocPlot(onTrial, 'ROC', 360)), figure(calibrationPlot()))),
    section('Figures', table('Figures', scorers, [
        ['Scorer', scorer => h(scorer.baseline ? 'i' : 'b', {}, scorer.name)],
        ...headings.map(heading => /** @type {[string, (scorer: Scorer) => Child, string]} */([heading, scorer => figureCell(scorer.figures[heading]), 'figure'])),
    ])),
    others.length > 0 && section('Each on its own',
        h('p', {}, 'Each curve covers the moments at which its scorer had a score. The baselines are drawn as above.'),
        h('div', { class: 'trio' }, others.map(scorer => figure(rocPlot(scorer, scorer.name, 240))))));
