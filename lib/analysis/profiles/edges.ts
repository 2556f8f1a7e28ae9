// The edges of a profile's bins, in stored units.
import { InputError, UsageError } from '../../core/errors.js';
import { inStoredUnits } from '../../scene/measures.js';
import { warn } from '../../core/warnings.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { spanOf } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import type { ParsedProfile } from './options.js';
import { GrowthCurve } from './growth-curve.js';
import { limitToRange, maxPeriodicRadius } from './shells.js';
import { formatLength, radiusRange, type RadiusRange, type RadialFrame } from './radial-frame.js';

const DEFAULT_BINS = 50;

export interface EdgePlan extends RadiusRange {
  bins(frame: RadialFrame): Promise<Bins>;
}

async function completeRange(range: RadiusRange, frame: RadialFrame, log: boolean): Promise<[number, number]> {
  if (range.max !== undefined && (range.min !== undefined || !log)) return [range.min ?? 0, range.max];
  const { source, context } = frame.scene;
  const { radius, scene } = frame;
  const sample = range.max === undefined ? scene.sample : scene.sample.within(radius.boundsUpTo?.(range.max));
  const [innermost, outermost] = await spanOf(sample, radius, 0);
  const room = maxPeriodicRadius(frame.shells, context.periods);
  const min = log ? innermost : 0;
  const max = range.max ?? (room > 0 ? Math.min(outermost, room) : outermost);
  if (!(min < max)) {
    throw new InputError(
      `Too few particles of ${describeSource(source)} lie about the centre to set a range of radii. ` +
        'Check --select and --center, or give --radius MIN,MAX.',
    );
  }
  const end = range.max !== undefined ? '' : max < outermost ? ', half the periodic box' : ', the farthest particle';
  const span = `${log ? `${formatLength(source, min)}, the nearest particle,` : 0} to ${formatLength(source, max)}${end}`;
  frame.notes.push({ topic: 'radius', message: `The bins run from ${span}; --radius MIN,MAX changes that.` });
  return [min, max];
}

/** Each inner edge lies midway between two particles. */
async function equalCountBins(
  frame: RadialFrame,
  [min, max]: [number, number],
  count: number,
  options: ParsedProfile,
): Promise<Bins> {
  const curve = await GrowthCurve.of(frame.scene.sample, limitToRange(frame.radius, min, max));
  if (curve.total < count) {
    throw new InputError(
      `${count} bins of equal count need as many particles, but ${curve.total} lie in the range. Use fewer --bins.`,
    );
  }
  const ranks = Array.from({ length: count - 1 }, (_, i) => Math.round(((i + 1) * curve.total) / count));
  const radii = await curve.reach(ranks.flatMap((rank) => [rank, rank + 1]));
  const edges = [...new Set([min, ...ranks.map((_, i) => (radii[2 * i] + radii[2 * i + 1]) / 2), max])];
  if (edges.length <= count) {
    warn(options, `Many particles share a radius, so there are ${edges.length - 1} bins in place of --bins ${count}.`);
  }
  return Bins.fromEdges(edges);
}

/** Checks the options before any particle is read. */
export function planEdges(source: Source, options: ParsedProfile): EdgePlan {
  if (options.edges !== undefined) {
    const rival = (['radius', 'bins', 'spacing'] as const).find((name) => options[name] !== undefined);
    if (rival) throw new UsageError(`--edges and --${rival} both set the bins. Give only one.`);
    const bins = Bins.fromEdges(inStoredUnits(source, 'position', options.edges, '--edges', 0, Infinity));
    if (bins.min < 0) throw new UsageError('--edges are radii, so none can be negative.');
    return { min: bins.min, max: bins.max, bins: async () => bins };
  }
  const { bins: count = DEFAULT_BINS, spacing = 'linear' } = options;
  const range = radiusRange(source, options);
  if (spacing === 'log' && range.min === 0) {
    throw new UsageError('Logarithmic bins cannot begin at 0. Give --radius a MIN above zero, or only its MAX.');
  }
  async function bins(frame: RadialFrame): Promise<Bins> {
    const ends = await completeRange(range, frame, spacing === 'log');
    return spacing === 'equal-count'
      ? equalCountBins(frame, ends, count, options)
      : Bins.spaced(...ends, count, spacing, '--radius');
  }
  return { ...range, bins };
}
