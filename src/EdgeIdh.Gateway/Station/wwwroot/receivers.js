import { apiUrl, request } from './api.js';
import { redraw } from './redraw.js';

/** @import { Payload } from './shared/words.js' */

const PATH = 'escalation/receivers';
const REFRESHED_MS = 5000;

/** Most gateways have none, and gain one only by a restart. */
const REFRESHED_WITH_NONE_MS = 60_000;

/** The webhooks that the gateway tells of unanswered alarms. */
class Receivers {
    /**
     * Null until the gateway has said.
     * @type {Payload[] | null}
     */
    all = null;
    /**
     * The numbers of those that are being tested.
     * @type {Set<number>}
     */
    testing = new Set();

    get failing() {
        return this.all?.filter(receiver => receiver.failure != null) ?? [];
    }

    /** It goes on for as long as the page is open. */
    async follow() {
        await this.#refresh();
        setTimeout(() => void this.follow(), this.all?.length === 0 ? REFRESHED_WITH_NONE_MS : REFRESHED_MS);
    }

    /**
     * @param {number} number
     * @returns {Promise<Payload>} The receiver, with what came of it.
     */
    async test(number) {
        this.testing.add(number);
        redraw();
        try {
            return await request(apiUrl(`${PATH}/${number}/test`), 'POST', {});
        } finally {
            this.testing.delete(number);
            await this.#refresh();
        }
    }

    /** A gateway that does not answer has a banner of its own, so what was last known stands. */
    async #refresh() {
        this.all = await request(apiUrl(PATH)).then(page => page.items, () => this.all);
        redraw();
    }
}

export const receivers = new Receivers();
