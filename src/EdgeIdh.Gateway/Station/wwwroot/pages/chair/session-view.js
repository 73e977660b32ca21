import { icon } from '../../icons.js';
import { redraw } from '../../redraw.js';
import { SessionFeed } from '../../session-feed.js';
import { Chart } from '../../shared/chart.js';
import { h, patch } from '../../shared/dom.js';
import { cuffFitPlot, Timeline } from '../../shared/session-plots.js';
import { describe, duration } from '../../shared/words.js';
import { Traces } from '../../traces.js';
import { card, vitalCards } from './cards.js';
import { journal } from './journal.js';
import { otherColumnsIn, otherValues } from './other-columns.js';

/** @import { Chair } from '../../chair.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @import { Unit } from '../../unit.js' */

/** The time axis grows in steps, so that the plots stand still between them. */
const AXIS_STEP_S = 15 * 60;
const LIMIT_ANNOUNCED_S = 10 * 60;

/**
 * The limit can change as a side effect of mending a reading, so a change is announced for a while.
 * @param {Chair} chair
 * @param {Payload[]} events
 */
function limitNotice(chair, events) {
    const change = events.findLast(event => event.type === 'limits');
    if (!change || !(chair.timeS - change.time_s < LIMIT_ANNOUNCED_S)) return null;

    const [title, reason] = describe(change);
    return h('p', { class: 'notice mild' }, icon('limit'), h('b', {}, `${title}.`), reason);
}

/** @param {Chair} chair */
function studyNotice({ isBlinded, facts }) {
    if (!isBlinded) return null;

    const text = 'The sensors are hidden, and give no early warning. '
        + `Take a reading every ${duration(facts.study.reading_every_s)}, and at any symptom. `
        + 'A low reading still raises the red alarm.';
    return h('p', { class: 'notice mild' }, icon('blinded'), h('b', {}, 'This session is in a study.'), text);
}

/** The part of a chair's page that lasts as long as one session. */
export class SessionView {
    #unit;
    #feed;
    #timeline = new Timeline();
    #traces = new Traces();
    #cuffFit = new Chart();
    #notices = h('div', { class: 'notices' });
    #vitals = h('div', { class: 'vitals' });
    #signalsCard = card('Live signals', this.#traces.element, this.#traces.averagedBeat.element);
    #otherValues = h('div');
    #otherCard = card('Other measures', this.#otherValues);
    #journal = h('ol', { class: 'journal' });

    /**
     * @param {Unit} unit
     * @param {Chair} chair
     */
    constructor(unit, chair) {
        this.#unit = unit;
        this.#feed = new SessionFeed(chair.view, redraw, message => this.#traces.add(message));
        const side = h('div', { class: 'stack' },
            this.#signalsCard,
            this.#otherCard,
            card('Readings and actions', this.#cuffFit.element, this.#journal));
        this.element = h('div', { class: 'session' },
            this.#notices,
            this.#vitals,
            h('div', { class: 'columns' }, card('This session', this.#timeline.element), side));
    }

    /** @param {Chair} chair */
    draw(chair) {
        this.#feed.refresh();
        this.#traces.wipeIfStopped();
        const { events, series } = this.#feed;
        const otherColumns = otherColumnsIn(series);

        this.element.classList.toggle('is-stale', chair.isStale);
        patch(this.#notices, studyNotice(chair), limitNotice(chair, events));
        patch(this.#vitals, vitalCards(this.#unit, chair));
        patch(this.#journal, journal(this.#unit, chair, events));
        patch(this.#otherValues, otherValues(otherColumns, chair.features));
        this.#otherCard.hidden = otherColumns.length === 0;
        this.#hideAbsentSensors(chair);
        if (document.hidden) return;

        const durationS = Number.isNaN(chair.timeS) ? series.time_s?.x.at(-1) ?? 0 : chair.timeS;
        const axisEndS = AXIS_STEP_S * Math.ceil((durationS + 1) / AXIS_STEP_S);
        const session = { duration_s: durationS, series, events };
        this.#timeline.draw(session, axisEndS);
        this.#cuffFit.draw(cuffFitPlot(events));
    }

    leave() {
        this.#feed.close();
    }

    /** @param {Chair} chair */
    #hideAbsentSensors(chair) {
        this.#signalsCard.hidden = chair.isCuffOnly || chair.isBlinded;
        this.#traces.averagedBeat.element.hidden = !chair.hasChannel('ring');
        this.#cuffFit.element.hidden = chair.isBlinded || !chair.hasChannel('arterial_line');
    }
}
