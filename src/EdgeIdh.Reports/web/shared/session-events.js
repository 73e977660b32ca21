// A session's events as they now stand, after withdrawals.
import { named } from './words.js';

/** @import { Span } from './chart.js' */
/** @import { Payload } from './words.js' */

/**
 * An event that comes again under its number keeps the time and the name with which it first came.
 * @type {(events: Payload[], numberOf: (event: Payload) => unknown) => Payload[]}
 */
function latestOfEach(events, numberOf) {
    /** @type {Map<unknown, Payload>} */
    const latest = new Map();
    for (const event of events) {
        const { by, time } = latest.get(numberOf(event)) ?? event;
        latest.set(numberOf(event), { ...event, by, time });
    }
    return [...latest.values()];
}

/** Each reading as it was last judged. One that mends another comes straight after it. @param {Payload[]} events */
export const readingsOf = events =>
    latestOfEach(events.filter(event => event.type === 'cuff'), cuff => `${cuff.reading} ${cuff.systolic_mmhg}`)
        .sort((a, b) => a.time_s - b.time_s || a.reading - b.reading);

/** Each action and symptom once, withdrawn or not. Older chairs give no number. @param {Payload[]} events */
export const actionsOf = events =>
    latestOfEach(events.filter(event => ['action', 'symptom'].includes(event.type)), note => note.number || note);

/**
 * Each alarm from when it was raised to when it cleared or changed priority, but for those that came of a slip.
 * @type {(events: Payload[], endS: number) => Span[]}
 */
export function alarmSpans(events, endS) {
    /** @type {Set<Span>} */
    const spans = new Set();
    /** @type {Map<string, Span>} */
    const active = new Map();
    for (const { alarm, priority, state, reason, withdrawn, time_s } of events.filter(each => each.type === 'alarm')) {
        const current = active.get(alarm);
        if (current && (state === 'cleared' || current.tone !== priority)) {
            current.to = time_s;
            active.delete(alarm);
            if (withdrawn) spans.delete(current);
        }
        if (state === 'raised' && !withdrawn && !active.has(alarm)) {
            const lane = priority === 'medium' ? 'Med' : named(priority);
            const span = { from: time_s, to: endS, lane, tone: priority, text: named(alarm), detail: reason };
            spans.add(span);
            active.set(alarm, span);
        }
    }
    return [...spans];
}
