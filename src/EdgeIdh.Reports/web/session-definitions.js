// What a session counts as in a unit's quality figures.
import { summary } from './session-data.js';
import { factList } from './shared/dom.js';
import { duration, fixed } from './shared/words.js';
import { section } from './sheet.js';

const { figures } = summary;

/** @param {boolean | null} holds */
function verdict(holds) {
    if (holds == null) return 'Not known';
    return holds ? 'Yes' : 'No';
}

function redAlarms() {
    /** @type {string[]} */
    const answered = figures.red_responses_s.map((/** @type {number} */ seconds) =>
        seconds < 120 ? `${fixed(seconds)} s` : duration(seconds));
    return [
        answered.length > 0 && `Answered in ${answered.join(', ')}`,
        figures.red_alarms_unanswered > 0 && `${figures.red_alarms_unanswered} never answered`,
    ].filter(Boolean).join('. ');
}

/** It is left out of a session with no cuff reading, as every definition needs one. */
export function definitionsSection() {
    const facts = [
        ['Nadir90/100', verdict(figures.nadir90)],
        ['KDOQI', verdict(figures.kdoqi)],
        ['European', verdict(figures.ebpg)],
        ['Under the limit', figures.minutes_under_limit != null && `${fixed(figures.minutes_under_limit)} min`],
        ['Red alarms', redAlarms()],
    ].filter(([, value]) => value);
    return figures.readings > 0 && section('Hypotension, by the cuff', factList(facts, 'facts'));
}
