// The gateway's and each device's health, and what a technician should see to.
import { account } from '../account.js';
import { apiUrl, chairPath, request } from '../api.js';
import { openForm } from '../form.js';
import { icon } from '../icons.js';
import { h, patch, table } from '../shared/dom.js';
import { dateAndTime, duration, fixed, named, UNKNOWN } from '../shared/words.js';
import { FleetReview } from './fleet-review.js';
import { askToHost, askToStopHosting } from './hosting.js';
import { Machines } from './machines.js';

/** @import { Chair } from '../chair.js' */
/** @import { Child } from '../shared/dom.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

const MOST_NAMED = 5;

/** @type {(chair: Chair) => Payload} */
const healthOf = chair => chair.view.health ?? {};

/** @type {(value: number | null | undefined, unit: string, digits?: number) => string} */
const measure = (value, unit, digits) => value == null ? UNKNOWN : `${fixed(value, digits)} ${unit}`;

/** @param {Chair} chair */
function askToRemove(chair) {
    const inSession = 'It is in session. This ends the session and clears its alarms, in your name. ';
    openForm({
        title: 'Remove this chair?',
        subject: chair.name,
        text: `${chair.session == null ? '' : inSession}Its tile goes and its history stays. `
            + 'It comes back if it connects again.',
        buttons: [['Remove']],
        submit: async () => {
            await request(apiUrl(chairPath(chair.view)), 'DELETE');
            return `${chair.name} was removed.`;
        },
    });
}

/**
 * The device's state, not the patient's.
 * @param {Chair} chair
 */
function stateCell({ condition, isStale, heardAgoS }) {
    const isWorking = !isStale && condition.kind !== 'idle';
    const kind = isWorking ? 'monitoring' : condition.kind;
    return [
        h('span', { class: `tag condition ${kind}` }, icon(kind), isWorking ? 'In session' : condition.title),
        h('small', {}, heardAgoS == null ? 'Not heard yet' : `Heard ${duration(heardAgoS)} ago`),
    ];
}

/** @param {Chair} chair */
function versionCell(chair) {
    const version = chair.info.version ?? UNKNOWN;
    const { update_state, update_version, update_percent, update_reason } = healthOf(chair);
    if (!update_state) return version;

    const progress = update_state === 'downloading' && update_percent != null && [
        ` ${fixed(update_percent)}%`,
        h('progress', { max: 100, value: update_percent, 'aria-label': 'Download' }),
    ];
    const update = `${update_version ?? 'Update'}: ${named(update_state).toLowerCase()}`;
    return [version, h('small', { title: update_reason }, update, progress)];
}

/** @param {Chair} chair */
function samplingCell(chair) {
    if (chair.isHosted) return ['Hosted', h('small', {}, 'No lamp or buzzer')];

    const { sample_rate_hz, lost_samples } = healthOf(chair);
    const detail = `${measure(sample_rate_hz, 'Hz')} · ${fixed(lost_samples)} lost`;
    return [named(chair.info.source_kind), sample_rate_hz != null && h('small', {}, detail)];
}

/** @param {Chair} chair */
function diskCell(chair) {
    const freeMb = healthOf(chair).disk_free_mb;
    return freeMb == null ? UNKNOWN : measure(freeMb / 1024, 'GB', 1);
}

/** @type {(chair: Chair, standing: Payload | undefined) => Child} */
function certificateCell(chair, standing) {
    if (standing?.revoked) return h('span', { class: 'trouble' }, 'Revoked');

    const expires = healthOf(chair).certificate_expires;
    return expires ? dateAndTime(expires, { dateStyle: 'medium' }) : UNKNOWN;
}

/** @type {(standing: Payload | undefined) => Child} */
const concernsOf = standing => standing?.concerns.map((/** @type {string} */ text) => h('p', { class: 'trouble' }, text));

/** @type {(chair: Chair, standing: Payload | undefined) => Child} */
function troubleCell(chair, standing) {
    const isRunHere = chair.isHosted && chair.view.online;
    const canRemove = isRunHere
        ? chair.session == null && account.is('admin')
        : !chair.view.online && account.is('technician');
    const label = `Remove ${chair.name}`;
    const onclick = () => isRunHere ? askToStopHosting(chair) : askToRemove(chair);
    return [
        concernsOf(standing),
        canRemove && h('button', { type: 'button', class: 'link', 'aria-label': label, onclick }, 'Remove'),
    ];
}

