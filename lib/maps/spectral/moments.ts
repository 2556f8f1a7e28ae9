import { UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { parseUnit } from '../../units/parse.js';
import { checkCut, parseCut, type CutOptions } from '../derived/cut.js';
import { derivedProvenance, type Derivation } from '../derived/derived.js';
import { UNKNOWN_UNIT, type AnyMap, type GridMap } from '../map.js';
import { CUT } from '../options.js';
import type { SpectralOptions } from './options.js';

export function isVelocityCube(map: AnyMap): boolean {
  return map?.kind === 'cube' && map.axes[2].spectral !== undefined;
}

/** Σ values × (channel − about)^power over the channels, for a power of 0, 1 or 2. */
function sumChannels(values: Float64Array, about: Float64Array, power: number): Float64Array {
  const sums = new Float64Array(about.length);
  for (let channel = 0, at = 0; at < values.length; channel++) {
    for (let i = 0; i < sums.length; i++, at++) {
      const offset = channel - about[i];
      sums[i] += values[at] * (power > 0 ? offset : 1) * (power > 1 ? offset : 1);
    }
  }
  return sums;
}

/**
 * Moments 0, 1 and 2 of a velocity cube: the integral over velocity, the mean velocity and the dispersion about it.
 * Each channel counts at its centre. The last two are NaN where the first is at or below the cut.
 */
export function velocityMoments(cube: GridMap, options: CutOptions = {}): [GridMap, GridMap, GridMap] {
  const findCut = parseCut(parseOptions(CUT, options));
  if (!isVelocityCube(cube)) throw new UsageError('Moments need a velocity cube, as ppv makes or readMap reads it.');
  const { values, quantity, weight, signed } = cube;
  const [x, y, { min, max, pixels: channels, unit }] = cube.axes;
  const width = (max - min) / channels;
  const zeros = new Float64Array(x.pixels * y.pixels);
  const total = sumChannels(values, zeros, 0);
  const integral = {
    values: total.map((sum) => sum * width),
    unit: cube.unit === UNKNOWN_UNIT ? UNKNOWN_UNIT : parseUnit(cube.unit).times(parseUnit(unit)).toString(),
  };
  const cut = findCut({ ...integral, provenance: cube.provenance });
  const mean = sumChannels(values, zeros, 1).map((sum, i) =>
    Math.abs(integral.values[i]) > cut ? sum / total[i] : NaN,
  );
  const dispersion = sumChannels(values, mean, 2).map((sum, i) => width * Math.sqrt(sum / total[i]));
  const velocity = mean.map((channel) => min + (channel + 0.5) * width);

  // Independent noise in the channels adds in quadrature.
  const { observation } = cube.provenance;
  const noise = observation?.noise && {
    ...observation.noise,
    rms: observation.noise.rms * width * Math.sqrt(channels),
  };
  const provenance = noise ? { ...cube.provenance, observation: { ...observation, noise } } : cube.provenance;
  const frame = { kind: 'projection', axes: [x, y], provenance } as const;
  const ratio = { ...frame, provenance: derivedProvenance(provenance, 'a velocity cube'), unit, weight: quantity };
  return [
    { ...frame, ...integral, quantity, weight, signed },
    { ...ratio, values: velocity, quantity: 'v_los', signed: true },
    { ...ratio, values: dispersion, quantity: 'velocity_dispersion', signed: false },
  ];
}

/** Undefined without --moments. Each cube is followed by its moments. */
export function planMoments({ moments, intensityCut }: SpectralOptions): Derivation | undefined {
  checkCut({ intensityCut });
  if (!moments) {
    if (intensityCut === undefined) return undefined;
    throw new UsageError('--intensity-cut applies to the moments of a velocity cube. Add --moments, or leave it out.');
  }
  return {
    needs: {},
    derive: (cubes) => cubes.flatMap((cube) => [cube, ...velocityMoments(cube as GridMap, { intensityCut })]),
  };
}

/** What a picture shows of these maps: for a velocity cube its moments, unless they follow it already. */
export function withCubesAsMoments(maps: readonly AnyMap[]): AnyMap[] {
  return maps.flatMap((map, i): AnyMap[] => {
    if (map.kind === 'sky' || !isVelocityCube(map)) return [map];
    return maps.at(i + 3)?.quantity === 'velocity_dispersion' ? [] : velocityMoments(map);
  });
}
