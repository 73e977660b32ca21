// The quality figures in words. docs/quality.md has their exact definitions.
import { fixed, UNKNOWN, waitInWords } from '../shared/words.js';

/** @import { Payload } from '../shared/words.js' */
/**
 * @typedef {object} Figure
 * @property {string} title
 * @property {string} meaning
 * @property {string} sessions The name under which the gateway lists the sessions behind it.
 * @property {(figures: Payload) => number | null} value
 * @property {(value: number) => string} inWords
 * @property {(value: number) => string} [briefly] For a bar or a table, if `inWords` is too long there.
 * @property {(figures: Payload) => string} counts What it was worked out from.
 * @property {(figures: Payload) => string} fraction The same, for a table.
 */

export const FALL = 'a systolic reading under 90, or under 100 after a start of 160 or more';

/** @param {number} count */
export const whole = count => count.toLocaleString(undefined, { maximumFractionDigits: 0 });

/** @type {(count: number, thing: string) => string} */
export const counted = (count, thing) => `${whole(count)} ${thing}${count === 1 ? '' : 's'}`;

/** @type {(figure: Figure, figures: Payload, inWords?: Figure['inWords']) => string} */
export function valueOf(figure, figures, inWords = figure.inWords) {
    const value = figure.value(figures);
    return value == null ? UNKNOWN : inWords(value);
}

/** @type {(part: string, all: string, thing: string) => Omit<Figure, 'title' | 'meaning' | 'sessions'>} */
const share = (part, all, thing) => ({
    value: figures => figures[all] > 0 ? 100 * figures[part] / figures[all] : null,
    inWords: percent => `${fixed(percent, 1)}%`,
    counts: figures => `${whole(figures[part])} of ${counted(figures[all], thing)}`,
    fraction: figures => `${whole(figures[part])} of ${whole(figures[all])}`,
});

/** @type {(name: string, title: string, meaning: string) => Figure} */
const shareOfSessions = (name, title, meaning) =>
    ({ title, meaning, sessions: name, ...share(`${name}_sessions`, `${name}_of`, 'session') });

/** @type {(name: string, title: string, meaning: string) => Figure} */
const response = (name, title, meaning) => ({
    title,
    meaning,
    sessions: 'response',
    value: figures => figures[name],
    inWords: waitInWords,
    briefly: seconds => `${whole(seconds)} s`,
    counts: figures => `Of ${counted(figures.red_alarms_answered, 'answered red alarm')}`,
    fraction: figures => `of ${whole(figures.red_alarms_answered)}`,
});

export const FALLS = shareOfSessions(
    'nadir90', 'Falls in pressure', 'Systolic under 90, or under 100 after a start of 160 or more (Nadir90/100).');
export const WITH_SYMPTOM =
    shareOfSessions('kdoqi', 'Drop with a symptom', 'Systolic down 20, or mean down 10, with a symptom (KDOQI).');
export const HIGH_RATE =
    shareOfSessions('high_rate', 'High fluid rate', 'Fluid was removed at 13 mL/kg/h or more.');
export const MISSED_TARGET =
    shareOfSessions('missed_target', 'Missed target weight', 'The weight after was 1 kg or more from the target.');

/** @type {[heading: string, figures: Figure[]][]} */
export const GROUPS = [
    ['Low pressure', [
        FALLS,
        WITH_SYMPTOM,
        shareOfSessions('ebpg', 'Drop that was treated', 'The same drop and symptom, and a nurse acted (EBPG).'),
        shareOfSessions('fall20', 'Any drop of 20', 'The same drop, with or without symptoms. It is common.'),
    ]],
    ['Patients, fluid and alarm load', [
        {
            title: 'Patients who fall often',
            meaning: 'They had a fall in 30% or more of their sessions.',
            sessions: 'frequent',
            ...share('frequent_patients', 'frequent_of', 'patient'),
        },
        HIGH_RATE,
        MISSED_TARGET,
        {
            title: 'Alarms a chair-hour',
            meaning: 'Alarms of every priority, for each hour of dialysis.',
            sessions: 'alarms',
            value: figures => figures.alarms_per_chair_hour,
            inWords: rate => fixed(rate, 2),
            counts: figures => `${counted(figures.alarms, 'alarm')} in ${whole(figures.chair_hours)} h`,
            fraction: figures => `${whole(figures.alarms)} in ${whole(figures.chair_hours)} h`,
        },
    ]],
    ['Answering alarms', [
        response('median_response_s', 'Median response', 'Half of them were answered within this time.'),
        response('slowest_response_s', 'Slowest response', 'The longest that one of them waited.'),
        {
            title: 'Red alarms never answered',
            meaning: 'Nobody acknowledged them. Ending the session is no answer.',
            sessions: 'red_alarms_unanswered',
            ...share('red_alarms_unanswered', 'red_alarms', 'red alarm'),
        },
        {
            title: 'All alarms never answered',
            meaning: 'Of every priority. Many end by themselves, as when a reading is taken.',
            sessions: 'alarms_unanswered',
            ...share('alarms_unanswered', 'alarms', 'alarm'),
        },
    ]],
];