/** @type {(unit: Unit, review: FleetReview) => Child} */
const deviceTable = (unit, review) => table('Devices', unit.chairs, [
    ['Chair', chair => [h('a', { href: chair.href }, unit.nameOf(chair)), h('small', {}, chair.view.chair)]],
    ['State', stateCell],
    ['Version', versionCell],
    ['Sampling', samplingCell],
    ['Backlog', chair => fixed(healthOf(chair).backlog), 'number'],
    ['Disk free', diskCell, 'number'],
    ['Temp.', chair => measure(healthOf(chair).temperature_c, '°C'), 'number'],
    ['Certificate to', chair => certificateCell(chair, review.of(chair)), 'number minor'],
    ['To see to', chair => troubleCell(chair, review.of(chair)), 'wide'],
], chair => ({ 'data-key': chair.key, class: chair.isStale && 'quiet' }));

/** @param {Payload[]} missing */
const missingTable = missing => table('Chairs that are not connected', missing, [
    ['Not connected', device => `${device.unit}/${device.chair}`, 'whole'],
    ['To see to', concernsOf, 'wide'],
]);

/** @param {Payload[]} facts */
const gatewayTable = facts => table('The gateway', facts, [
    ['Gateway', fact => h('b', {}, fact.subject), 'whole plain'],
    ['State', fact => h('p', { class: fact.needs_attention && 'trouble' }, fact.text), 'wide plain'],
], fact => ({ 'data-key': fact.subject }));

/** @type {(key: string, content: Child) => HTMLElement} */
const card = (key, content) => h('div', { class: 'card results', 'data-key': key }, content);

/** @type {(text: string) => HTMLElement} */
const blank = text => h('p', { class: 'blank' }, text);

/**
 * It names the first few, because on a phone their rows may be a long way down.
 * @param {Unit} unit
 * @param {Payload} answer
 */
function toSeeTo(unit, { gateway, devices, machines, to_see_to: count }) {
    /** @param {Payload} each */
    const hasConcerns = each => each.concerns.length > 0;
    const names = [
        ...gateway.filter((/** @type {Payload} */ fact) => fact.needs_attention)
            .map((/** @type {Payload} */ fact) => fact.subject),
        ...devices.filter(hasConcerns).map((/** @type {Payload} */ device) => unit.nameIn(device)),
        ...machines.filter(hasConcerns).map((/** @type {Payload} */ machine) => machine.source),
    ];
    if (names.length === 0) return `${count} to see to`;

    const more = names.length > MOST_NAMED ? '…' : '';
    return `${count} to see to: ${names.slice(0, MOST_NAMED).join(', ')}${more}`;
}

/** @type {(unit: Unit) => Page} */
export function fleetPage(unit) {
    const summary = h('p', { class: 'empty' });
    const results = h('div', { class: 'stack' });
    const host = h('button', { type: 'button', onclick: () => askToHost(unit) }, 'Add a chair with no board');
    const review = new FleetReview(unit.id);
    const machines = new Machines(unit, review);

    function draw() {
        void review.refresh();
        const { chairs } = unit;
        const { answer, failure, missing } = review;
        const reporting = chairs.filter(chair => !chair.isStale).length;
        const judgement = answer && `; ${toSeeTo(unit, answer)}`;
        patch(summary, `${reporting} of ${chairs.length + missing.length} reporting`, judgement);
        patch(results,
            card('gateway', answer ? gatewayTable(answer.gateway) : blank(failure ?? 'Asking the gateway…')),
            card('devices', chairs.length > 0 ? deviceTable(unit, review) : blank('No chair has connected yet.')),
            missing.length > 0 && card('missing', missingTable(missing)));
        host.hidden = !account.is('admin');
        machines.draw();
    }

    const heading = h('div', { class: 'records-heading' }, h('h1', {}, 'Fleet'), summary, host);
    return { title: 'Fleet', element: h('div', { class: 'records' }, heading, results, machines.element), draw };
}
