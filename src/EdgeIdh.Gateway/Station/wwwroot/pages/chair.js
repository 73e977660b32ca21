// One chair: what is so now, what the nurse can do, and the evidence behind it.
import { acknowledgement } from '../alarms.js';
import { apiUrl, request } from '../api.js';
import { icon } from '../icons.js';
import { redraw } from '../redraw.js';
import { h, patch } from '../shared/dom.js';
import { named, prioritySign } from '../shared/words.js';
import { card } from './chair/cards.js';
import { heading } from './chair/heading.js';
import { SessionView } from './chair/session-view.js';
import { sessionTable } from './history.js';

/** @import { Alarm, Chair } from '../chair.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */
/** @typedef {{element: HTMLElement, draw: (chair: Chair) => void, leave?: () => void}} Body */

/** The session that has just ended may still be on its way to the store. */
const RECENT_REFRESHED_MS = 3000;

/** @param {Chair} chair */
function staleNotice({ condition, session }) {
    return h('p', { class: 'notice' },
        icon(condition.kind),
        h('b', {}, `${condition.title}.`),
        condition.detail,
        session != null && ' The values below are not the present.');
}

/**
 * @param {Unit} unit
 * @param {Chair} chair
 * @param {Alarm} alarm
 */
function alarmNotice(unit, chair, alarm) {
    return h('div', { class: `alarm ${alarm.priority} ${alarm.state}`, 'data-key': alarm.alarm },
        prioritySign(alarm.priority),
        h('p', {}, h('b', {}, named(alarm.alarm)), h('span', {}, alarm.reason)),
        acknowledgement(unit, chair, alarm));
}

/** @param {Chair} chair */
const hrefWithInstance = ({ id, view }) => `#/chair/${id}/${encodeURIComponent(view.instance)}`;

/** @param {Chair} chair */
const patientOf = ({ facts, condition }) => facts.patient_code ?? condition.title;

/**
 * Stands in place of the page when the address leads to no chair, or could lead to either of two.
 * @param {Unit} unit
 * @param {Chair[]} candidates
 */
function whichChair(unit, candidates) {
    const missing = unit.isComplete ? 'There is no such chair here' : 'Connecting…';
    const links = candidates.map(chair =>
        h('p', {}, h('a', { href: hrefWithInstance(chair) }, `${chair.name} · ${patientOf(chair)}`)));
    return h('div', { class: 'blank' },
        h('h1', {}, candidates.length > 0 ? 'Choose the chair' : missing),
        links,
        h('a', { href: '#/' }, 'All chairs'));
}

/**
 * @param {Chair[]} candidates
 * @param {string | undefined} instance
 */
function chairAt(candidates, instance) {
    if (instance == null) return candidates.length === 1 ? candidates[0] : undefined;
    return candidates.find(chair => encodeURIComponent(chair.view.instance) === instance);
}

/** @type {(unit: Unit) => Body} */
function idleView(unit) {
    const recent = h('div');
    let dueMs = 0;

    /** @param {Chair} chair */
    async function load({ view }) {
        const { items } = await request(apiUrl('sessions', { unit: view.unit, chair: view.chair, limit: 5 }));
        patch(recent, items.length > 0 ? sessionTable(unit, items, redraw) : h('p', { class: 'empty' }, 'None yet.'));
    }

    return {
        element: card('Recent sessions at this chair', recent),
        draw(chair) {
            if (performance.now() < dueMs) return;

            dueMs = performance.now() + RECENT_REFRESHED_MS;
            load(chair).catch(() => undefined);
        },
    };
}

/** @type {(unit: Unit, chair: Chair) => Body} */
const bodyFor = (unit, chair) => chair.session == null ? idleView(unit) : new SessionView(unit, chair);

/** @type {(unit: Unit, path: string[]) => Page} */
export function chairPage(unit, [unitId, chairId, instance]) {
    const id = `${unitId}/${chairId}`;
    const top = h('div', { class: 'chair-heading' });
    const notices = h('div', { class: 'notices' });
    const bottom = h('div');
    /** @type {Body | undefined} */
    let body;
    /** @type {Chair | undefined} */
    let shown;
    /**
     * It outlasts the chair, so that the page does not turn to another patient's by itself.
     * @type {Chair | undefined}
     */
    let followed;

    function draw() {
        const chair = followed ? unit.follow(followed) : chairAt(unit.withId(id), instance);
        const isOtherSession = shown?.session !== chair?.session;
        shown = chair;
        followed = chair ?? followed;
        if (isOtherSession) {
            body?.leave?.();
            body = chair && bodyFor(unit, chair);
            bottom.replaceChildren(body?.element ?? '');
        }

        patch(top, chair ? heading(unit, chair) : whichChair(unit, unit.withId(id)));
        patch(notices,
            chair?.isStale && staleNotice(chair),
            chair?.alarms.map(alarm => alarmNotice(unit, chair, alarm)));
        if (chair) body?.draw(chair);
    }

    return {
        get title() {
            return shown?.name ?? 'Chair';
        },
        element: h('div', { class: 'chair' }, top, notices, bottom),
        draw,
        leave: () => body?.leave?.(),
    };
}
