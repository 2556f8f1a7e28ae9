// A spectral-index map shows the index of the summed emission, which is not a mean of the particles' own indices. It is
// therefore computed last, from two finished maps, after any beam.
import { UsageError } from '../../core/errors.js';
import { roundingLevel } from './cut.js';
import { derivedProvenance, type Derivation } from './derived.js';
import type { AnyMap } from '../map.js';
import { formatNumbers } from '../../scene/measures.js';
import type { MapOptions } from '../options.js';

const INDEX = 'spectral_index';
const LOW = 'synchrotron_low';
const HIGH = 'synchrotron_high';

const isNamed = (name: string | undefined, wanted: string): boolean => name?.trim() === wanted;

function indexMap(low: AnyMap, high: AnyMap): AnyMap {
  const [from, to] = [low, high].map(({ provenance }) => provenance.radiation?.frequencyHz ?? NaN);
  const span = Math.log(to / from);
  const [lowCut, highCut] = [low, high].map(roundingLevel);
  const values = low.values.map((value, i) =>
    value > lowCut && high.values[i] > highCut ? Math.log(high.values[i] / value) / span : NaN,
  );
  const message =
    `The spectral index is α in S ∝ ν^α, of each pixel's summed emission at ${formatNumbers(from / 1e9, 6)} and ` +
    `${formatNumbers(to / 1e9, 6)} GHz (--frequency).`;
  const assumptions = [...(low.provenance.assumptions ?? []), { topic: INDEX, message }];
  const provenance = derivedProvenance({ ...low.provenance, assumptions }, 'the emission at two frequencies');
  return { ...low, values, unit: '', quantity: INDEX, signed: false, provenance };
}

/** Undefined unless a quantity is "spectral_index". */
export function planSpectralIndex(options: MapOptions & { moments?: boolean }): Derivation | undefined {
  const names = [options.quantity ?? []].flat();
  if (!names.some((name) => isNamed(name, INDEX))) return undefined;
  if ([options.unit ?? []].flat().length > 0) {
    throw new UsageError(
      `${INDEX} is a pure number, so --unit does not apply. Map other quantities in a job of their own.`,
    );
  }
  if (options.noise !== undefined) {
    throw new UsageError(`${INDEX} takes no --noise. Map ${LOW} and ${HIGH} with it, and take their ratio.`);
  }
  if (options.moments) throw new UsageError(`${INDEX} has no moments. Leave out --moments.`);
  return {
    needs: { quantity: [...names.map((name) => (isNamed(name, INDEX) ? LOW : name)), HIGH] },
    derive(maps) {
      const at = maps.findLastIndex((map) => isNamed(map.quantity, HIGH));
      // A vector gives several maps, so places in the two lists differ.
      const asked = names.filter((name) => isNamed(name, INDEX) || isNamed(name, LOW));
      return maps
        .toSpliced(at, 1)
        .map((map) => (isNamed(map.quantity, LOW) && isNamed(asked.shift(), INDEX) ? indexMap(map, maps[at]) : map));
    },
  };
}
