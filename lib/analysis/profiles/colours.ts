// A colour in a profile is that of each bin's summed light, which no mean of the particles' own colours gives.
import { UsageError } from '../../core/errors.js';
import type { ColumnPlan } from '../binning/columns.js';
import type { ColumnRequest, PlannedColumn } from '../binning/planned-column.js';

/** NaN in a bin without light. The two bands share their particles, so the colour has no shot noise of its own. */
export function planColour(plan: ColumnPlan, request: ColumnRequest, bands: readonly string[]): PlannedColumn {
  const { quantity, statistic = 'sum', unit = 'mag' } = request;
  const what = `${quantity} is a ratio of summed light, in mag`;
  if (unit !== 'mag') throw new UsageError(`${what}, so --unit ${unit} does not apply. Give one --unit each.`);
  if (statistic !== 'sum' && statistic !== 'cumulative') {
    const own = bands.map((band) => `magnitude_${band}`).join(' - ');
    throw new UsageError(`${what}, so it has no ${statistic}. For the particles' own colours, use -q "${own}".`);
  }
  const [blue, red] = bands.map((band) => plan.add({ quantity: `luminosity_${band}`, statistic, unit }));
  const name = `${bands.join('-')}${statistic === 'sum' ? '' : `_${statistic}`}`;
  const finish: PlannedColumn['finish'] = () => {
    const [first, second] = [blue, red].map((band) => band.finish().column.values as Float64Array);
    const description = `Colour of the summed light${statistic === 'sum' ? '' : ' up to the upper edge'}`;
    return { column: { name, unit, values: first.map((magnitude, bin) => magnitude - second[bin]), description } };
  };
  return { ...blue, name, finish };
}
