// A patient's sessions, a point for each.
import { dayNumber, dayTicks } from '../../calendar.js';
import { extentOf } from '../../shared/chart.js';
import { HIGH_RATE_ML_KG_H } from '../../shared/fluid-plots.js';
import { USUAL_LIMIT_MMHG } from '../../shared/words.js';

/** @import { Extent, Layer, Plot, Series } from '../../shared/chart.js' */
/** @import { Payload } from '../../shared/words.js' */
/** @typedef {(session: Payload) => number | null | undefined} Measure */

const ROOM_MMHG = 5;

/** With more sessions than this, lines between them would hide the points. */
const MOST_SESSIONS_JOINED = 160;

/** @type {Measure} */
const day = session => dayNumber(session.date);

/** @type {(name: string) => Measure} */
const summed = name => session => session.summary?.[name];

/** Only the sessions in which both are known. @type {(sessions: Payload[], x: Measure, y: Measure) => Series} */
function seriesOf(sessions, x, y) {
    const known = sessions.filter(session => x(session) != null && y(session) != null);
    return { x: known.map(session => Number(x(session))), y: known.map(session => Number(y(session))) };
}

/** @type {(sessions: Payload[], x: Measure) => Layer[]} */
function lowestLayers(sessions, x) {
    const lowest = summed('lowest_mmhg');
    const falls = sessions.filter(summed('nadir90'));
    const others = sessions.filter(session => !falls.includes(session));
    return [
        { level: USUAL_LIMIT_MMHG, tone: 'limit' },
        { label: 'Lowest', marks: seriesOf(others, x, lowest), tone: 'pressure' },
        { label: 'A fall', marks: seriesOf(falls, x, lowest), shape: 'diamond', tone: 'doubt' },
    ];
}

/** The days that have sessions, and a little room. @type {(sessions: Payload[]) => Extent} */
function daysOf(sessions) {
    const [first, last] = extentOf(sessions.map(session => dayNumber(session.date)));
    const roomDays = Math.max(1, (last - first) / 80);
    return [first - roomDays, last + roomDays];
}

/** @type {(sessions: Payload[], patient: Payload) => Plot} */
export function pressurePlot(sessions, { limit_mmhg: ownLimit }) {
    const first = seriesOf(sessions, day, summed('first_mmhg'));
    const isJoined = sessions.length > 1 && sessions.length <= MOST_SESSIONS_JOINED;
    const hasOwnLimit = ownLimit != null && ownLimit !== USUAL_LIMIT_MMHG;
    return {
        title: 'Systolic pressure',
        unit: 'mmHg',
        empty: 'No session has a reading.',
        height: 170,
        x: daysOf(sessions),
        xTicks: dayTicks,
        layers: [
            { label: 'First', tone: 'faint', ...isJoined ? { line: first } : { marks: first, shape: 'hollow' } },
            ...hasOwnLimit ? [{ label: 'Own limit', level: ownLimit, tone: 'slate' }] : [],
            ...lowestLayers(sessions, day),
        ],
    };
}

/** @type {(sessions: Payload[]) => Plot} */
export const weightPlot = sessions => ({
    title: 'Weight',
    unit: 'kg',
    empty: 'No weight has been entered.',
    height: 130,
    digits: 1,
    x: daysOf(sessions),
    xTicks: dayTicks,
    layers: [
        { label: 'Before', marks: seriesOf(sessions, day, summed('weight_kg')), shape: 'hollow', tone: 'faint' },
        { label: 'Target', line: seriesOf(sessions, day, summed('target_weight_kg')), tone: 'ink dashed thin' },
        { label: 'After', marks: seriesOf(sessions, day, summed('weight_after_kg')), tone: 'fluid' },
    ],
});

/**
 * The lowest pressure against another measure.
 * @param {Payload[]} sessions
 * @param {Measure} x
 * @param {{label: string, at: number | null}} guide An upright line.
 * @returns {Pick<Plot, 'height' | 'y' | 'layers'>}
 */
function scatter(sessions, x, { label, at }) {
    const points = seriesOf(sessions, x, summed('lowest_mmhg'));
    const [low, high] = extentOf([...sessions.map(summed('lowest_mmhg')), USUAL_LIMIT_MMHG].map(mmHg => mmHg ?? null));
    /** @type {Extent} */
    const y = [low - ROOM_MMHG, high + ROOM_MMHG];
    const hasGuide = at != null && points.x.length > 0;
    const line = hasGuide ? { x: [at, at], y } : { x: [], y: [] };
    const unnamed = lowestLayers(sessions, x).map(layer => ({ ...layer, label: undefined }));
    return { height: 185, y, layers: [{ label, line, tone: 'ink dashed thin' }, ...unnamed] };
}

/** @type {(sessions: Payload[]) => Plot} */
export const ratePlot = sessions => ({
    title: 'Lowest pressure against fluid rate',
    xLabel: 'Fluid rate, mL/kg/h',
    empty: 'It needs the fluid removed and a weight.',
    ...scatter(sessions, summed('uf_rate_ml_kg_h'), { label: 'High', at: HIGH_RATE_ML_KG_H }),
});

/** @type {(sessions: Payload[], patient: Payload) => Plot} */
export const weightAfterPlot = (sessions, patient) => ({
    title: 'Lowest pressure against weight after',
    xLabel: 'Weight after, kg',
    empty: 'It needs the weight after.',
    ...scatter(sessions, summed('weight_after_kg'), { label: 'Target', at: patient.target_weight_kg }),
});
