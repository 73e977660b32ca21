import { apiUrl, request, sessionPath } from './api.js';
import { Stream } from './stream.js';

/** @import { Series } from './shared/chart.js' */
/** @import { Payload } from './shared/words.js' */

/** Rows come every 5 s, so a longer wait than this breaks the line. */
const GAP_S = 12.5;
const PAGE_SIZE = 2000;
const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 120_000;

/**
 * A row without what is never plotted, since a session has thousands.
 * @param {Payload} features
 */
function numbersOf(features) {
    const plotted = Object.entries(features)
        .filter(([column, value]) => typeof value === 'number' && !column.startsWith('share_'));
    return Object.fromEntries(plotted);
}

/** An open session's features and events: those in the store, joined to those that arrive live, each once. */
export class SessionFeed {
    /** @type {Payload[]} */
    #rows = [];
    /**
     * Each column that has held a number, in the order in which they first did.
     * @type {Set<string>}
     */
    #columns = new Set();
    /** @type {Payload[]} */
    #events = [];
    /** Every message up to this one has come. */
    #wholeToSeq = 0;
    /**
     * The messages that have come beyond a hole.
     * @type {Set<number>}
     */
    #laterSeqs = new Set();
    #view;
    #changed;
    #onWaveform;
    /** @type {Stream | null} */
    #stream = null;
    #isFetching = false;
    #hasFetched = false;
    #retryAfterMs = FIRST_RETRY_MS;
    #retryAtMs = 0;

    /**
     * @param {Payload} view Of the chair.
     * @param {() => void} changed
     * @param {(message: Payload) => void} onWaveform
     */
    constructor(view, changed, onWaveform) {
        this.#view = view;
        this.#changed = changed;
        this.#onWaveform = onWaveform;
    }

    get events() {
        return this.#events.sort((a, b) => a.seq - b.seq);
    }

    /** @returns {Record<string, Series>} */
    get series() {
        this.#rows.sort((a, b) => a.time_s - b.time_s);
        const rows = this.#rows.flatMap((row, i) => {
            const followsGap = i > 0 && row.time_s - this.#rows[i - 1].time_s > GAP_S;
            return followsGap ? [{ time_s: row.time_s - GAP_S }, row] : row;
        });
        const x = rows.map(row => row.time_s);
        const seriesOf = (/** @type {string} */ column) => ({ x, y: rows.map(row => row[column] ?? null) });
        return Object.fromEntries([...this.#columns].map(column => [column, seriesOf(column)]));
    }

    /** Call it every second or so. A browser has few connections to a host, so a hidden tab gives this one up. */
    refresh() {
        if (document.hidden) return this.close();

        this.#stream ??= this.#openStream();
        const isIncomplete = this.#laterSeqs.size > 0 || !this.#hasFetched;
        if (isIncomplete && performance.now() > this.#retryAtMs) void this.#fetchStored();
    }

    close() {
        this.#stream?.close();
        this.#stream = null;
    }

    #openStream() {
        const { unit, chair, session } = this.#view;
        /** @type {(take: (payload: Payload) => void) => (payload: Payload) => void} */
        const ifOurs = take => payload => {
            if (payload.session === session) take(payload);
        };
        return new Stream(apiUrl('stream', { unit, chair, waveform: 'true' }), {
            open: () => void this.#fetchStored(),
            features: ifOurs(features => this.#add(features)),
            event: ifOurs(event => {
                this.#add(event);
                this.#changed();
            }),
            waveform: ifOurs(this.#onWaveform),
        });
    }

    /** @param {Payload} payload */
    #add(payload) {
        const isRepeat = payload.seq <= this.#wholeToSeq || this.#laterSeqs.has(payload.seq);
        if (isRepeat) return;

        this.#laterSeqs.add(payload.seq);
        while (this.#laterSeqs.delete(this.#wholeToSeq + 1)) this.#wholeToSeq++;

        // What stands in for a message that the chair lost has no time.
        if (payload.time_s == null) return;
        if (payload.type) {
            this.#events.push(payload);
            return;
        }

        const row = numbersOf(payload);
        this.#rows.push(row);
        for (const column of Object.keys(row)) this.#columns.add(column);
    }

    async #fetchStored() {
        if (this.#isFetching) return;

        this.#isFetching = true;
        const fromSeq = this.#wholeToSeq;
        try {
            await this.#fetchPages('events', fromSeq);
            await this.#fetchPages('features', fromSeq);
            this.#hasFetched = true;
        } catch {
            // The store may be down, or not have the session yet. Live values go on, and this is tried again.
        }

        // A hole that a chair can never fill must not be asked for without end.
        const hasAdvanced = this.#wholeToSeq > fromSeq;
        this.#retryAfterMs = hasAdvanced ? FIRST_RETRY_MS : Math.min(2 * this.#retryAfterMs, LONGEST_RETRY_MS);
        this.#retryAtMs = performance.now() + this.#retryAfterMs;
        this.#isFetching = false;
    }

    /**
     * @param {'events' | 'features'} kind
     * @param {string | number | null} after
     */
    async #fetchPages(kind, after) {
        while (after != null) {
            const page = await request(apiUrl(`${sessionPath(this.#view)}/${kind}`, { after, limit: PAGE_SIZE }));
            for (const payload of page.items) this.#add(payload);
            after = page.next;
            this.#changed();
        }
    }
}
