import { Chart } from './shared/chart.js';
import { h } from './shared/dom.js';
import { fixed, named } from './shared/words.js';

/** @import { Series } from './shared/chart.js' */
/** @import { Payload } from './shared/words.js' */

const SWEEP_S = 6;
const ERASED_S = 0.3;
const JOINS_WITHIN_S = 0.1;
const HALF_SAMPLE_S = 0.005;
const WIPED_AFTER_MS = 3000;
const GOOD_QUALITY = 0.5;
const PULSES = ['ring', 'ppg', 'ecg', 'abp'];
const LINES = ['arterial_line', 'venous_line'];

/** @type {Series} */
const NO_SIGNAL = { x: [], y: [] };

/** @param {Series} signal */
function meanPressureOf({ y }) {
    const known = y.filter(value => value != null);
    if (known.length === 0) return undefined;
    return `${fixed(known.reduce((sum, value) => sum + value) / known.length)} mmHg`;
}

/**
 * One beat's samples, against the percentage of its length.
 * @param {number[]} y
 */
const cycleOf = (y = []) => ({ x: y.map((_, i) => 100 * i / y.length), y });

/** The live signals. They are swept, as on a bedside monitor, so that what is drawn stands still to be read. */
export class Traces {
    element = h('div', { class: 'traces' });
    averagedBeat = new Chart();
    #charts = new Map([...PULSES, ...LINES].map(role => [role, new Chart()]));
    /**
     * The last sweep of each signal, in session time.
     * @type {Map<string, Series>}
     */
    #signals = new Map();
    /** @type {Payload[]} */
    #beats = [];
    /** @type {Payload | null} */
    #ringBeat = null;
    #endS = -Infinity;
    #heardMs = -Infinity;

    constructor() {
        for (const chart of this.#charts.values()) this.element.append(chart.element);
        this.#draw();
    }

    /** @param {Payload} message Of the `waveform` topic. */
    add({ time_s, rate_hz, channels, beats, ring_beat }) {
        /** @type {[string, (number | null)[]][]} */
        const pieces = Object.entries(channels);
        if (Math.abs(time_s - this.#endS) > JOINS_WITHIN_S) this.#signals.clear();
        this.#endS = time_s + Math.max(0, ...pieces.map(([, samples]) => samples.length)) / rate_hz;
        this.#heardMs = performance.now();
        this.#ringBeat = ring_beat;

        const fromS = this.#endS - SWEEP_S + ERASED_S;
        for (const [role, samples] of pieces) {
            const before = this.#signals.get(role) ?? NO_SIGNAL;
            const x = [...before.x, ...samples.map((_, i) => time_s + i / rate_hz)];
            const y = [...before.y, ...samples];
            const first = Math.max(0, x.findIndex(timeS => timeS >= fromS));
            this.#signals.set(role, { x: x.slice(first), y: y.slice(first) });
        }
        this.#beats = [...this.#beats, ...beats].filter(beat => beat.time_s >= fromS);
        this.#draw();
    }

    /** Call it every second or so: a trace that has stopped is never left to look live. */
    wipeIfStopped() {
        if (performance.now() - this.#heardMs < WIPED_AFTER_MS || this.#signals.size === 0) return;

        this.#signals.clear();
        this.#ringBeat = null;
        this.#draw();
    }

    #draw() {
        for (const [role, chart] of this.#charts) this.#drawSignal(role, chart);
        this.#drawAveragedBeat();
    }

    /**
     * @param {string} role
     * @param {Chart} chart
     */
    #drawSignal(role, chart) {
        // With no signal at all, one chart stays to say so.
        const hasAny = this.#signals.size > 0;
        chart.element.hidden = hasAny ? !this.#signals.has(role) : role !== PULSES[0];

        // A sped-up session sends scraps that do not join, and each is shown from the left edge.
        const signal = this.#signals.get(role) ?? NO_SIGNAL;
        const startS = signal.x[0];
        const isScrap = this.#endS - startS < SWEEP_S - 2 * ERASED_S;
        const placeOf = (/** @type {number} */ timeS) => isScrap ? timeS - startS : timeS % SWEEP_S;
        const x = signal.x.map(placeOf);
        const y = signal.y.map((value, i) => i > 0 && x[i] < x[i - 1] ? null : value);

        const beats = this.#beats.filter(beat => beat.source === role && beat.time_s >= startS);
        const marksOf = (/** @type {Payload[]} */ some) => ({
            x: some.map(beat => placeOf(beat.time_s)),
            y: some.map(beat => signal.y[signal.x.findIndex(timeS => timeS >= beat.time_s - HALF_SAMPLE_S)] ?? null),
        });

        const isLine = LINES.includes(role);
        chart.draw({
            title: hasAny ? named(role) : '',
            unit: isLine ? meanPressureOf(signal) : undefined,
            empty: 'No signal is arriving.',
            bare: true,
            height: isLine ? 44 : 72,
            x: [0, SWEEP_S],
            layers: [
                { tone: isLine ? 'slate thin' : role, line: { x, y } },
                { tone: 'ink', marks: marksOf(beats.filter(beat => beat.quality >= GOOD_QUALITY)) },
                { tone: 'doubt', shape: 'cross', marks: marksOf(beats.filter(beat => beat.quality < GOOD_QUALITY)) },
            ],
        });
    }

    #drawAveragedBeat() {
        const { average, residual, waves } = this.#ringBeat ?? {};
        this.averagedBeat.draw({
            title: 'Averaged beat',
            empty: 'It needs clean beats from the ring.',
            bare: true,
            height: 150,
            x: [0, 100],
            layers: [
                { label: 'Beat', tone: 'ring bold', line: cycleOf(average) },
                { label: 'What the waves fit', tone: 'faint dashed', line: cycleOf(residual) },
                ...[1, 2, 3, 4].map(n => ({ label: `${n}`, tone: `wave-${n}`, line: cycleOf(waves?.[n - 1]) })),
            ],
        });
    }
}
