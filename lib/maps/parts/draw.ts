// Makes one part. The centre, the frame and any estimates come from all particles, so every part has the same.
import { withoutBlanks, type Marks } from '../../../threads/deposit/marks.js';
import { UsageError } from '../../core/errors.js';
import { isExtreme } from '../../fields/statistic.js';
import type { Source } from '../../particles/source.js';
import type { AnyMap, GridMap } from '../map.js';
import type { MapOptions } from '../options.js';
import { usedFields } from '../quantities.js';
import type { Renderer } from '../render.js';
import { renderStatistics } from '../statistics/render.js';
import { depositMaps, planMaps } from '../steps.js';
import type { PartRecord, Provenance, Shard } from '../../scene/provenance.js';
import { MARKS, PART_VERSION } from './part.js';
import { shardParticles } from './share.js';
import { handleWarnings } from '../../core/warnings.js';

/**
 * Up to this many particles, every part reads all of them to find the edges of its means, and so draws each particle as
 * the whole map does. With more, that would cost what the split saves. A part then reads only its own share, and finds
 * the same edges and some more.
 */
const MOST_SURVEYED = 2 ** 25;

function marksMap(marks: Marks, provenance: Provenance): GridMap {
  const axes = [marks.length, 1].map((pixels, axis) => ({ name: 'uv'[axis], pixels, min: 0, max: pixels, unit: '' }));
  const values = Float64Array.from(marks);
  return { kind: 'projection', quantity: MARKS, values, unit: '', weight: undefined, signed: false, axes, provenance };
}

/** Plans and deposits the maps of one share of the particles. They are observed, and others derived, once merged. */
export async function drawPart(
  kind: AnyMap['kind'],
  source: Source,
  given: MapOptions,
  shard: Shard,
): Promise<AnyMap[]> {
  const plan = planMaps(kind, source, given);
  if (plan.transfer === 'Faraday rotation') {
    throw new UsageError(
      'Faraday rotation takes all particles in order of depth, so it cannot be split by --shard. ' +
        'Give --no-faraday for the intrinsic Q and U, or make the map in one run.',
    );
  }
  const options = plan.deposit;
  const warnings: string[] = [];
  const onWarning = handleWarnings(({ message }) => void warnings.push(message));
  let part: PartRecord = { version: PART_VERSION, ...shard, drawn: false, warnings };
  let marks: Marks | undefined;

  const renderShare: Renderer = async (sample, target, quantityPlans) => {
    const fields = usedFields(quantityPlans).flatMap((field) => [
      field,
      ...(field.audits ?? []).flatMap(({ sums }) => sums),
    ]);
    const columns = ['position', 'support', ...sample.columnsFor(fields)];
    const makeScheme = withoutBlanks(target.makeScheme, (drawn, own) => {
      marks = options.exact ? undefined : own;
      const { min, max, wraps } = target.frame;
      const sides = min.slice(0, kind === 'cube' ? 3 : 2).map((edge, axis) => max[axis] - edge);
      part = { ...part, drawn, lattice: marks && kind !== 'sky' ? { sides, wraps } : undefined };
    });
    const onBlank = (blank: string): void => void (part = { ...part, blank });
    const share = sample.over(await shardParticles(source, sample.source, columns, shard));
    const edges = target.edges && source.count <= MOST_SURVEYED ? { ...target.edges, whole: sample } : target.edges;
    const ofShare = { ...target, makeScheme, onBlank, edges };
    const maps = await renderStatistics(share, ofShare, quantityPlans, { ...options, keepWeights: true, onWarning });
    const hasExtremes = maps.some(({ statistic, values }) => isExtreme(statistic) && values.some(Number.isFinite));
    part = { ...part, drawn: part.drawn || hasExtremes };
    return maps;
  };
  let hasRows = false;
  const maps = await depositMaps(plan, source, {
    shard,
    render: renderShare,
    onDrawn: () => (hasRows = true),
    onWarning,
  });
  if (hasRows) part = { ...part, drawn: true };
  if (marks) maps.push(marksMap(marks, { software: maps[0].provenance.software }));
  return maps.map((map) => ({ ...map, provenance: { ...map.provenance, part } }));
}
