import { conditionOf, silenceOf } from './condition.js';
import { PRIORITIES } from './shared/words.js';

/** @import { Payload, Priority } from './shared/words.js' */
/**
 * @typedef {object} Alarm
 * @property {string} alarm Its name, which may be one that this page does not know.
 * @property {Priority} priority
 * @property {'raised' | 'acknowledged'} state
 * @property {string} reason
 */

/**
 * Most urgent first, and within a priority those that nobody has seen to.
 * @param {Alarm} a
 * @param {Alarm} b
 */
export function byUrgency(a, b) {
    const byPriority = PRIORITIES[b.priority].rank - PRIORITIES[a.priority].rank;
    return byPriority || Number(b.state === 'raised') - Number(a.state === 'raised');
}

/** @param {Payload} view */
export function nameOf(view) {
    const isNumbered = /^\d+$/.test(view.chair);
    return view.info?.name ?? (isNumbered ? `Chair ${view.chair}` : view.chair);
}

/** The gateway's last word on a chair, aged by this browser's own steady clock. */
export class Chair {
    #receivedMs = performance.now();

    /**
     * @param {Payload} view
     * @param {{isLost: boolean}} link To the gateway.
     * @param {string} [letter] Tells it from another device that has the same id.
     */
    constructor(view, link, letter) {
        this.view = view;
        this.link = link;
        this.id = `${view.unit}/${view.chair}`;
        this.sharesId = letter != null;
        this.key = this.sharesId ? `${this.id}/${encodeURIComponent(view.instance)}` : this.id;
        this.href = `#/chair/${this.key}`;
        /** @type {string} */
        this.name = this.sharesId ? `${nameOf(view)} (${letter})` : nameOf(view);
        /** @type {string | null} */
        this.session = view.session;
        /** @type {Payload} */
        this.info = view.info ?? {};
        /** @type {Alarm[]} */
        this.alarms = view.alarms.toSorted(byUrgency);

        // Nothing of the patient before may pass for this one's.
        const ofThisSession = (/** @type {Payload | null} */ payload) =>
            this.session != null && payload?.session === this.session ? payload : {};
        /** @type {Payload} */
        this.features = ofThisSession(view.features);
        /**
         * The session's patient code, access, limit and latest reading.
         * @type {Payload}
         */
        this.facts = ofThisSession(view.info);
        /** @type {Payload | null} */
        this.cuff = this.facts.cuff ?? null;
    }

    get #ageS() {
        return (performance.now() - this.#receivedMs) / 1000;
    }

    /** The members that keep a command from reaching any other patient. */
    get addressee() {
        if (this.session != null) return { session: this.session };
        return this.sharesId ? { instance: this.view.instance } : {};
    }

    /** The session's clock, run on since the last message so that a reading goes on ageing. NaN if it is unknown. */
    get timeS() {
        return (this.view.time_s ?? NaN) + this.#ageS * (this.info.speed ?? 1);
    }

    get heardAgoS() {
        return this.view.heard_s_ago == null ? null : this.view.heard_s_ago + this.#ageS;
    }

    get featuresAgeS() {
        return this.view.features_age_s == null ? null : this.view.features_age_s + this.#ageS;
    }

    get pausedForS() {
        return Math.max(0, (this.view.audio_paused_for_s ?? 0) - this.#ageS);
    }

    /**
     * A pause ends by this clock too, so that a chair lost while paused cannot keep the station quiet.
     * @returns {Priority | null}
     */
    get sounding() {
        const hasPauseRunOut = this.view.audio_paused_for_s != null && this.pausedForS === 0;
        if (!hasPauseRunOut) return this.view.sounding;
        return this.alarms.find(alarm => alarm.state === 'raised')?.priority ?? null;
    }

    get condition() {
        return conditionOf(this);
    }

    /** True while an alarm at the chair would show here. */
    get isHeard() {
        return silenceOf(this) == null;
    }

    /** True while its values cannot be taken as the present. */
    get isStale() {
        return ['stale', 'offline'].includes(this.condition.kind);
    }

    /** The gateway runs it, with no board. So it has no lamp or buzzer, and its alarms show only at a station. */
    get isHosted() {
        return this.info.hosted === true;
    }

    /** Its session is in a study, so it sends nothing that comes from its sensors. */
    get isBlinded() {
        return this.facts.study != null;
    }

    get isCuffOnly() {
        return this.info.channels?.length === 0;
    }

    /** @param {string} role */
    hasChannel(role) {
        return this.info.channels?.some((/** @type {Payload} */ channel) => channel.role === role) === true;
    }

    /** @param {string} name */
    isAlarming(name) {
        return this.alarms.some(({ alarm }) => alarm === name);
    }
}
