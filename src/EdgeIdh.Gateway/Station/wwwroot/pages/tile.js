// One chair, to be read from across the room.
import { countdown } from '../alarms.js';
import { icon } from '../icons.js';
import { extentOf, pathOf, scale } from '../shared/chart.js';
import { h, svg } from '../shared/dom.js';
import { fixed, named, prioritySign, USUAL_LIMIT_MMHG } from '../shared/words.js';
import { continuousPressureOf, cuffOf, fluidOf, nextReadingOf, riskOf, sessionClockOf } from '../vitals.js';

/** @import { Alarm, Chair } from '../chair.js' */

const TREND = { spanS: 3600, width: 120, height: 30, leastTop: 0.25 };
const SOURCES = new Map([['simulated', 'Simulated'], ['file', 'Replay of a file']]);

/** @param {string} text */
const forScreenReader = text => h('span', { class: 'unseen' }, text);

/**
 * The last hour's risk.
 * @param {Chair} chair
 */
function riskTrend({ view }) {
    /** @type {[timeS: number, risk: number | null][]} */
    const points = view.risk_trend ?? [];
    const line = { x: points.map(([timeS]) => timeS), y: points.map(([, risk]) => risk) };
    const floor = { x: line.x, y: line.y.map(risk => risk == null ? null : 0) };

    // The scale never shrinks to make a trifle look steep.
    const [, highest] = extentOf([...line.y, TREND.leastTop]);
    const endS = Math.max(line.x.at(-1) ?? 0, 0);
    const toX = scale([endS - TREND.spanS, endS], 0, TREND.width);
    const toY = scale([0, highest], TREND.height - 1, 1);

    const viewBox = `0 0 ${TREND.width} ${TREND.height}`;
    return svg('svg', { class: 'trend', viewBox, preserveAspectRatio: 'none', 'aria-hidden': 'true' },
        svg('path', { class: 'band risk', d: pathOf({ band: [floor, line] }, toX, toY) }),
        svg('path', { class: 'line risk', d: pathOf({ line }, toX, toY) }));
}

/**
 * @param {Chair} chair
 * @param {string} name
 */
function head(chair, name) {
    const inSession = chair.session != null;
    const { patient_code: code, limit_mmhg: limitMmHg = USUAL_LIMIT_MMHG } = chair.facts;
    const limit = limitMmHg !== USUAL_LIMIT_MMHG && `Limit ${fixed(limitMmHg)}`;
    const source = SOURCES.get(chair.info.source_kind);
    const notes = [code, limit, chair.isBlinded && 'Study', chair.isHosted && 'No buzzer', source].filter(Boolean);
    return h('div', { class: 'head' },
        h('h2', {}, name),
        inSession && h('span', { class: 'time' }, forScreenReader('Time into the session '), sessionClockOf(chair)),
        h('p', {}, notes.map(note => h('span', {}, note))));
}

/** @type {(style: string, label: string, value: string) => HTMLElement} */
const labelled = (style, label, value) => h('p', { class: style }, h('small', {}, label), h('b', {}, value));

/**
 * A chair with no sensors has no place for what they would give.
 * @param {Chair} chair
 */
function sensorValues(chair) {
    const pulseBpm = chair.cuff?.pulse_bpm;
    if (chair.isCuffOnly) return pulseBpm != null && labelled('rate', 'Pulse', fixed(pulseBpm));

    const { label, value, isEstimate } = continuousPressureOf(chair);
    if (chair.isBlinded && isEstimate) return h('p', { class: 'continuous' }, h('small', {}, 'Sensors hidden'));

    return [
        labelled(isEstimate ? 'continuous estimate' : 'continuous', label, value),
        labelled('rate', 'Heart rate', fixed(chair.features.heart_rate_bpm)),
    ];
}

/** @param {Chair} chair */
function fluidBar(chair) {
    const fluid = fluidOf(chair);
    if (!fluid) return null;

    const { removed, ofGoal, share, isFast } = fluid;
    return h('p', { class: isFast ? 'fluid is-fast' : 'fluid' },
        h('small', {}, `Fluid ${removed} ${ofGoal}`, isFast && ' · fast'),
        share != null && h('progress', { value: share.toFixed(2), 'aria-hidden': 'true' }));
}

/** @param {Chair} chair */
function values(chair) {
    const cuff = cuffOf(chair);
    const cuffNote = chair.cuff?.verdict === 'rejected' ? 'in doubt' : nextReadingOf(chair);
    return h('div', { class: 'values' },
        h('p', { class: cuff.isLow ? 'cuff under' : 'cuff' },
            h('b', {}, cuff.value),
            h('small', {}, `Cuff, ${cuff.age}`, cuffNote && ` · ${cuffNote}`)),
        sensorValues(chair),
        labelled('risk', 'Risk', riskOf(chair)),
        riskTrend(chair),
        fluidBar(chair));
}

/** @param {Chair} chair */
const pauseLeft = ({ pausedForS }) =>
    pausedForS > 0 && h('span', {}, icon('paused'), forScreenReader('Sound paused '), countdown(pausedForS));

/**
 * A small tile cuts a long reason short, and must not cut off what to do.
 * @param {Alarm} alarm
 */
function reasonWithActionFirst({ alarm, reason }) {
    const parts = /^(.+) (Take a cuff reading\.|Go to the patient\.)(.*)$/s.exec(reason);
    if (!parts) return reason;

    const [, why, action, rest] = parts;
    const isInTitle = action === `${named(alarm)}.`;
    return [!isInTitle && h('strong', {}, `${action} `), why, rest];
}

/** @param {Chair} chair */
function alarmStatus(chair) {
    const [alarm, ...others] = chair.alarms;
    const isAcknowledged = alarm.state === 'acknowledged';
    return h('div', { class: 'status' },
        h('p', {},
            prioritySign(alarm.priority),
            h('b', {}, named(alarm.alarm)),
            others.length > 0 && h('span', {}, `+${others.length}`),
            isAcknowledged && h('span', { title: 'Acknowledged' }, icon('check'), forScreenReader('Acknowledged')),
            pauseLeft(chair)),
        h('p', { class: 'reason' }, reasonWithActionFirst(alarm)));
}

/** @param {Chair} chair */
function conditionStatus(chair) {
    const { kind, title, detail } = chair.condition;
    return h('div', { class: 'status' },
        h('p', {}, chair.session != null && icon(kind), h('b', {}, title), pauseLeft(chair)),
        h('p', { class: 'reason' }, detail));
}

/**
 * @param {Chair} chair
 * @param {string} name
 */
export function tile(chair, name) {
    const { kind, title } = chair.condition;
    const inSession = chair.session != null;
    const alarm = chair.alarms.at(0);
    const styles = ['tile', kind, chair.isStale && 'is-stale', alarm && `alarmed ${alarm.priority} is-${alarm.state}`];
    return h('li', { class: styles.filter(Boolean).join(' '), 'data-key': chair.key },
        h('a', { href: chair.href },
            head(chair, name),
            inSession ? values(chair) : h('div', { class: 'vacant' }, icon(kind)),
            inSession && chair.isStale && alarm && h('p', { class: 'ribbon' }, icon(kind), title),
            alarm ? alarmStatus(chair) : conditionStatus(chair)));
}
