// A user's own spectrum of electrons.
import { UsageError } from '../../core/errors.js';
import type { Scope } from '../../fields/definition.js';
import { compileExpression } from '../../fields/expressions/expression.js';
import { columnNode, computeAnew } from '../../fields/graph.js';
import { nodeOf, termFrom } from '../../fields/term.js';
import { GEV } from '../../units/constants.js';
import type { Geometry } from './kernels.js';
import { integrate } from './numerics.js';
import type { SpectrumShape } from './options.js';
import { FINE_PANEL, lnIntegrated, type EnergyRange } from './synchrotron.js';

const VARIABLES = ['energy', 'slope'];
const SAMPLES = 2048;

/** A function of the slope that remembers its results: a table asks for a few hundred slopes, many times each. */
function bySlope<Value>(make: (slope: number) => Value): (slope: number) => Value {
  const made = new Map<number, Value>();
  return (slope) => {
    if (made.size > 1024) made.clear();
    const value = made.get(slope) ?? make(slope);
    made.set(slope, value);
    return value;
  };
}

/** An expression is evaluated on arrays, so it is sampled evenly in ln E and taken as a power law in between. */
export function shapeOfExpression(scope: Scope, text: string, { minErg, maxErg }: EnergyRange): SpectrumShape {
  const term = compileExpression(text, {
    scope,
    has: (name) => VARIABLES.includes(name),
    term(column) {
      if (VARIABLES.includes(column))
        return termFrom([], { node: columnNode({ column, components: 1, component: 0 }) });
      throw new UsageError('--electron-spectrum knows only energy, a number of GeV, and slope.');
    },
  });
  const least = minErg / GEV;
  const step = Math.log(maxErg / minErg) / (SAMPLES - 1);
  const energy = Float64Array.from({ length: SAMPLES }, (_, i) => least * Math.exp(i * step));
  const samplesAt = bySlope((slope) => {
    const columns = { energy, slope: new Float64Array(SAMPLES).fill(slope) };
    return computeAnew(nodeOf(term), { start: 0, count: SAMPLES, columns });
  });
  return (geV, slope) => {
    const samples = samplesAt(slope);
    const place = Math.log(geV / least) / step;
    const i = Math.min(Math.max(Math.floor(place), 0), SAMPLES - 2);
    const a = samples[i];
    const b = samples[i + 1];
    return a > 0 && b > 0 ? a * (b / a) ** (place - i) : place - i < 0.5 ? a : b;
  };
}

/** ln of the emissivity per energy density of the electrons, against the slope and the field. */
export function lnOwnSpectrum(
  shape: SpectrumShape,
  { minErg, maxErg }: EnergyRange,
  hertz: number,
  geometry: Geometry,
): (slope: number, gauss: number) => number {
  const limits = [Math.log(minErg), Math.log(maxErg)] as const;
  const density = (lnErg: number, slope: number): number => {
    const geV = Math.exp(lnErg) / GEV;
    const value = shape(geV, slope);
    if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
    throw new UsageError(
      `--electron-spectrum must be finite and not negative; got ${value} at ${geV.toPrecision(4)} GeV and slope ${slope.toPrecision(4)}.`,
    );
  };
  const lnEnergy = bySlope((slope) => {
    const energy = integrate((lnErg) => density(lnErg, slope) * Math.exp(2 * lnErg), ...limits, FINE_PANEL);
    if (energy > 0) return Math.log(energy);
    throw new UsageError(
      `--electron-spectrum holds no energy within --electron-energies, at slope ${slope.toPrecision(4)}.`,
    );
  });
  return (slope, gauss) => {
    const lnDensity = (lnErg: number): number => Math.log(density(lnErg, slope));
    return lnIntegrated(lnDensity, limits, gauss, hertz, geometry, FINE_PANEL) - lnEnergy(slope);
  };
}
