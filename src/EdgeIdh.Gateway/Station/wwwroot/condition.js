// How far a chair's values can be trusted, and what they amount to.
import { duration } from './shared/words.js';
import { earlyReadingOf, nextReadingIfFresh } from './vitals.js';

/** @import { Chair } from './chair.js' */
/**
 * @typedef {object} Condition
 * @property {'monitoring' | 'elevated' | 'warming' | 'blinded' | 'unknown' | 'idle' | 'stale' | 'offline'} kind
 * @property {string} title
 * @property {string} detail
 */

/** A chair speaks every 5 s, so this is two messages missed. */
const STALE_AFTER_S = 14;
const WARM_UP_S = 10 * 60;

/** @type {(kind: Condition['kind'], title: string, detail?: string) => Condition} */
const condition = (kind, title, detail = '') => ({ kind, title, detail });

/**
 * Why the station does not know the chair's present state; null if it does.
 * @param {Chair} chair
 */
export function silenceOf({ view, link, heardAgoS }) {
    if (link.isLost) return condition('stale', 'Stale', 'The gateway is not answering.');

    const lastHeard = heardAgoS == null
        ? 'Not heard since the gateway started.'
        : `Last heard ${duration(heardAgoS)} ago.`;
    if (!view.online) return condition('offline', 'Offline', lastHeard);
    if (heardAgoS == null || heardAgoS > STALE_AFTER_S) return condition('stale', 'Stale', lastHeard);
    return view.current ? null : condition('stale', 'Reconnecting', 'Waiting for its present state.');
}

/** @param {Chair} chair */
function staleValuesOf({ info, features, featuresAgeS }) {
    if (info.recovering) return condition('stale', 'Restarting', 'It is catching up. Cuff alarms work.');
    if (features.time_s == null) return null;

    const limitS = STALE_AFTER_S / Math.min(1, info.speed ?? 1);
    const isFresh = featuresAgeS != null && featuresAgeS <= limitS;
    return isFresh ? null : condition('stale', 'Stale', 'The chair is sending no new values.');
}

/**
 * Never the calm of a chair that is monitoring: nothing will warn the nurse between two readings.
 * @param {Chair} chair
 */
function blindedOf(chair) {
    const next = nextReadingIfFresh(chair);
    const detail = `No early warning.${next && ` Cuff reading: ${next}.`}`;
    return chair.features.cuff_risk_high
        ? condition('elevated', 'In a study: risk raised', detail)
        : condition('blinded', 'In a study', detail);
}

/** @param {Chair} chair */
function forecastOf(chair) {
    const { features } = chair;
    if (chair.isBlinded) return blindedOf(chair);
    if (features.cuff_risk == null) return condition('unknown', 'Risk unknown', 'It needs a cuff reading.');

    const why = earlyReadingOf(chair) || (features.cuff_risk_high ? features.cuff_risk_reason : '');
    const detail = [why, features.sensor_signs].filter(Boolean).join(' ');
    if (features.cuff_risk_high) return condition('elevated', 'Risk raised', detail);

    const isLearningPulse = chair.timeS < WARM_UP_S && features.glrt == null && chair.hasChannel('ppg');
    if (isLearningPulse) return condition('warming', 'Warming up', detail || 'Learning the pulse. Cuff alarms work.');
    return condition('monitoring', chair.isCuffOnly ? 'Cuff only' : 'Monitoring', detail);
}

/** @param {Chair} chair */
export function conditionOf(chair) {
    const silence = silenceOf(chair);
    if (silence) return silence;
    if (chair.session == null) return condition('idle', 'No session', 'Ready to start.');
    return staleValuesOf(chair) ?? forecastOf(chair);
}
