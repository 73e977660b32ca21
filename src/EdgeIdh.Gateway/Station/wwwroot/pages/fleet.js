// Each device's version, health and backlog, for a technician.
import { account } from '../account.js';
import { apiUrl, chairPath, request } from '../api.js';
import { openForm } from '../form.js';
import { icon } from '../icons.js';
import { h, patch, table } from '../shared/dom.js';
import { dateAndTime, duration, fixed, named, UNKNOWN } from '../shared/words.js';
import { askToHost, askToStopHosting } from './hosting.js';
import { Machines } from './machines.js';

/** @import { Chair } from '../chair.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Page } from '../station.js' */
/** @import { Unit } from '../unit.js' */

const CERTIFICATE_WARNING_DAYS = 30;
const DISK_WARNING_MB = 500;
const THROTTLING_C = 80;

/** @type {(chair: Chair) => Payload} */
const healthOf = chair => chair.view.health ?? {};

/** @type {(value: number | null | undefined, unit: string, digits?: number) => string} */
const measure = (value, unit, digits) => value == null ? UNKNOWN : `${fixed(value, digits)} ${unit}`;

/** @param {number | null | undefined} daysLeft */
function certificateTrouble(daysLeft) {
    if (daysLeft == null || daysLeft > CERTIFICATE_WARNING_DAYS) return null;
    return daysLeft < 0 ? 'Its certificate has expired.' : `Its certificate expires in ${fixed(daysLeft)} days.`;
}

/** @param {number | null | undefined} errorS */
const clockTrouble = errorS =>
    errorS != null && `Its clock is ${duration(Math.abs(errorS))} ${errorS > 0 ? 'fast' : 'slow'}.`;

/**
 * What a technician should see to, in words.
 * @param {Chair} chair
 */
function troublesOf(chair) {
    const health = healthOf(chair);
    const troubles = [
        certificateTrouble(health.certificate_days_left),
        clockTrouble(health.clock_error_s),
        health.disk_free_mb != null && health.disk_free_mb < DISK_WARNING_MB && 'Its disk is nearly full.',
        health.temperature_c >= THROTTLING_C && 'It is hot enough to slow down.',
        health.dropped_messages > 0 && `${health.dropped_messages} messages were dropped.`,
        health.removed_sessions > 0 && `${health.removed_sessions} old recordings were removed to make room.`,
        ['rolled_back', 'refused'].includes(health.update_state) && health.update_reason,
    ];
    return troubles.filter(Boolean);
}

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

/** @param {Chair} chair */
function certificateCell(chair) {
    const expires = healthOf(chair).certificate_expires;
    return expires ? dateAndTime(expires, { dateStyle: 'medium' }) : UNKNOWN;
}

/** @param {Chair} chair */
function troubleCell(chair) {
    const isRunHere = chair.isHosted && chair.view.online;
    const canRemove = isRunHere ? account.is('admin') : !chair.view.online && account.is('technician');
    const label = `Remove ${chair.name}`;
    const onclick = () => isRunHere ? askToStopHosting(chair) : askToRemove(chair);
    return [
        troublesOf(chair).map(trouble => h('p', { class: 'trouble' }, trouble)),
        canRemove && h('button', { type: 'button', class: 'link', 'aria-label': label, onclick }, 'Remove'),
    ];
}

/** @param {Unit} unit */
const deviceTable = unit => table('Devices', unit.chairs, [
    ['Chair', chair => [h('a', { href: chair.href }, unit.nameOf(chair)), h('small', {}, chair.view.chair)]],
    ['State', stateCell],
    ['Version', versionCell],
    ['Sampling', samplingCell],
    ['Backlog', chair => fixed(healthOf(chair).backlog), 'number'],
    ['Disk free', diskCell, 'number'],
    ['Temp.', chair => measure(healthOf(chair).temperature_c, '°C'), 'number'],
    ['Certificate to', certificateCell, 'number minor'],
    ['To see to', troubleCell, 'wide'],
], chair => ({ 'data-key': chair.key, class: chair.isStale && 'quiet' }));

const noChairs = () => h('p', { class: 'blank' }, 'No chair has connected yet.');

/** @type {(unit: Unit) => Page} */
export function fleetPage(unit) {
    const summary = h('p', { class: 'empty' });
    const results = h('div', { class: 'card results' });
    const host = h('button', { type: 'button', onclick: () => askToHost(unit) }, 'Add a chair with no board');
    const machines = new Machines(unit);

    function draw() {
        const { chairs } = unit;
        const reporting = chairs.filter(chair => !chair.isStale).length;
        const troubled = chairs.filter(chair => troublesOf(chair).length > 0).length;
        patch(summary, `${reporting} of ${chairs.length} reporting; ${troubled} to see to`);
        patch(results, chairs.length > 0 ? deviceTable(unit) : noChairs());
        host.hidden = !account.is('admin');
        machines.draw();
    }

    const heading = h('div', { class: 'records-heading' }, h('h1', {}, 'Fleet'), summary, host);
    return { title: 'Fleet', element: h('div', { class: 'records' }, heading, results, machines.element), draw };
}
