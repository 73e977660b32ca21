import { account } from './account.js';
import { acknowledgement, activeAlarms, countdown, localPause, LONGEST_PAUSE_S } from './alarms.js';
import { commandButton } from './commands.js';
import { icon } from './icons.js';
import { redraw } from './redraw.js';
import { h, patch } from './shared/dom.js';
import { named, prioritySign } from './shared/words.js';

/** @import { ChairAlarm } from './alarms.js' */
/** @import { Unit } from './unit.js' */

/** @param {string} text */
const pauseFace = text => [icon('paused'), h('span', {}, text)];

function localPauseButton() {
    const onclick = () => {
        localPause.toggle();
        redraw();
    };
    const isPaused = localPause.leftS > 0;
    const text = isPaused ? `Paused here ${countdown(localPause.leftS)}` : 'Pause sound here';
    return h('button', { type: 'button', 'data-key': isPaused ? 'resume' : 'pause', onclick }, pauseFace(text));
}

/** @param {Unit} unit */
function pauseControl(unit) {
    if (unit.link.isLost) return localPauseButton();

    const sounding = unit.chairs.filter(chair => chair.sounding);
    if (sounding.length > 0) {
        const command = { type: 'pause_audio', duration_s: LONGEST_PAUSE_S };
        return account.is('nurse') && commandButton({ chairs: sounding, command }, pauseFace('Pause sound'));
    }

    const paused = unit.chairs.filter(chair => chair.pausedForS > 0);
    if (paused.length === 0) return null;

    const text = `Paused ${countdown(Math.min(...paused.map(chair => chair.pausedForS)))}`;
    if (!account.is('nurse')) return h('p', { class: 'seen' }, pauseFace(text));

    const command = { type: 'pause_audio', duration_s: 0 };
    return commandButton({ chairs: paused, command, label: `${text}. Turn the sound back on` }, pauseFace(text));
}

/**
 * Why an empty list does not mean that all is well; null if it does.
 * @param {Unit} unit
 */
function blindSpot(unit) {
    if (unit.link.isLost || !unit.isComplete) return 'Alarms unknown';
    if (unit.chairs.length === 0) return 'No chair is connected';

    const unheard = unit.chairs.filter(chair => chair.session != null && !chair.isHeard);
    if (unheard.length === 0) return null;
    return `Alarms unknown at ${unheard.length === 1 ? unit.nameOf(unheard[0]) : `${unheard.length} chairs`}`;
}

/** @param {Unit} unit */
function noAlarms(unit) {
    const doubt = blindSpot(unit);
    return doubt
        ? h('p', { class: 'calm blind' }, icon('unknown'), doubt)
        : h('p', { class: 'calm' }, icon('check'), 'No active alarms');
}

/**
 * It has the colour of the most urgent alarm, wherever the list has been scrolled to.
 * @param {Unit} unit
 * @param {ChairAlarm[]} alarms
 */
function count(unit, alarms) {
    const noun = alarms.length === 1 ? 'alarm' : 'alarms';
    return h('p', { class: `count ${alarms[0].alarm.priority}` },
        h('b', {}, alarms.length), unit.link.isLost ? 'last known' : noun);
}

/**
 * @param {Unit} unit
 * @param {ChairAlarm} entry
 * @param {boolean} isPinned
 */
function item(unit, { key, chair, alarm }, isPinned) {
    return h('li', { class: `alarm ${alarm.priority} ${alarm.state} ${isPinned ? 'pinned' : ''}`, 'data-key': key },
        prioritySign(alarm.priority),
        h('a', { href: chair.href }, h('b', {}, unit.nameOf(chair)), h('span', {}, named(alarm.alarm))),
        acknowledgement(unit, chair, alarm));
}

/** Lists every active alarm above every page. The one that last began to sound cannot be scrolled out of view. */
export class AlarmBar {
    #element;
    #unit;
    /**
     * The keys of the alarms that wait for a nurse, newest first.
     * @type {string[]}
     */
    #raised = [];

    /**
     * @param {HTMLElement} element
     * @param {Unit} unit
     */
    constructor(element, unit) {
        this.#element = element;
        this.#unit = unit;
    }

    /** @returns {ChairAlarm | undefined} The newest of the most urgent alarms that wait for a nurse. */
    draw() {
        const unit = this.#unit;
        const alarms = activeAlarms(unit);
        const raised = alarms.filter(({ alarm }) => alarm.state === 'raised');
        const hasNews = this.#note(raised.map(({ key }) => key));
        const pinned = raised
            .filter(({ alarm }) => alarm.priority === raised[0].alarm.priority)
            .sort((a, b) => this.#raised.indexOf(a.key) - this.#raised.indexOf(b.key))
            .at(0);

        const list = h('ol', {}, alarms.map(entry => item(unit, entry, entry === pinned)));
        patch(this.#element, alarms.length > 0 ? [count(unit, alarms), list] : noAlarms(unit), pauseControl(unit));
        if (hasNews) this.#element.querySelector('ol')?.scrollTo(0, 0);
        return pinned;
    }

    /**
     * @param {string[]} raised
     * @returns {boolean} Whether any is new.
     */
    #note(raised) {
        const fresh = raised.filter(key => !this.#raised.includes(key));
        this.#raised = [...fresh, ...this.#raised.filter(key => raised.includes(key))];
        return fresh.length > 0;
    }
}
