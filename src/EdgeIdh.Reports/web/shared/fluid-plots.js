// The plots of what the dialysis machine shows.

/** @import { Layer, Plot, Series } from './chart.js' */

/** From here up, units count a rate as high. */
export const HIGH_RATE_ML_KG_H = 13;

const HEIGHT = 110;

/**
 * The weight by which the chair last judged the rate. It holds for the time before it was entered too.
 * @type {(rate: Series, ratePerKg: Series) => number | null}
 */
function weightBehind(rate, ratePerKg) {
    const last = ratePerKg.y.findLastIndex(Boolean);
    const rateMlH = rate.y[rate.x.lastIndexOf(ratePerKg.x[last])];
    return rateMlH ? Number((rateMlH / Number(ratePerKg.y[last])).toFixed(2)) : null;
}

/** @type {(rate: Series, weightKg: number | null) => Plot} */
function ratePlot(rate, weightKg) {
    const line = { label: 'Rate', tone: 'fluid', line: rate };
    /** @type {Plot} */
    const plot = { title: 'Fluid removal rate', unit: 'mL/h', height: HEIGHT, y: [0, 800], layers: [line] };
    if (weightKg == null) return plot;

    const highMlH = HIGH_RATE_ML_KG_H * weightKg;
    const high = { x: rate.x, y: rate.y.map(mlH => mlH != null && mlH >= highMlH - 1e-6 ? mlH : null) };
    const floor = { x: rate.x, y: high.y.map(mlH => mlH == null ? null : 0) };
    /** @type {Layer[]} */
    const marks = [
        { label: 'High rate', tone: 'doubt', band: [floor, high] },
        { label: `${HIGH_RATE_ML_KG_H} mL/kg/h at ${Number(weightKg.toFixed(1))} kg`, tone: 'doubt', level: highMlH },
    ];
    return { ...plot, layers: [line, ...marks] };
}

/**
 * @param {(column: string) => Series} seriesOf
 * @param {number | null | undefined} weightKg By which to judge the rate, if that is known better than the rows say.
 * @returns {Plot[]}
 */
export function fluidPlots(seriesOf, weightKg) {
    const rate = seriesOf('uf_rate_ml_h');
    const chairsWeightKg = weightBehind(rate, seriesOf('uf_rate_ml_kg_h'));
    const removed = seriesOf('uf_removed_ml');
    const goal = { label: 'Goal', tone: 'threshold', line: seriesOf('uf_goal_ml') };
    const hasRemoved = removed.y.some(ml => ml != null);
    return [
        ratePlot(rate, weightKg ?? chairsWeightKg),
        {
            title: 'Blood volume', unit: '% of the start', height: HEIGHT, y: [85, 100], digits: 1,
            layers: [{ label: 'Volume', tone: 'heart', line: seriesOf('blood_volume_percent') }],
        },
        {
            title: 'Fluid removed', unit: 'mL', height: HEIGHT, y: [0, 500],
            layers: hasRemoved ? [{ label: 'Removed', tone: 'fluid', line: removed }, goal] : [],
        },
    ];
}
