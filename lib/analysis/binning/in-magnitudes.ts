// A column of summed light in magnitudes. That is no factor, so it comes after the sums.
import { UsageError } from '../../core/errors.js';
import { sameDimension } from '../../units/dimension.js';
import { holdsMagnitudes, magnitudeOf, surfaceMagnitudes, surfaceZeroPoint } from '../../units/magnitudes.js';
import { parseUnit } from '../../units/parse.js';
import type { ColumnRequest, PlannedColumn } from './planned-column.js';

export function isInMagnitudes(unit: string | undefined): unit is string {
  return unit !== undefined && holdsMagnitudes(parseUnit(unit));
}

/** Whether this is a unit such as mag/arcsec^2. */
export function isSurfaceMagnitude(unit: string | undefined): boolean {
  return isInMagnitudes(unit) && Boolean(parseUnit(unit).dimension.angle);
}

/** Surface brightnesses at rest, or absolute magnitudes. `plan` gives the column in its linear unit. NaN without light. */
export function inMagnitudes(
  request: ColumnRequest,
  unit: string,
  plan: (request: ColumnRequest) => PlannedColumn,
): PlannedColumn {
  const isSurface = isSurfaceMagnitude(unit);
  const linear = plan({ ...request, statistic: request.statistic ?? (isSurface ? 'density' : 'sum'), unit: undefined });
  const from = parseUnit(linear.shown.unit);
  const to = parseUnit(unit);
  const adds = ['sum', 'density', 'cumulative'].includes(linear.statistic);
  if (!adds || !sameDimension(from.dimension, isSurface ? { light: 1, length: -2 } : { light: 1 })) {
    throw new UsageError(
      `The ${linear.statistic} of "${request.quantity}" cannot be given in ${unit}. A luminosity in rings can, as in ` +
        '-q luminosity_V --unit mag/arcsec^2, and its sum in mag.',
    );
  }
  if (!isSurface && to.toString() !== 'mag') throw new UsageError(`A sum of light can be in mag, but not in ${unit}.`);
  const zeroPoint = isSurface ? surfaceZeroPoint(from, to) : magnitudeOf(from.to(parseUnit('Lzero')));
  const finish: PlannedColumn['finish'] = (sizes) => {
    const { column, errors } = linear.finish(sizes);
    const light = column.values as Float64Array;
    const description = `${column.description}, in magnitudes at rest`;
    return {
      column: { ...column, unit: to.toString(), values: surfaceMagnitudes(light, zeroPoint), description },
      errors: errors?.map((error, i) => (2.5 / Math.LN10) * (error / light[i])),
    };
  };
  return { ...linear, finish };
}
