// The choice of unit is kept in the address, so that a wall screen's bookmark holds it.
import { h, table } from '../shared/dom.js';
import { RecordsPage } from './records.js';

/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */

/** @param {Payload[]} units */
function unitList(units) {
    const hasChosen = new URLSearchParams(location.search).has('unit');
    return [
        table('Units', units, [
            ['Unit', ({ unit }) => h('a', { href: `?${new URLSearchParams({ unit })}` }, unit), 'wide'],
            ['Chairs', unit => unit.chairs, 'number'],
            ['In session', unit => unit.in_session, 'number'],
            ['Alarms', unit => unit.alarms, 'number'],
        ]),
        hasChosen && h('a', { class: 'button more', href: '/' }, 'Show all units'),
    ];
}

/** @returns {Page} */
export const unitsPage = () => new RecordsPage(null, new URLSearchParams(), {
    title: 'Units',
    route: 'units',
    path: 'units',
    filters: [],
    show: unitList,
});
