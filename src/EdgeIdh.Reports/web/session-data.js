// A session report's data, and its times in words.
import { dateAndTime, elapsed } from './shared/words.js';
import { pageData } from './sheet.js';

/** @import { SessionData } from './shared/session-plots.js' */
/** @import { Payload } from './shared/words.js' */
/** @typedef {Payload} Moment Has `time_s`, and `time` if the chair's clock was sent with it. */

const DAY_S = 86400;
const SHORT_SESSION_S = 1800;

/** What SessionReport.cs writes. @type {SessionData & Payload} */
export const report = pageData();

/** SessionSummary.cs. The page states no figure that is not here. @type {Payload} */
export const summary = report.summary;

const isShort = report.duration_s < SHORT_SESSION_S;

export const hasClock = report.started != null || report.written_start_s != null;

/** The time of day, if the session has a clock. @type {(moment: Moment, withSeconds?: boolean) => string} */
export function clockTime({ time, time_s }, withSeconds = isShort) {
    const timeStyle = withSeconds ? 'medium' : 'short';
    if (report.started == null) {
        const ofDayS = (report.written_start_s + time_s + DAY_S) % DAY_S;
        return dateAndTime(new Date(1000 * ofDayS).toISOString(), { timeStyle, timeZone: 'UTC' });
    }

    const date = new Date(time ?? Date.parse(report.started) + 1000 * time_s);
    return Number.isNaN(date.getTime()) ? '' : dateAndTime(date.toISOString(), { timeStyle });
}

/** @param {number} timeS */
export const intoSession = timeS => elapsed(timeS, isShort);

/** The plots' axes give time into the session, so that is always said too. @param {Moment} moment */
export const when = moment =>
    hasClock ? `${clockTime(moment)} (${intoSession(moment.time_s)}\u00a0in)` : intoSession(moment.time_s);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Rounded down, so that only all of it is 100%. @param {number} share */
export const wholePercent = share => share > 0 && share < 0.01 ? '<1%' : `${Math.floor(100 * share)}%`;
