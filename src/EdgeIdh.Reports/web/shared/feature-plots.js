// The small plots of the methods' features.
import { named } from './words.js';

/** @import { Plot, Series } from './chart.js' */

const FEATURE_HEIGHT = 96;

/** Columns that are shown in other ways, say nothing as a line, or would pass for a proved chance. */
const UNPLOTTED = new RegExp(`^(${[
    'time_s', 'seq', 'cuff_due_s', 'cuff_risk_high', 'sbp_trend_mmhg', 'pump_hz', 'ring_explained_share',
    'ring_warns', 'nippg_warns', 'feedback_warns', 'risk', 'risk_threshold', 'share_.*',
].join('|')})$`);

/** @type {(shares: Series) => Series} */
export const inPercent = ({ x, y }) => ({ x, y: y.map(share => share == null ? null : 100 * share) });

/**
 * The thresholds are those of each method's paper, as docs/methods.md gives them.
 * @type {(seriesOf: (column: string) => Series) => Plot[]}
 */
export function featurePlots(seriesOf) {
    /** @type {Plot[]} */
    const plots = [
        {
            title: 'Heart rate', unit: '/min', y: [60, 90],
            layers: [{ label: 'Rate', tone: 'heart', line: seriesOf('heart_rate_bpm') }],
        },
        {
            title: 'Ring score', digits: 2,
            layers: [
                { label: 'Score', tone: 'ring', line: seriesOf('ring_score') },
                { label: 'At risk above', level: 0 },
            ],
        },
        {
            title: 'Ring waves', unit: 'height', digits: 3,
            layers: ['1', '2', '3', '4'].map(wave =>
                ({ label: wave, tone: `wave-${wave} thin`, line: seriesOf(`ring_${wave}`) })),
        },
        {
            title: 'Pulse size', unit: '% of the start', y: [50, 100],
            layers: [
                { label: 'Size', tone: 'faint thin', line: inPercent(seriesOf('nippg')) },
                { label: 'Lasting level', tone: 'ppg', line: inPercent(seriesOf('glrt')) },
                { label: 'At risk below', level: 60 },
            ],
        },
        {
            title: 'Finger resistance', unit: '% of the start',
            layers: [
                { label: 'Resistance', tone: 'feedback', line: seriesOf('pvr_percent') },
                { label: 'At risk above', level: 165 },
            ],
        },
        {
            title: 'Feedback error', unit: 'SD', digits: 2,
            layers: [
                { label: 'Error', tone: 'feedback', line: seriesOf('feedback_error_sd') },
                { label: 'At risk above', level: 0.75 },
            ],
        },
        {
            title: 'Arterial line', unit: 'mmHg',
            layers: [{ label: 'Mean', tone: 'slate', line: seriesOf('line_mmhg') }],
        },
        {
            title: 'Pump flow', unit: 'mL/min', y: [200, 350],
            layers: [
                { label: 'Flow', tone: 'slate', line: seriesOf('flow_ml_min') },
                { label: 'On the machine', tone: 'fluid thin', line: seriesOf('machine_flow_ml_min') },
            ],
        },
    ];
    return plots.map(plot => ({ ...plot, height: FEATURE_HEIGHT }));
}

/**
 * A plain plot for each column that no other shows, so that a new method needs no change here.
 * @type {(series: Record<string, Series>, plotted: Set<string>) => Plot[]}
 */
export function unknownColumnPlots(series, plotted) {
    return Object.entries(series)
        .filter(([column]) => !plotted.has(column) && !UNPLOTTED.test(column))
        .map(([column, line]) => ({
            title: named(column), digits: 2, height: FEATURE_HEIGHT,
            layers: [{ label: column, tone: 'slate', line }],
        }));
}
