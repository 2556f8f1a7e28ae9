// --stokes: I, Q and U are drawn and observed, and then the polarised intensity, angle and fraction follow from them.
import { polarisationDegrees, polarisedFraction } from '../../emission/polarisation.js';
import { UsageError } from '../../core/errors.js';
import { REGISTRY } from '../../fields/registry.js';
import { numbersOf } from '../../core/options/values.js';
import { checkOptionNames } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import { parseUnit } from '../../units/parse.js';
import { cutOf, type CutOptions } from '../derived/cut.js';
import { derivedProvenance } from '../derived/derived.js';
import type { AnyMap } from '../map.js';
import { observed, type Maker } from '../observe/job.js';
import type { MapOptions } from '../options.js';

/** These go with `stokes`. */
export interface StokesOptions extends CutOptions {
  /** Whether a projection follows Faraday rotation. Default: true. */
  faraday?: boolean;
  /** The most layers that the line of sight is cut into. Default: 16 to 64, by the largest rotation. */
  layers?: number;
}

const MOST_LAYERS = 4096;

/** How a kind of map follows Faraday rotation; or that it has no line of sight, or has one and cannot. */
export type Rotation<Options, Result> =
  ((source: Source, options: Options, layers?: number) => Promise<Result[]>) | 'no-line-of-sight' | 'unsupported';

function fieldNames(source: Source, { quantity = 'synchrotron', weight = 'none' }: MapOptions): string[] {
  const asked = [quantity].flat();
  const names = ['', '_q', '_u'].map((suffix) => String(asked[0]).trim() + suffix);
  if (asked.length !== 1 || !names.every((name) => REGISTRY.has(name) || source?.columns?.has(name))) {
    throw new UsageError(
      `--stokes needs one quantity NAME that has the fields NAME_q and NAME_u, as -q synchrotron does; got "${asked.join(',')}".`,
    );
  }
  if (weight !== 'none') throw new UsageError('Stokes parameters are integrated, not averaged. Leave out --weight.');
  return names;
}

function layerCount(layers: number): number {
  const [count] = numbersOf(layers, '--layers', 1);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_LAYERS) return count;
  throw new UsageError(`--layers must be a whole number from 1 to ${MOST_LAYERS}; got ${count}.`);
}

/** Q and U in the unit of I, and as the same radiation. */
function alike<Result extends AnyMap>([intensity, ...others]: Result[]): Result[] {
  const { unit, provenance } = intensity;
  const matched = others.map((map) => {
    const factor = map.unit === unit ? 1 : parseUnit(map.unit).to(parseUnit(unit));
    return {
      ...{ ...map, unit, signed: true, values: factor === 1 ? map.values : map.values.map((value) => value * factor) },
      provenance: { ...map.provenance, ...(provenance.radiation && { radiation: provenance.radiation }) },
    };
  });
  return [intensity, ...matched];
}

/** The polarised intensity, angle and fraction of maps of I, Q and U. The cut leaves a NaN angle and a 0 fraction. */
export function polarisationOf<Result extends AnyMap>(stokes: readonly Result[], options: CutOptions = {}): Result[] {
  checkOptionNames(options, ['intensityCut']);
  const [i, q, u] = Array.isArray(stokes) ? (stokes as Result[]) : [];
  if (!i?.values || ![q, u].every((map) => map?.unit === i.unit && map.values?.length === i.values.length)) {
    throw new UsageError('Expected a list that begins with maps of I, Q and U, on one grid and in one unit.');
  }
  const cut = cutOf(options)(i);
  const [amplitude, angle, fraction] = [0, 1, 2].map(() => new Float64Array(i.values.length));
  for (let k = 0; k < angle.length; k++) {
    amplitude[k] = Math.sqrt(q.values[k] ** 2 + u.values[k] ** 2);
    angle[k] = i.values[k] > cut && amplitude[k] > 0 ? polarisationDegrees(q.values[k], u.values[k]) : NaN;
    fraction[k] = polarisedFraction(i.values[k], q.values[k], u.values[k], cut);
  }
  const provenance = derivedProvenance(q.provenance, 'I, Q and U');
  return [
    { ...q, provenance, values: amplitude, quantity: 'polarised_intensity', signed: false },
    { ...q, provenance, values: angle, quantity: 'polarisation_angle', unit: 'deg', signed: true },
    { ...q, provenance, values: fraction, quantity: 'polarised_fraction', unit: '', signed: false },
  ];
}

/** `make` and the observation that follows it, with the options of polarisation. */
export function withStokes<Options extends MapOptions, Result extends AnyMap>(
  make: Maker<Options, Result>,
  rotation: Rotation<Options, Result>,
): Maker<Options & StokesOptions, Result> {
  return async (source, given) => {
    if (typeof given !== 'object' || given === null) return make(source, given);
    const { faraday, layers, intensityCut, ...rest } = given;
    const options = rest as Options;
    if (!given.stokes) {
      const flags = {
        [faraday ? '--faraday' : '--no-faraday']: faraday,
        '--layers': layers,
        '--intensity-cut': intensityCut,
      };
      const idle = Object.entries(flags).find(([, value]) => value !== undefined);
      if (idle) throw new UsageError(`${idle[0]} applies to polarisation. Add --stokes, or leave it out.`);
      return observed(make)(source, options);
    }

    const quantity = fieldNames(source, options);
    cutOf({ intensityCut });
    const most = layers === undefined ? undefined : layerCount(layers);
    const rotates = faraday ?? rotation !== 'no-line-of-sight';
    if (rotates && typeof rotation === 'string') {
      throw new UsageError('Only "sphmap map" follows Faraday rotation. Give --no-faraday for the intrinsic Q and U.');
    }
    if (!rotates && most) throw new UsageError('--layers applies to Faraday rotation, and there is none here.');
    const draw: Maker<Options, Result> = async (particles, each) =>
      alike(await (rotates && typeof rotation !== 'string' ? rotation(particles, each, most) : make(particles, each)));
    const maps = await observed(draw)(source, { ...options, quantity, weight: 'none' });
    return [...maps, ...polarisationOf(maps, { intensityCut })];
  };
}
