// A session report's weights, fluid and symptoms.
import { counted, report, summary, when } from './session-data.js';
import { headline } from './session-headlines.js';
import { factList, h } from './shared/dom.js';
import { HIGH_RATE_ML_KG_H } from './shared/fluid-plots.js';
import { fixed, named, pressures, UNKNOWN } from './shared/words.js';
import { section } from './sheet.js';

/** A total from longer than this before the end may not be the last. */
const UNHEARD_S = 900;

const { fluid, symptoms } = summary;

/** @param {(string | false)[]} parts */
const sentences = parts => parts.filter(Boolean).join('. ');

function weightBefore() {
    const target = fluid.target_weight_kg != null && `Target ${fixed(fluid.target_weight_kg, 1)} kg`;
    const own = fluid.weight_kg == null ? 'Not entered' : 'kg';
    return headline('Weight before', fixed(fluid.weight_kg, 1), sentences([own, target]));
}

function weightAfter() {
    if (fluid.weight_after_kg == null) return headline('Weight after', UNKNOWN, 'Not entered');

    const weight = fixed(fluid.weight_after_kg, 1);
    if (fluid.target_weight_kg == null) return headline('Weight after', weight, 'kg');

    const overKg = fluid.weight_after_kg - fluid.target_weight_kg;
    const apart = fixed(Math.abs(overKg), 1);
    const side = overKg > 0 ? 'over' : 'under';
    return headline('Weight after', weight, Number(apart) === 0 ? 'kg, on target' : `kg, ${apart} ${side} the target`);
}

function removed() {
    const goal = fluid.uf_goal_ml != null && `Goal ${fixed(fluid.uf_goal_ml)} mL`;
    const heardS = fluid.uf_removed_at_s;
    const isEarly = heardS != null && report.duration_s - heardS > UNHEARD_S;
    const unit = isEarly ? `mL when the machine was last heard, at ${when({ time_s: heardS })}` : 'mL';
    const own = fluid.uf_removed_ml == null ? 'Not known' : unit;
    return headline('Fluid removed', fixed(fluid.uf_removed_ml), sentences([own, goal]));
}

function meanRate() {
    const name = 'Mean removal rate';
    if (fluid.uf_mean_rate_ml_h == null) return headline(name, UNKNOWN, 'Not known');
    if (fluid.uf_mean_rate_ml_kg_h == null) return headline(name, fixed(fluid.uf_mean_rate_ml_h), 'mL/h');

    // Rounded down, so that a rate under the mark never shows as at it.
    const rate = fixed(Math.floor(10 * fluid.uf_mean_rate_ml_kg_h + 1e-6) / 10, 1);
    const basis = `mL/kg/h: ${fixed(fluid.uf_mean_rate_ml_h)} mL/h at ${fixed(fluid.rate_weight_kg, 1)} kg`;
    const high = fluid.is_rate_high && `High: ${HIGH_RATE_ML_KG_H} or more`;
    return headline(name, rate, sentences([basis, high]), high ? 'doubted' : undefined);
}

function saline() {
    if (fluid.saline_count === 0) return null;
    if (fluid.saline_ml == null) return `${counted(fluid.saline_count, 'time')}, volume not noted`;

    const atLeast = fluid.saline_without_volume > 0 ? 'At least ' : '';
    return `${atLeast}${fixed(fluid.saline_ml)} mL${fluid.saline_count > 1 ? `, in ${fluid.saline_count} parts` : ''}`;
}

function otherFacts() {
    const standing = { systolic_mmhg: fluid.standing_systolic_mmhg, diastolic_mmhg: fluid.standing_diastolic_mmhg };
    const felt = symptoms.map((/** @type {any} */ each) => `${named(each.symptom)} at ${when(each)}`);
    return [
        ['Symptoms', felt.join('; ')],
        ['Saline', saline()],
        ['Lowest blood volume', fluid.lowest_blood_volume_percent && `${fixed(fluid.lowest_blood_volume_percent, 1)}%`],
        ['Standing, after the end', standing.systolic_mmhg && `${pressures(standing)} mmHg`],
    ].filter(([, value]) => value);
}

/** It is left out of a session that has none of these. */
export function fluidSection() {
    const figures = ['rate_weight_kg', 'uf_goal_ml', 'uf_removed_ml', 'uf_mean_rate_ml_h'];
    const hasFigures = figures.some(figure => fluid[figure] != null);
    const facts = otherFacts();
    return (hasFigures || facts.length > 0) && section('Fluid and symptoms',
        hasFigures && h('dl', { class: 'headlines' }, weightBefore(), weightAfter(), removed(), meanRate()),
        facts.length > 0 && factList(facts, 'facts'));
}
