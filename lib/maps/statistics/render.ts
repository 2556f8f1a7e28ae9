// Draws quantities with statistics: means and dispersions from sums, and extremes in a deposit of their own.
import { extremesScheme } from '../../../threads/extremes/scheme.js';
import { filterWarnings } from '../../core/warnings.js';
import { loopNode } from '../../fields/graph.js';
import { linear } from '../../fields/loops.js';
import { isExtreme } from '../../fields/statistic.js';
import { nodeReading } from '../../passes/reading.js';
import type { MapOptions } from '../options.js';
import type { QuantityPlan } from '../quantities.js';
import { render, type Rendered, type Renderer } from '../render.js';
import { offsetOf, toDispersions } from './dispersion.js';
import { nameOf } from './plan.js';

/** A dispersion and the mean before it become the means of (q − offset)² and of q − offset. */
function asMoments(plans: readonly QuantityPlan[], offsets: readonly number[]): QuantityPlan[] {
  const moments = [...plans];
  for (const [i, { statistic, amount, shown }] of plans.entries()) {
    if (statistic !== 'dispersion') continue;
    const [field, ...weight] = amount;
    const shifted = nodeReading(field.name, loopNode(linear, [field.node], [1, -offsets[i] / shown.factor]));
    const deviation = offsets[i] ? { ...field, ...shifted } : field;
    moments[i - 1] = { ...plans[i - 1], amount: [deviation, ...weight] };
    moments[i] = {
      ...plans[i],
      amount: [deviation, deviation, ...weight],
      shown: { ...shown, factor: shown.factor ** 2 },
    };
  }
  return moments;
}

const renderSums: Renderer = async (sample, target, plans, options) => {
  const places = plans.flatMap(({ statistic }, i) => (statistic === 'dispersion' ? i : []));
  async function about(offsets: readonly number[]): Promise<Rendered[]> {
    const maps = await render(sample, target, asMoments(plans, offsets), options);
    for (const i of places) {
      toDispersions(maps[i].values, maps[i - 1].values);
      if (offsets[i]) maps[i - 1].values.forEach((mean, at, means) => (means[at] = mean + offsets[i]));
    }
    return maps;
  }
  const maps = await about([]);
  const offsets = maps.map(({ values }, i) => (places.includes(i) ? offsetOf(maps[i - 1].values, values) : 0));
  return offsets.some(Boolean) ? about(offsets) : maps;
};

const renderExtremes: Renderer = (sample, { frame, grid, seconds, onBlank }, plans, options) => {
  if (!grid) throw new TypeError('Extremes are drawn only on a grid.');
  const signs = plans.map(({ statistic }) => (statistic === 'max' ? 1 : -1));
  const target = { frame, seconds, onBlank, makeScheme: () => extremesScheme(grid, signs), cellMeasure: 1 };
  return render(sample, target, plans, options);
};

/** The options for pass `index` of `count`. Progress never goes back, though a pass may be repeated. */
function forPass(options: MapOptions, index: number, count: number): MapOptions {
  let done = 0;
  const onProgress: MapOptions['onProgress'] = ({ stage, fraction }) => {
    done = Math.max(done, (index + fraction) / count);
    options.onProgress?.({ stage, fraction: done });
  };
  return { ...options, onProgress };
}

/** As `render`, for plans that may have statistics. */
export const renderStatistics: Renderer = async (sample, target, plans, given) => {
  if (!plans.some(({ statistic }) => statistic)) return render(sample, target, plans, given);
  const options = { ...given, onWarning: filterWarnings(given) };
  const passes = [renderSums, renderExtremes]
    .map((draw) => ({ draw, own: plans.filter(({ statistic }) => isExtreme(statistic) === (draw === renderExtremes)) }))
    .filter(({ own }) => own.length > 0);
  const maps: Rendered[] = [];
  for (const [index, { draw, own }] of passes.entries()) {
    const drawn = await draw(sample, target, own, forPass(options, index, passes.length));
    own.forEach((plan, i) => (maps[plans.indexOf(plan)] = drawn[i]));
  }
  return maps.map((map, i) => {
    const { statistic } = plans[i];
    if (!statistic) return map;
    return {
      ...map,
      statistic,
      quantity: nameOf({ ...map, statistic }),
      signed: map.signed && statistic !== 'dispersion',
    };
  });
};
