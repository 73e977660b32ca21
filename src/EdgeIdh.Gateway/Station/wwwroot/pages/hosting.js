// Chairs that the gateway runs itself, with no board.
import { apiUrl, chairPath, request } from '../api.js';
import { openForm } from '../form.js';

/** @import { Chair } from '../chair.js' */
/** @import { Field } from '../fields.js' */
/** @import { Payload } from '../shared/words.js' */
/** @import { Unit } from '../unit.js' */

/** @param {Payload} place */
const hostedUrl = place => apiUrl(`${chairPath(place)}/hosted`);

/** @type {(name: string, label: string, value: string | null | undefined) => Field} */
const idField = (name, label, value) => ({
    name,
    label,
    value,
    required: true,
    longest: 64,
    fault: values => !/^[\w-]+$/.test(values[name]) && 'Use only letters, digits, hyphens and underscores.',
});

/** @param {Unit} unit */
export function askToHost(unit) {
    openForm({
        title: 'Add a chair with no board',
        subject: '',
        text: 'The gateway runs it, on its machine’s readings or a nurse’s. It has no lamp or buzzer.',
        fields: [idField('unit', 'Unit', unit.id ?? unit.chairs.at(0)?.view.unit), idField('chair', 'Chair', null)],
        buttons: [['Add']],
        submit: async place => {
            await request(hostedUrl(place), 'PUT');
            return `${place.unit}/${place.chair} was added.`;
        },
    });
}

/** @param {Chair} chair */
export function askToStopHosting(chair) {
    openForm({
        title: 'Remove this chair?',
        subject: chair.name,
        text: 'The gateway stops running it, so its machine’s readings raise no alarm. Its history stays.',
        buttons: [['Remove']],
        submit: async () => {
            await request(hostedUrl(chair.view), 'DELETE');
            return `${chair.name} was removed.`;
        },
    });
}
