// A spectral-index map is that of the summed emission, which no mean of the particles' own indices gives. So it comes
// last, from two finished maps, and after any beam.
import { UsageError } from '../../core/errors.js';
import { roundingLevel } from './cut.js';
import { derivedProvenance } from './derived.js';
import type { AnyMap } from '../map.js';
import { brief } from '../../scene/measures.js';
import type { Maker } from '../observe/job.js';
import type { MapOptions } from '../options.js';

const [INDEX, LOW, HIGH] = ['spectral_index', 'synchrotron_low', 'synchrotron_high'];

const isNamed = (name: unknown, wanted: string): boolean => typeof name === 'string' && name.trim() === wanted;

function indexMap<Result extends AnyMap>(low: Result, high: Result): Result {
  const [from, to] = [low, high].map(({ provenance }) => provenance.radiation?.frequencyHz ?? NaN);
  const span = Math.log(to / from);
  const [lowCut, highCut] = [low, high].map(roundingLevel);
  const values = low.values.map((value, i) =>
    value > lowCut && high.values[i] > highCut ? Math.log(high.values[i] / value) / span : NaN,
  );
  const message =
    `The spectral index is α in S ∝ ν^α, of each pixel's summed emission at ${brief(from / 1e9, 6)} and ` +
    `${brief(to / 1e9, 6)} GHz (--frequency).`;
  const assumptions = [...(low.provenance.assumptions ?? []), { topic: INDEX, message }];
  const provenance = derivedProvenance({ ...low.provenance, assumptions }, 'the emission at two frequencies');
  return { ...low, values, unit: '', quantity: INDEX, signed: false, provenance };
}

/** `make`, which then also knows the quantity "spectral_index". */
export function withSpectralIndex<Options extends MapOptions, Result extends AnyMap>(
  make: Maker<Options, Result>,
): Maker<Options, Result> {
  return async (source, options) => {
    const names = [options?.quantity ?? []].flat();
    if (!names.some((name) => isNamed(name, INDEX))) return make(source, options);
    if ([options.unit ?? []].flat().length > 0) {
      throw new UsageError(
        `${INDEX} is a pure number, so --unit does not apply. Map other quantities in a job of their own.`,
      );
    }
    if (options.noise !== undefined) {
      throw new UsageError(`${INDEX} takes no --noise. Map ${LOW} and ${HIGH} with it, and take their ratio.`);
    }
    if ('moments' in options && options.moments) throw new UsageError(`${INDEX} has no moments. Leave out --moments.`);
    const quantity = [...names.map((name) => (isNamed(name, INDEX) ? LOW : name)), HIGH];
    const maps = await make(source, { ...options, quantity });
    const [high] = maps.splice(
      maps.findLastIndex((map) => isNamed(map.quantity, HIGH)),
      1,
    );
    // A vector gives several maps, so places in the two lists differ.
    const asked = names.filter((name) => isNamed(name, INDEX) || isNamed(name, LOW));
    return maps.map((map) => (isNamed(map.quantity, LOW) && isNamed(asked.shift(), INDEX) ? indexMap(map, high) : map));
  };
}
