// The gateway's judgement of itself, each device and each machine, asked for again every few seconds.
import { apiUrl, messageOf, request } from '../api.js';
import { redraw } from '../redraw.js';

/** @import { Chair } from '../chair.js' */
/** @import { Payload } from '../shared/words.js' */

const REFRESHED_MS = 3000;

/** @type {(device: Payload) => string} */
const keyOf = ({ unit, chair, instance }) => `${unit}/${chair}/${instance}`;

export class FleetReview {
    #unitId;
    #dueMs = 0;
    /** @type {Map<string, Payload>} */
    #devices = new Map();
    /**
     * Null until it has come, and whenever it cannot be had: an old answer could be a false calm.
     * @type {Payload | null}
     */
    answer = null;
    /** @type {string | null} */
    failure = null;

    /** @param {string | null} unitId */
    constructor(unitId) {
        this.#unitId = unitId;
    }

    /** Chairs that were provisioned, and that the gateway has not heard. */
    get missing() {
        return [...this.#devices.values()].filter(device => !device.known);
    }

    /** @param {Chair} chair */
    of(chair) {
        return this.#devices.get(keyOf(chair.view));
    }

    /**
     * @param {string} source
     * @returns {string[]}
     */
    concernsOfMachine(source) {
        /** @type {Payload[]} */
        const machines = this.answer?.machines ?? [];
        return machines.find(machine => machine.source === source)?.concerns ?? [];
    }

    /** For when the user has just changed something. */
    refreshNow() {
        this.#dueMs = 0;
        return this.refresh();
    }

    async refresh() {
        if (performance.now() < this.#dueMs) return;

        this.#dueMs = performance.now() + REFRESHED_MS;
        try {
            this.answer = await request(apiUrl('fleet', { unit: this.#unitId }));
            this.failure = null;
        } catch (error) {
            this.answer = null;
            this.failure = messageOf(error);
        }
        /** @type {Payload[]} */
        const devices = this.answer?.devices ?? [];
        this.#devices = new Map(devices.map(device => [keyOf(device), device]));
        redraw();
    }
}
