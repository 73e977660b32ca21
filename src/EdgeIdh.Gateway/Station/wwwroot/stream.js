/** @import { Payload } from './shared/words.js' */

/** Two heartbeats missed, with room to say so within 15 s. */
const SILENCE_MS = 12_000;
const RETRY_MS = 2000;
const EVENTS = ['heartbeat', 'chair', 'removed', 'features', 'event', 'waveform'];

/** The gateway's server-sent events. It opens them again by itself when they fail or merely fall silent. */
export class Stream {
    #url;
    #handlers;
    /** @type {EventSource | undefined} */
    #source;
    #heardMs = performance.now();
    #openedMs = 0;
    #isRefused = false;
    #timer = setInterval(() => this.#reopenIfDead(), 500);

    /**
     * @param {string} url
     * @param {Record<string, (payload: Payload) => void>} handlers By event, and for `open` and `retry`.
     */
    constructor(url, handlers) {
        this.#url = url;
        this.#handlers = handlers;
        this.#open();
    }

    get silentForS() {
        return (performance.now() - this.#heardMs) / 1000;
    }

    get isLost() {
        return this.#isRefused || 1000 * this.silentForS > SILENCE_MS;
    }

    /** The gateway has turned it away, so there is no silence to wait out. */
    markRefused() {
        this.#isRefused = true;
    }

    close() {
        clearInterval(this.#timer);
        this.#source?.close();
    }

    #open() {
        const source = new EventSource(this.#url);
        this.#source = source;
        this.#openedMs = performance.now();
        source.onerror = () => source.close();
        source.onopen = () => this.#handlers.open?.({});
        for (const name of EVENTS) {
            source.addEventListener(name, event => {
                this.#heardMs = performance.now();
                this.#isRefused = false;
                this.#handlers[name]?.(JSON.parse(event.data));
            });
        }
    }

    #reopenIfDead() {
        const triedForMs = performance.now() - this.#openedMs;
        const hasFailed = this.#source?.readyState === EventSource.CLOSED && triedForMs >= RETRY_MS;
        const hasStalled = this.isLost && triedForMs >= SILENCE_MS / 2;
        if (!hasFailed && !hasStalled) return;

        this.#source?.close();
        this.#handlers.retry?.({});
        this.#open();
    }
}
