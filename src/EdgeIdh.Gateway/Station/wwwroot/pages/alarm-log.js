import { h, patch, table } from '../shared/dom.js';
import { authorOf, dateAndTime, elapsed, named, prioritySign, waitInWords } from '../shared/words.js';
import { escalationCard } from './alarm-log/escalation.js';
import { RecordsPage } from './records.js';
import { reportLink } from './session-cells.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */
/** @import { Found, List } from './records.js' */

const VIEWS = { alarms: 'Alarms', 'alarms/changes': 'Every change' };

/** @param {Payload} entry */
const timeCell = ({ time }) => [
    h('time', {}, dateAndTime(time, { timeStyle: 'medium' })),
    h('small', {}, dateAndTime(time, { dateStyle: 'medium' })),
];

/** @type {(unit: Unit, entry: Payload) => Child} */
const chairCell = (unit, entry) =>
    [unit.nameIn(entry), entry.time_s != null && h('small', {}, `at ${elapsed(entry.time_s)}`)];

/** @param {Payload} alarm */
function alarmCell({ alarm, priority, reason, withdrawn, answered, end_reason }) {
    const name = withdrawn
        ? [h('s', {}, named(alarm)), ' ', h('span', { class: 'tag' }, 'Withdrawn')]
        : h('b', {}, named(alarm));
    return h('div', { class: 'change' },
        prioritySign(priority),
        h('span', {}, name),
        h('small', {}, reason),
        !answered && end_reason && h('small', {}, `How it ended: ${end_reason}`));
}

/** @param {Payload} alarm */
function answerCell(alarm) {
    if (alarm.answered) {
        const who = authorOf({ by: alarm.answered_by });
        const response = alarm.response_s == null ? 'Answered' : `In ${waitInWords(alarm.response_s)}`;
        return [h('b', {}, response), h('small', {}, who ? `by ${who}` : 'No name was given')];
    }

    const isWorrying = alarm.priority === 'high' && !alarm.withdrawn;
    const lasted = alarm.duration_s == null ? '' : ` after ${waitInWords(alarm.duration_s)}`;
    return [
        h('span', { class: isWorrying && 'trouble' }, 'Not answered'),
        h('small', {}, alarm.ended ? `Ended${lasted}` : 'It has not ended'),
    ];
}

/** @param {Payload} alarm */
function escalationCell({ escalations }) {
    /** @param {Payload} post */
    const line = ({ name, time, failure }) => h('div', {},
        failure == null ? name : h('span', { class: 'trouble' }, `${name} failed`),
        h('small', { title: failure }, dateAndTime(time, { timeStyle: 'medium' })));
    return escalations.map(line);
}

/** @type {(unit: Unit, alarms: Payload[]) => HTMLElement} */
const alarmTable = (unit, alarms) => table('Alarms', alarms, [
    ['Time', timeCell],
    ['Chair', alarm => chairCell(unit, alarm)],
    ['Alarm', alarmCell, 'wide'],
    ['Answered', answerCell],
    ['Escalated to', escalationCell],
    ['Session', alarm => alarm.session_stored && reportLink(alarm), 'number'],
], alarm => ({ 'data-key': alarm.id }));

/** @param {Payload} change One with no alarm is a pause, a new limit or an escalation. */
function changeCell({ alarm, priority, state, by }) {
    const who = authorOf({ by }) ? `by ${by}` : '';
    return h('div', { class: 'change' },
        alarm && prioritySign(priority),
        h(state === 'raised' ? 'b' : 'span', {}, named(alarm ?? state)),
        h('small', {}, alarm ? `${named(state)} ${who}`.trim() : who));
}

/** @type {(unit: Unit, changes: Payload[]) => HTMLElement} */
const changeTable = (unit, changes) => table('Changes', changes, [
    ['Time', timeCell],
    ['Chair', change => chairCell(unit, change)],
    ['Alarm', changeCell, 'whole'],
    ['Reason', change => change.reason, 'wide'],
], change => ({ class: change.state === 'cleared' && 'quiet' }));

/** @type {(shown: string, found: Found) => Child} */
function viewLinks(shown, { query }) {
    const links = Object.entries(VIEWS).map(([route, name]) =>
        h('a', { href: `#/${route}?${query}`, 'aria-current': route === shown && 'true' }, name));
    return h('div', { class: 'toolbar screen-only' }, h('nav', { class: 'pills', 'aria-label': 'Views' }, links));
}

/** @type {(unit: Unit, isChanges: boolean) => Pick<List, 'route' | 'path' | 'filters' | 'show'>} */
function viewOf(unit, isChanges) {
    if (isChanges) {
        const show = (/** @type {Payload[]} */ changes) => changeTable(unit, changes);
        return { route: 'alarms/changes', path: 'alarms', filters: ['from', 'to', 'chair'], show };
    }

    const show = (/** @type {Payload[]} */ alarms) => alarmTable(unit, alarms);
    return { route: 'alarms', path: 'alarms/episodes', filters: ['from', 'to', 'chair', 'priority'], show };
}

/** @type {(unit: Unit, path: string[], query: URLSearchParams) => Page} */
export function alarmLogPage(unit, path, query) {
    const view = viewOf(unit, path[0] === 'changes');
    const log = new RecordsPage(unit, query, {
        ...view,
        title: 'Alarm log',
        above: found => viewLinks(view.route, found),
        none: 'There has been no alarm yet.',
    });
    const escalation = h('div');
    log.heading.after(escalation);
    return {
        title: log.title,
        element: log.element,
        draw() {
            patch(escalation, escalationCard());
            log.draw();
        },
    };
}
