// The mean or median of many arrays, cell by cell. A cell that is not finite is blank, and is left out.
import { ResourceError } from '../../core/errors.js';
import { memoryBytes } from '../../core/work.js';
import { formatNumbers } from '../../scene/measures.js';
import type { StackRecord } from '../../scene/provenance.js';
import { valueAtPlace } from '../statistics/percentiles.js';
import type { StackStatistic } from './options.js';

/** One of the arrays that a stack gives. The mean or median itself comes first. */
export interface Layer {
  readonly part: NonNullable<StackRecord['part']>;
  readonly values: Float64Array;
}

export interface Pile {
  add(values: Float64Array): void;
  finish(): Layer[];
}

/** Welford's running sums, so its memory does not grow. The deviation is that of a sample, with n − 1. */
class MeanPile implements Pile {
  private readonly counts: Float64Array;
  private readonly means: Float64Array;
  private readonly squares: Float64Array;

  constructor(cells: number) {
    this.counts = new Float64Array(cells);
    this.means = new Float64Array(cells);
    this.squares = new Float64Array(cells);
  }

  add(values: Float64Array): void {
    const { counts, means, squares } = this;
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      const gap = values[i] - means[i];
      means[i] += gap / ++counts[i];
      squares[i] += gap * (values[i] - means[i]);
    }
  }

  finish(): Layer[] {
    const { counts, means, squares } = this;
    return [
      { part: 'mean', values: means.map((mean, i) => (counts[i] > 0 ? mean : NaN)) },
      { part: 'std', values: squares.map((sum, i) => (counts[i] > 1 ? Math.sqrt(sum / (counts[i] - 1)) : NaN)) },
      { part: 'halos', values: counts },
    ];
  }
}

/** Keeps every array. Its percentiles follow Hazen's rule, as those of a profile do. */
class MedianPile implements Pile {
  private readonly members: Float64Array[] = [];

  constructor(private readonly cells: number) {}

  add(values: Float64Array): void {
    this.members.push(values);
  }

  finish(): Layer[] {
    const { members, cells } = this;
    const [median, p16, p84, counts] = Array.from({ length: 4 }, () => new Float64Array(cells).fill(NaN));
    const kept = new Float64Array(members.length);
    const allPlaces = kept.map((_, i) => i + 0.5);
    for (let i = 0; i < cells; i++) {
      let count = 0;
      for (const values of members) if (Number.isFinite(values[i])) kept[count++] = values[i];
      counts[i] = count;
      if (count === 0) continue;
      const sorted = kept.subarray(0, count).sort();
      const places = allPlaces.subarray(0, count);
      median[i] = valueAtPlace(sorted, places, 0.5 * count);
      p16[i] = valueAtPlace(sorted, places, 0.16 * count);
      p84[i] = valueAtPlace(sorted, places, 0.84 * count);
    }
    return [
      { part: 'median', values: median },
      { part: 'p16', values: p16 },
      { part: 'p84', values: p84 },
      { part: 'halos', values: counts },
    ];
  }
}

export function startPile(statistic: StackStatistic, cells: number): Pile {
  return statistic === 'mean' ? new MeanPile(cells) : new MedianPile(cells);
}

/** A median may take half of the memory. The rest is for the particles and the results. */
export function checkMedianFits(members: number, cells: number): void {
  const bytes = Float64Array.BYTES_PER_ELEMENT * members * cells;
  const limit = memoryBytes() / 2;
  if (bytes <= limit) return;
  const inGiB = (size: number): string => `${formatNumbers(size / 2 ** 30, 3)} GiB`;
  throw new ResourceError(
    `A median keeps all ${members} maps, which need ${inGiB(bytes)}, but half of the memory is ${inGiB(limit)}. ` +
      'Use fewer --pixels or haloes, or --stack mean, which keeps only sums.',
  );
}
