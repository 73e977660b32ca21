import { h } from '../../shared/dom.js';

/** @import { Child } from '../../shared/dom.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @import { Unit } from '../../unit.js' */

/**
 * Where a patient is now, and whether they are real.
 * @type {(unit: Unit, unitId: string, patient: Payload) => Child}
 */
export function patientTags(unit, unitId, { patient_code: code, simulated }) {
    const seat = unit.chairs.find(chair => chair.view.unit === unitId && chair.facts.patient_code === code);
    return [
        seat && [' ', h('span', { class: 'tag monitoring screen-only' }, `At ${seat.name}`)],
        simulated && [' ', h('span', { class: 'tag' }, 'Simulated')],
    ];
}
