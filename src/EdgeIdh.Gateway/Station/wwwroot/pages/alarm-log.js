import { h, table } from '../shared/dom.js';
import { authorOf, dateAndTime, elapsed, named, prioritySign } from '../shared/words.js';
import { RecordsPage } from './records.js';

/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

/** @param {Payload} change */
const timeCell = ({ time }) => [
    h('time', {}, dateAndTime(time, { timeStyle: 'medium' })),
    h('small', {}, dateAndTime(time, { dateStyle: 'medium' })),
];

/** @type {(unit: Unit, change: Payload) => import('../shared/dom.js').Child} */
const chairCell = (unit, change) =>
    [unit.nameIn(change), change.time_s != null && h('small', {}, `at ${elapsed(change.time_s)}`)];

/** @param {Payload} change One with no alarm is a pause of the sound. */
function alarmCell(change) {
    return h('div', { class: 'change' },
        change.alarm && prioritySign(change.priority),
        h(change.state === 'raised' ? 'b' : 'span', {}, change.alarm ? named(change.alarm) : 'Sound'),
        h('small', {}, named(change.state), authorOf(change) && ` by ${change.by}`));
}

/** @type {(unit: Unit, changes: Payload[]) => HTMLElement} */
const logTable = (unit, changes) => table('Alarm log', changes, [
    ['Time', timeCell],
    ['Chair', change => chairCell(unit, change)],
    ['Alarm', alarmCell, 'whole'],
    ['Reason', change => change.reason, 'wide'],
], change => ({ class: change.state === 'cleared' && 'quiet' }));

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export const alarmLogPage = (unit, _, query) => new RecordsPage(unit, query, {
    title: 'Alarm log',
    route: 'alarms',
    path: 'alarms',
    filters: ['day', 'chair'],
    show: changes => logTable(unit, changes),
});
