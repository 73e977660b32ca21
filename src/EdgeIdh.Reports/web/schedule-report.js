// The part of an evaluation's page that compares the cuff's schedules.
import { h, table } from './shared/dom.js';
import { figure, section } from './sheet.js';

/** @import { Layer, Plot } from './shared/chart.js' */
/** @import { Child } from './shared/dom.js' */
/** @import { Payload } from './shared/words.js' */
/**
 * What ScheduleText.cs writes.
 * @typedef {object} Schedules
 * @property {string[]} sentences
 * @property {string[]} headings
 * @property {{cells: string[]}[]} rows
 * @property {{results: Payload[], fixed_curve: Payload[], fixed_at_equal_readings: Payload}} trial
 */
/** @typedef {[title: string, unit: string, valueOf: (score: Payload) => number | null]} Measure */

/** Each has its own shape, so that they can be told apart in grey. */
const KIT_MARKS = /** @type {const} */ ([
    { kit: 'cuff_alone', label: 'Ours, cuff alone', tone: 'ink', shape: 'cross' },
    { kit: 'finger', label: 'Finger', tone: 'ppg', shape: 'diamond' },
    { kit: 'everything', label: 'Everything', tone: 'pressure', shape: 'dot' },
]);

/** @type {Measure} */
const MEDIAN_DELAY = ['Delay against readings', 'median minutes late', score => score.late.median_min];

/** @type {Measure[]} */
const OTHER_MEASURES = [
    ['Late, with a sign', 'median min', score => score.late_with_sign.median_min],
    ['Late, with no sign', 'median min', score => score.late_without_sign.median_min],
    ['Late, the worst tenth', 'min', score => score.late.percentile90_min],
    ['Under the limit, unknown', 'min', score => score.unknown_min],
    ['Audible prompts', 'an hour', score => score.prompts_per_hour],
    ['False red alarms', 'in 100 calm sessions', ({ red_alarms_per_calm_session: each }) => each && 100 * each],
];

/** @type {(trial: Schedules['trial'], measure: Measure, height: number) => Plot} */
function againstReadings(trial, [title, unit, valueOf], height) {
    /** @param {Payload[]} scores */
    function seriesOf(scores) {
        const known = scores.filter(score => valueOf(score) != null);
        return { x: known.map(score => score.readings_per_session), y: known.map(valueOf) };
    }

    const fixedOnes = [...trial.fixed_curve, trial.fixed_at_equal_readings];
    const curve = seriesOf(fixedOnes.toSorted((a, b) => b.fixed_min - a.fixed_min));
    const ours = trial.results.filter(score => score.fixed_min == null);
    /** @type {Layer[]} */
    const layers = [
        { label: 'Fixed', tone: 'slate', line: curve },
        { tone: 'slate', shape: 'hollow', marks: curve },
        ...KIT_MARKS.map(({ kit, ...look }) => ({ ...look, marks: seriesOf(ours.filter(score => score.kit === kit)) })),
    ];
    const empty = 'No session had a fall.';
    return { title, unit, height, layers, empty, y: [0, 5], xLabel: 'Readings a session' };
}

/** @param {Schedules} schedules */
function scheduleTable({ headings, rows }) {
    /** @type {(heading: string, place: number) => [string, (row: {cells: string[]}) => Child, string]} */
    const columnOf = (heading, place) => [heading, row => row.cells[1 + place], 'figure'];
    return table('Schedules', rows, [['Schedule', row => h('b', {}, row.cells[0])], ...headings.map(columnOf)]);
}

/** @param {Schedules} schedules */
export function scheduleSection(schedules) {
    const { sentences, trial } = schedules;
    const known = OTHER_MEASURES.filter(([, , valueOf]) => valueOf(trial.results[0]) != null);
    return [
        section('How soon a fall is known', sentences.map(sentence => h('p', {}, sentence)), scheduleTable(schedules)),
        section('What the readings buy',
            figure(againstReadings(trial, MEDIAN_DELAY, 320)),
            h('div', { class: 'trio' }, known.map(measure => figure(againstReadings(trial, measure, 220))))),
    ];
}
