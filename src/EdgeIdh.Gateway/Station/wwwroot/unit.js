import { account } from './account.js';
import { apiUrl } from './api.js';
import { Chair } from './chair.js';
import { Stream } from './stream.js';

/** @import { Payload } from './shared/words.js' */

const byId = new Intl.Collator('en', { numeric: true });

/**
 * What must be shown at once when it changes.
 * @param {Chair | undefined} chair
 */
function gistOf(chair) {
    if (!chair) return '';

    const { view, facts } = chair;
    const alarms = chair.alarms.map(alarm => [alarm.alarm, alarm.priority, alarm.state]);
    return JSON.stringify([view.online, view.session, view.sounding, facts, alarms]);
}

/** Every chair that this station shows, kept up to date. */
export class Unit {
    /** @type {Map<string, Chair>} */
    #chairs = new Map();
    /**
     * Chairs that the gateway has yet to name on this connection. It names all before its second heartbeat.
     * @type {Set<string>}
     */
    #unconfirmed = new Set();
    #heartbeats = 0;
    #changed;
    isConnected = false;
    isStoring = true;

    /**
     * @param {string | null} id Null for every unit.
     * @param {() => void} changed Called for a change that cannot wait for the next second's drawing.
     */
    constructor(id, changed) {
        this.id = id;
        this.#changed = changed;
        this.link = new Stream(apiUrl('stream', { unit: id }), {
            open: () => this.#onOpen(),
            retry: () => void account.refresh(),
            heartbeat: heartbeat => this.#onHeartbeat(heartbeat),
            chair: view => this.#onChair(view),
            removed: view => this.#onRemoved(view),
        });
    }

    /** In the order of their ids, whatever their state, so that each keeps its place. */
    get chairs() {
        return [...this.#chairs.values()].sort((a, b) => byId.compare(a.key, b.key));
    }

    /** @param {string} key */
    find(key) {
        return this.#chairs.get(key);
    }

    /**
     * Its name, with its unit if several are shown.
     * @param {Chair} chair
     */
    nameOf(chair) {
        const hasOtherUnits = [...this.#chairs.values()].some(other => other.view.unit !== chair.view.unit);
        return hasOtherUnits ? `${chair.view.unit}: ${chair.name}` : chair.name;
    }

    /**
     * The chair of a stored session or alarm, by its ids if it has since been removed.
     * @param {Payload} record
     */
    nameIn(record) {
        const id = `${record.unit}/${record.chair}`;
        const chair = this.find(id);
        return chair ? this.nameOf(chair) : id;
    }

    #onOpen() {
        this.#unconfirmed = new Set(this.#chairs.keys());
        this.#heartbeats = 0;
        void account.refresh();
    }

    /** @param {Payload} heartbeat */
    #onHeartbeat({ storing }) {
        this.isConnected = true;
        this.isStoring = storing;
        this.#heartbeats++;
        if (this.#heartbeats === 2) this.#unconfirmed.forEach(id => this.#chairs.delete(id));
    }

    /** @param {Payload} view */
    #onChair(view) {
        const chair = new Chair(view, this.link);
        const before = this.#chairs.get(chair.id);
        this.#chairs.set(chair.id, chair);
        this.#unconfirmed.delete(chair.id);
        if (gistOf(chair) !== gistOf(before)) this.#changed();
    }

    /** @param {Payload} view */
    #onRemoved({ unit, chair }) {
        this.#chairs.delete(`${unit}/${chair}`);
        this.#changed();
    }
}
