/** @import { Priority } from './shared/words.js' */
/** @typedef {{pitchHz: number, gain: number, pulseMs: number, startsMs: number[], repeatMs: number}} Burst */

const RATE_HZ = 16_000;
const SAMPLES_PER_MS = RATE_HZ / 1000;

/**
 * The rhythms of the chair's own buzzer, modelled on IEC 60601-1-8.
 * @type {Record<Priority, Burst>}
 */
const BURSTS = {
    high: {
        pitchHz: 660,
        gain: 0.9,
        pulseMs: 150,
        startsMs: [0, 250, 500, 1000, 1250, 2000, 2250, 2500, 3000, 3250],
        repeatMs: 8000,
    },
    medium: { pitchHz: 523, gain: 0.65, pulseMs: 200, startsMs: [0, 400, 800], repeatMs: 20_000 },
    low: { pitchHz: 440, gain: 0.45, pulseMs: 200, startsMs: [0, 400], repeatMs: 30_000 },
};

/** Harmonics let the ear tell where a sound comes from. */
const HARMONICS = [0.34, 0.22, 0.18, 0.14, 0.12];

/** The share of a pulse over which it rises, and over which it falls. */
const RAMP_SHARE = 0.15;

/** A burst that began this recently is left to finish. */
const LONGEST_BURST_S = 4;

/** @param {Burst} burst */
function renderPulse({ pitchHz, gain, pulseMs }) {
    const length = pulseMs * SAMPLES_PER_MS;
    return Float32Array.from({ length }, (_, i) => {
        const envelope = Math.min(1, Math.min(i, length - i) / (RAMP_SHARE * length));
        const phase = 2 * Math.PI * pitchHz * i / RATE_HZ;
        const tone = HARMONICS.reduce((sum, level, n) => sum + level * Math.sin((n + 1) * phase), 0);
        return gain * envelope * tone;
    });
}

/**
 * One burst and the silence after it.
 * @param {Burst} burst
 */
function renderBurst(burst) {
    const buffer = new AudioBuffer({ length: burst.repeatMs * SAMPLES_PER_MS, sampleRate: RATE_HZ });
    const pulse = renderPulse(burst);
    for (const startMs of burst.startsMs) buffer.copyToChannel(pulse, 0, startMs * SAMPLES_PER_MS);
    return buffer;
}

/** Sounds one priority at a time. The audio thread loops it, so a hidden tab's slowed timers cannot thin it out. */
export class Sounder {
    #context = new AudioContext();
    /** @type {{priority: Priority, source: AudioBufferSourceNode, sinceS: number} | null} */
    #playing = null;
    /** @type {string[]} */
    #causes = [];

    /** @param {() => void} changed Called when the browser starts or stops blocking. */
    constructor(changed) {
        this.#context.onstatechange = changed;

        // Not on pointerdown: the banner would go, and the page move, under a finger that is still down.
        for (const gesture of ['click', 'keyup']) {
            document.addEventListener(gesture, () => this.isBlocked && this.#context.resume(), { capture: true });
        }
    }

    get isBlocked() {
        return this.#context.state !== 'running';
    }

    /**
     * @param {Priority | null} priority
     * @param {string[]} causes One that is new is heard at once, without waiting for the next burst.
     */
    sound(priority, causes) {
        const hasNewCause = causes.some(cause => !this.#causes.includes(cause));
        this.#causes = causes;
        if (this.#playing?.priority === priority) {
            const isBetweenBursts = this.#context.currentTime - this.#playing.sinceS > LONGEST_BURST_S;
            if (!hasNewCause || !isBetweenBursts) return;
        }

        this.#playing?.source.stop();
        this.#playing = priority && this.#play(priority);
    }

    /** @param {Priority} priority */
    #play(priority) {
        const source = new AudioBufferSourceNode(this.#context, { buffer: renderBurst(BURSTS[priority]), loop: true });
        source.connect(this.#context.destination);
        source.start();
        return { priority, source, sinceS: this.#context.currentTime };
    }
}
