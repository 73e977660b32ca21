import { apiUrl, unitPath } from '../../api.js';
import { periodInWords } from '../../calendar.js';
import { icon } from '../../icons.js';
import { h } from '../../shared/dom.js';
import { UNKNOWN } from '../../shared/words.js';
import { counted, GROUPS } from '../figures.js';
import { RecordsPage } from '../records.js';
import { addressOf, patientLink, summaryTable } from '../session-cells.js';

/** @import { Child } from '../../shared/dom.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @import { Page } from '../../station.js' */
/** @import { Unit } from '../../unit.js' */
/** @import { Found } from '../records.js' */
/** @import { Column } from '../session-cells.js' */

export const simulatedNotice = () => h('p', { class: 'caution' },
    h('b', {}, 'Simulated patients.'), ' These figures describe no real person, and never count for a unit.');

/** @param {string | null} name */
function titleOf(name) {
    if (name === 'response') return 'Responses to red alarms, slowest first';
    if (name === 'alarms') return 'Sessions with alarms';
    return GROUPS.flatMap(([, figures]) => figures).find(figure => figure.sessions === name)?.title ?? 'Sessions';
}

/** @type {(found: Found) => Child} */
function toolbar({ unitId, query, total = 0 }) {
    const search = { ...Object.fromEntries(query), unit: null };
    const period = { from: query.get('from') ?? undefined, to: query.get('to') ?? undefined };
    const when = period.from && period.to ? `, ${periodInWords(period)}` : '';
    const csv = apiUrl(`${unitPath(unitId)}/quality/sessions.csv`, search);
    return [
        query.get('source') === 'simulated' && simulatedNotice(),
        h('div', { class: 'toolbar' },
            h('p', {}, h('b', {}, counted(total, 'session')), ` in ${unitId}${when}`),
            h('a', { class: 'button', href: csv, download: true }, icon('download'), 'Download CSV')),
    ];
}

/** @type {(sessions: Payload[], found: Found) => Child} */
function sessionList(sessions, { unitId, query }) {
    /** @type {Column[]} */
    const columns = [['Patient code', session => patientLink(unitId, session.patient_code)]];
    /** @param {Payload} session */
    const alarmsCell = ({ summary }) =>
        summary?.alarms == null ? UNKNOWN : `${summary.alarms}, ${summary.alarms_unanswered} unanswered`;
    if (query.get('figure')?.startsWith('alarms')) columns.push(['All alarms', alarmsCell]);
    return summaryTable(unitId, sessions, columns);
}

/** The sessions that a figure counted. @type {(unit: Unit, query: URLSearchParams) => Page} */
export function sessionsBehindPage(unit, query) {
    const page = new RecordsPage(unit, query, {
        title: titleOf(query.get('figure')),
        route: 'quality/sessions',
        path: 'quality/sessions',
        isOfUnit: true,
        filters: [],
        above: toolbar,
        show: sessionList,
        more: 'Show more',
    });
    const back = addressOf('quality', { unit: query.get('unit'), from: query.get('from'), to: query.get('to') });
    page.heading.before(h('a', { class: 'back screen-only', href: back }, icon('back'), 'Quality'));
    return page;
}
