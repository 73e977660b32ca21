// Days as the API writes them, YYYY-MM-DD. Such a day has no zone, so it is reckoned and shown as if in UTC.

/** @import { Extent } from './shared/chart.js' */
/** @import { Tick } from './shared/geometry.js' */

const DAY_MS = 86_400_000;
const DAYS_IN_MONTH = 30.4;
const STEPS_IN_DAYS = [1, 2, 7, 14];
const STEPS_IN_MONTHS = [1, 2, 3, 6, 12];

/** Days since 1970, for a chart. @param {string} day */
export const dayNumber = day => Date.parse(day) / DAY_MS;

/** @type {(number: number, options: Intl.DateTimeFormatOptions) => string} */
const inWords = (number, options) =>
    new Date(number * DAY_MS).toLocaleDateString(undefined, { timeZone: 'UTC', ...options });

/** @param {string} day */
export const dayInWords = day => inWords(dayNumber(day), { dateStyle: 'medium' });

/** @type {(month: string, withYear?: boolean) => string} */
export const monthInWords = (month, withYear = true) =>
    inWords(dayNumber(`${month}-01`), { month: 'short', year: withYear ? 'numeric' : undefined });

/** @param {{from?: string, to?: string}} period */
export const periodInWords = ({ from = '', to = '' }) => `${dayInWords(from)} to ${dayInWords(to)}`;

/**
 * A day of the reader's present month, or of an earlier one. Day 0 is the last of the month before.
 * @param {number} monthsAgo
 * @param {number} [dayOfMonth] By default, today's.
 */
export function dayOf(monthsAgo, dayOfMonth) {
    const now = new Date();
    const day = Date.UTC(now.getFullYear(), now.getMonth() - monthsAgo, dayOfMonth ?? now.getDate());
    return new Date(day).toISOString().slice(0, 'YYYY-MM-DD'.length);
}

/**
 * The moment at which one of the reader's own days begins, or a later day.
 * @param {string | null} day
 * @param {number} daysLater
 */
export function startOf(day, daysLater = 0) {
    const moment = new Date(`${day}T00:00`);
    moment.setDate(moment.getDate() + daysLater);
    return Number.isNaN(moment.getTime()) ? null : moment.toISOString();
}

/** @type {(extent: Extent, stepMonths: number) => Tick[]} */
function monthTicks([low, high], stepMonths) {
    const year = new Date(low * DAY_MS).getUTCFullYear();
    const ticks = [];
    for (let month = 0; Date.UTC(year, month) / DAY_MS <= high; month += stepMonths) {
        const at = Date.UTC(year, month) / DAY_MS;
        if (at >= low) ticks.push({ at, text: inWords(at, { month: 'short', year: 'numeric' }) });
    }
    return ticks;
}

/** For a chart whose x is a day's number. @type {(extent: Extent, most: number) => Tick[]} */
export function dayTicks([low, high], most) {
    const leastStepDays = (high - low) / most;
    const stepDays = STEPS_IN_DAYS.find(days => days >= leastStepDays);
    if (stepDays == null) {
        const stepMonths = STEPS_IN_MONTHS.find(months => months * DAYS_IN_MONTH >= leastStepDays);
        return monthTicks([low, high], stepMonths ?? 12 * Math.ceil(leastStepDays / 365));
    }

    const ticks = [];
    for (let at = Math.ceil(low); at <= high; at += stepDays) {
        ticks.push({ at, text: inWords(at, { day: 'numeric', month: 'short' }) });
    }
    return ticks;
}
