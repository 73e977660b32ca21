// How the payloads' names and numbers are put to people.
import { h } from './dom.js';

/** @typedef {'high' | 'medium' | 'low'} Priority */
/** @typedef {Record<string, any>} Payload A message as docs/mqtt.md describes it. Members are added over time. */

export const UNKNOWN = '–';

/** A limit other than this is worth showing. */
export const USUAL_LIMIT_MMHG = 90;

/** @type {Record<Priority, {rank: number, sign: string}>} */
export const PRIORITIES = {
    high: { rank: 3, sign: '!!!' },
    medium: { rank: 2, sign: '!!' },
    low: { rank: 1, sign: '!' },
};

/** @type {Record<string, string>} */
const NAMES = {
    idh_forecast: 'Pressure may fall',
    check_pressure: 'Take a cuff reading',
    confirm_patient: 'Same patient?',
    identify_patient: 'Who is in this chair?',
    duplicate_id: 'Two chairs share this id',
    duplicate_patient: 'Same code in two chairs',
    long_session: 'Session over 12 hours',
    uf_lowered: 'UF lowered',
    uf_stopped: 'UF stopped',
    unchecked: 'Not checked',
    ppg: 'PPG',
    nippg: 'niPPG',
    ecg: 'ECG',
    abp: 'Arterial pressure',
    sbp: 'Beat pressure',
};

/**
 * A published name in words. One that this page does not know still reads well.
 * @param {string | null | undefined} name
 */
export function named(name) {
    if (name == null) return UNKNOWN;
    if (Object.hasOwn(NAMES, name)) return NAMES[name];
    return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** With a true minus sign, and none before a zero. @type {(value?: number | null, digits?: number) => string} */
export function fixed(value, digits = 0) {
    if (value == null || !Number.isFinite(value)) return UNKNOWN;
    const text = Math.abs(value).toFixed(digits);
    return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}

/** A chance is never shown as none or as certain. @param {number | null | undefined} share */
export function chance(share) {
    if (share == null) return UNKNOWN;
    if (share < 0.01) return '<1%';
    if (share > 0.99) return '>99%';
    return `${fixed(100 * share)}%`;
}

/** Time into the session, as h:mm or h:mm:ss. @type {(timeS: number, withSeconds?: boolean) => string} */
export function elapsed(timeS, withSeconds = false) {
    const wholeS = Math.floor(Math.max(0, timeS));
    const sixtieths = (/** @type {number} */ part) => String(Math.floor(part) % 60).padStart(2, '0');
    const hoursAndMinutes = `${Math.floor(wholeS / 3600)}:${sixtieths(wholeS / 60)}`;
    return withSeconds ? `${hoursAndMinutes}:${sixtieths(wholeS)}` : hoursAndMinutes;
}

/** @param {number} seconds */
export function duration(seconds) {
    const minutes = Math.floor(seconds / 60);
    if (minutes < 1) return `${Math.floor(Math.max(0, seconds))} s`;
    if (minutes < 60) return `${minutes} min`;
    return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A wait, to the second while it is under an hour. @param {number} seconds */
export function waitInWords(seconds) {
    const wholeS = Math.round(seconds);
    const hasOddSeconds = wholeS > 60 && wholeS < 3600 && wholeS % 60 !== 0;
    return hasOddSeconds ? `${duration(wholeS)} ${wholeS % 60} s` : duration(wholeS);
}

/** In the reader's own zone. @type {(iso: string, options?: Intl.DateTimeFormatOptions) => string} */
export const dateAndTime = (iso, options = { dateStyle: 'medium', timeStyle: 'short' }) =>
    new Date(iso).toLocaleString(undefined, { hourCycle: 'h23', ...options });

/** The person who did it, if that is known. @param {Payload} event */
export const authorOf = event => ['anonymous', 'gateway'].includes(event.by) ? null : event.by;

/** Rounded down, so that a reading under the limit never shows as at it. @param {Payload} cuff */
export const pressures = cuff =>
    [cuff.systolic_mmhg, cuff.diastolic_mmhg].filter(mmHg => mmHg != null).map(Math.floor).join('/');

/** @param {Payload} cuff */
export const verdictOf = cuff => cuff.override === 'withdraw' ? 'withdrawn' : String(cuff.verdict);

/** @param {Payload} cuff */
export const verdictTag = cuff => h('span', { class: `tag ${verdictOf(cuff)}` }, named(verdictOf(cuff)));

/** A priority as a count of marks, so that colour is never its only sign. @param {Priority} priority */
export function prioritySign(priority) {
    const attributes = { class: `sign ${priority}`, role: 'img', 'aria-label': `${named(priority)} priority` };
    return h('span', attributes, PRIORITIES[priority]?.sign);
}

/** The weights and fluid that are known, as a list. @param {Payload} all */
function treatmentInWords(all) {
    const standing = { systolic_mmhg: all.standing_systolic_mmhg, diastolic_mmhg: all.standing_diastolic_mmhg };
    return [
        all.weight_kg != null && `${fixed(all.weight_kg, 1)} kg before`,
        all.weight_after_kg != null && `${fixed(all.weight_after_kg, 1)} kg after`,
        all.target_weight_kg != null && `target ${fixed(all.target_weight_kg, 1)} kg`,
        all.uf_removed_ml != null && `${fixed(all.uf_removed_ml)} mL removed`,
        all.uf_goal_ml != null && `goal ${fixed(all.uf_goal_ml)} mL`,
        standing.systolic_mmhg != null && `standing ${pressures(standing)} mmHg`,
    ].filter(Boolean).join(', ');
}

/** @type {Record<string, string>} */
const STUDY_STEPS = {
    joined: 'Sensors hidden for a study',
    left: 'The study ended, so the sensors are shown again',
    completed: 'In a study until the end',
};

/** What happened, and its detail. @type {(event: Payload) => [title: string, detail: string]} */
export function describe(event) {
    switch (event.type) {
        case 'alarm':
            if (event.state === 'raised') return [named(event.alarm), event.reason];
            return [`${named(event.alarm)}: ${event.state}`, event.state === 'acknowledged' ? '' : event.reason];
        case 'action': {
            const volume = event.volume_ml == null ? '' : `, ${fixed(event.volume_ml)} mL`;
            return [named(event.action) + volume, event.note ?? ''];
        }
        case 'symptom':
            return [event.symptom === 'other' ? 'Other symptom' : named(event.symptom), event.note ?? ''];
        case 'treatment':
            return ['Weights and fluid entered', treatmentInWords(event) || 'All were cleared.'];
        case 'machine':
            return ["The machine's totals", treatmentInWords(event)];
        case 'limits':
            return [`Limit set to ${fixed(event.systolic_mmhg)} mmHg`, event.reason ?? ''];
        case 'access':
            return [`Access set to ${event.access}`, ''];
        case 'pause_audio':
            return [event.duration_s > 0 ? `Sound paused for ${fixed(event.duration_s)} s` : 'Sound back on', ''];
        case 'study':
            return [STUDY_STEPS[event.step] ?? 'Study', ''];
        case 'session':
            return [`Session ${event.state}`, ''];
        case 'patient':
            return [event.by === 'gateway' ? 'Earlier sessions received' : 'Patient code corrected', ''];
        default:
            return [named(event.type), event.reason ?? ''];
    }
}
