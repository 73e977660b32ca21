import { account } from './account.js';
import { apiUrl } from './api.js';
import { Chair, nameOf } from './chair.js';
import { Stream } from './stream.js';

/** @import { Payload } from './shared/words.js' */

const byId = new Intl.Collator('en', { numeric: true });

/**
 * A chair for each device that has the view's id. There is one, unless by mistake.
 * @param {Payload} view
 * @param {Stream} link
 */
function chairsIn(view, link) {
    if (view.others.length === 0) return [new Chair(view, link)];

    const views = [view, ...view.others].sort((a, b) => byId.compare(a.instance, b.instance));
    return views.map((each, i) => new Chair(each, link, 'ABCDEFGH'[i]));
}

/**
 * What must be shown at once when it changes.
 * @param {Chair} chair
 */
function gistOf({ view, facts, alarms }) {
    const alarmStates = alarms.map(alarm => [alarm.alarm, alarm.priority, alarm.state]);
    return JSON.stringify([view.online, view.current, view.session, view.sounding, facts, alarmStates]);
}

/** Every chair that this station shows, kept up to date. */
export class Unit {
    /**
     * By id.
     * @type {Map<string, Chair[]>}
     */
    #chairs = new Map();
    /**
     * The ids that the gateway has yet to name on this connection.
     * @type {Set<string>}
     */
    #unconfirmed = new Set();
    #changed;
    /** The gateway has named every chair that there is. */
    isComplete = false;
    isStoring = true;
    /** Whether the gateway's clock is `checked`, `unchecked` or `wrong`, and how far it is ahead of this browser's. */
    clock = { standing: 'checked', aheadS: 0 };

    /**
     * @param {string | null} id Null for every unit.
     * @param {() => void} changed Called for a change that cannot wait for the next second's drawing.
     */
    constructor(id, changed) {
        this.id = id;
        this.#changed = changed;
        this.link = new Stream(apiUrl('stream', { unit: id }), {
            open: () => this.#onOpen(),
            retry: () => void this.#onRetry(),
            heartbeat: heartbeat => this.#onHeartbeat(heartbeat),
            chair: view => this.#onChair(view),
            removed: view => this.#onRemoved(view),
        });
    }

    /** In the order of their ids, whatever their state, so that each keeps its place. */
    get chairs() {
        const ids = [...this.#chairs.keys()].sort(byId.compare);
        return ids.flatMap(id => this.withId(id));
    }

    /** @param {string} id */
    withId(id) {
        return this.#chairs.get(id) ?? [];
    }

    /**
     * A chair as it is now. It is never taken for another device that is using its id.
     * @param {Chair} chair
     */
    follow({ id, session, view, sharesId }) {
        const chairs = this.withId(id);
        const isAlone = chairs.length === 1 && !sharesId;
        return chairs.find(now => session != null && now.session === session)
            ?? chairs.find(now => isAlone || now.view.instance === view.instance);
    }

    /**
     * Its name, with its unit if several are shown.
     * @param {Chair} chair
     */
    nameOf(chair) {
        return this.#withUnit(chair.view.unit, chair.name);
    }

    /**
     * The chair of a stored session or alarm, by its ids if it has since been removed.
     * @param {Payload} record
     */
    nameIn(record) {
        const id = `${record.unit}/${record.chair}`;
        const chair = this.withId(id).at(0);
        return chair ? this.#withUnit(record.unit, nameOf(chair.view)) : id;
    }

    /**
     * @param {string} unit
     * @param {string} name
     */
    #withUnit(unit, name) {
        const hasOtherUnits = [...this.#chairs.values()].some(([other]) => other.view.unit !== unit);
        return hasOtherUnits ? `${unit}: ${name}` : name;
    }

    #onOpen() {
        this.#unconfirmed = new Set(this.#chairs.keys());
        void account.refresh();
    }

    async #onRetry() {
        await account.refresh();
        if (account.isSignedOut) this.link.markRefused();
    }

    /** @param {Payload} heartbeat */
    #onHeartbeat({ time, storing, knows_chairs, clock }) {
        const wasComplete = this.isComplete;
        this.isStoring = storing;
        this.clock = { standing: clock, aheadS: (Date.parse(time) - Date.now()) / 1000 };
        this.isComplete = knows_chairs;
        if (this.isComplete) {
            for (const id of this.#unconfirmed) this.#chairs.delete(id);
            this.#unconfirmed.clear();
        }
        if (this.isComplete !== wasComplete) this.#changed();
    }

    /** @param {Payload} view */
    #onChair(view) {
        const chairs = chairsIn(view, this.link);
        const { id } = chairs[0];
        const before = this.withId(id);
        this.#chairs.set(id, chairs);
        this.#unconfirmed.delete(id);
        if (chairs.map(gistOf).join() !== before.map(gistOf).join()) this.#changed();
    }

    /** @param {Payload} view */
    #onRemoved({ unit, chair }) {
        this.#chairs.delete(`${unit}/${chair}`);
        this.#changed();
    }
}
