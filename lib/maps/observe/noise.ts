// Gaussian noise that depends only on its seed, the map's quantity and the grid.
import { createHash } from 'node:crypto';
import { UsageError } from '../../core/errors.js';
import type { Beam, Observation } from '../../scene/observation.js';
import { parseMeasure } from '../../units/parse.js';
import type { AnyMap } from '../map.js';
import { mapSpans, beamStencil } from './beam.js';
import { interpretUnit } from './brightness.js';
import { Convolver } from './convolve.js';
import { unitOrNone, type MapDescription } from './map-description.js';
import type { ObserveOptions } from './options.js';

type Noise = NonNullable<Observation['noise']>;

/** `map` has its final unit. */
export function parseNoise({ noise, seed, exposure, poisson }: ObserveOptions, map: MapDescription): Noise | undefined {
  if (noise === undefined) {
    if (seed === undefined || (exposure !== undefined && poisson !== false)) return undefined;
    throw new UsageError(
      '--seed chooses the noise, but there is none. Give --noise too, or --exposure with Poisson counts.',
    );
  }
  const { value, unit } = parseMeasure(noise, '--noise');
  if (!(value > 0)) throw new UsageError(`--noise must be above zero; got "${noise}".`);
  if (!unit) return { rms: value, seed: seed ?? 0 };
  const own = unitOrNone(map.unit);
  try {
    const factor = own && interpretUnit(map, undefined, unit).to(own, map.provenance.cosmology);
    if (factor !== undefined) return { rms: value * factor, seed: seed ?? 0 };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
  }
  throw new UsageError(
    `--noise ${noise} does not convert to "${map.unit}", the unit of "${map.quantity}". Give a bare number ` +
      'in that unit, or change it with --unit.',
  );
}

/** Numbers between 0 and 1 from the generator sfc32, started from a hash. */
export function uniformDeviates(key: string): () => number {
  const hash = createHash('sha256').update(key).digest();
  const state = Int32Array.from([0, 4, 8, 12], (at) => hash.readInt32LE(at));
  return () => {
    const b = state[1];
    const c = state[2];
    const result = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    return ((result >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Fills arrays with normal deviates, by the Box–Muller transform. */
function deviates(key: string): (values: Float64Array) => Float64Array {
  const uniform = uniformDeviates(key);
  return (values) => {
    for (let i = 0; i < values.length; i += 2) {
      const radius = Math.sqrt(-2 * Math.log(uniform()));
      const angle = 2 * Math.PI * uniform();
      values[i] = radius * Math.cos(angle);
      if (i + 1 < values.length) values[i + 1] = radius * Math.sin(angle);
    }
    return values;
  };
}

/** The map's values with noise. Each quantity and each plane of a cube has noise of its own. */
export async function withNoise(
  map: AnyMap,
  { rms, seed }: Noise,
  beam: Beam | undefined,
  signal: AbortSignal | undefined,
): Promise<Float64Array> {
  const fill = deviates(`${seed} ${map.quantity}`);
  if (!beam || map.kind === 'sky') {
    return fill(new Float64Array(map.values.length)).map((deviate, i) => map.values[i] + rms * deviate);
  }
  // It is drawn on a wider plane that wraps, so it is as strong at the edges, and opposite edges share none.
  const stencil = beamStencil(beam, map.axes);
  const spans = mapSpans(map).map(({ pixels, wraps }, i) => ({
    pixels: wraps ? pixels : pixels + stencil.reach[i],
    wraps: true,
  }));
  const convolver = new Convolver(stencil, spans, signal);
  const scale = rms / Math.sqrt(convolver.noiseVariance);
  const [width, height] = map.axes.map(({ pixels }) => pixels);
  const [white, sums] = [0, 1].map(() => new Float64Array(spans[0].pixels * spans[1].pixels));
  const values = map.values.slice();
  for (let start = 0; start < values.length; start += width * height) {
    await convolver.add({ values: fill(white), sums: sums.fill(0) });
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) values[start + y * width + x] += scale * sums[y * spans[0].pixels + x];
    }
  }
  return values;
}
