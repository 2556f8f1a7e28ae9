// Feeds the particles to the deposit: once for sums, and a second time for the edges of means.
import type { Batch } from '../../threads/deposit/batches.js';
import { deposit, type Deposit, type Sums } from '../../threads/deposit/deposit.js';
import type { Frame } from '../../threads/deposit/frame.js';
import { LimitError } from '../../threads/deposit/limit.js';
import { minimaOf, type Minima } from '../../threads/deposit/minima.js';
import type { Means, SchemeMaker } from '../../threads/deposit/scheme.js';
import { inSlabs, type SlabStep } from '../../threads/deposit/slabs.js';
import type { Grid } from '../../threads/grid.js';
import { shellMessageOf, UsageError } from '../core/errors.js';
import { shortageOr } from '../core/resources.js';
import { threadingFor } from '../core/work.js';
import { readAudited, type AuditedReading } from './audit.js';
import type { MapOptions } from './options.js';
import type { Sample } from '../scene/sample.js';
import type { Reading } from '../passes/reading.js';

/** Where to draw, and how. */
export interface DepositTarget {
  readonly frame: Frame;
  readonly makeScheme: SchemeMaker;
  /** Undefined for a sky. */
  readonly grid?: Grid;
  /** What a cell's sum is divided by: its area or volume, in stored units. */
  readonly cellMeasure: number;
  /** A rough time on one thread. */
  readonly seconds: number;
  /** Values that the scheme wants with each record, after its amounts. */
  readonly carried?: readonly Reading[];
  /** Set where means are drawn a second time, to make their edges right. `whole` has all particles, for a part of a map. */
  readonly edges?: { readonly grid: Grid; readonly whole?: Sample };
  /** What to suggest if no particle is drawn. */
  readonly ifEmpty?: string;
  /** Set for a part of a map: told why the map would be blank, in place of an error. */
  readonly onBlank?: (message: string) => void;
}

const REMEDIES = {
  'not-finite': "Check the input's units.",
  grid: 'Use fewer pixels, fewer quantities at a time, or fewer --threads.',
  copies: 'Make the frame smaller, or give --no-periodic.',
  support: 'Make the frame wider; check the unit of --width.',
};

/** The error of a deposit, as the user should see it. */
export function toUserError(error: unknown): unknown {
  return error instanceof LimitError
    ? new UsageError(`${shellMessageOf(error)} ${REMEDIES[error.reason]}`)
    : shortageOr(error);
}

interface Pass {
  readonly sample: Sample;
  readonly target: DepositTarget;
  /** Position, support, and the factors of the planes. */
  readonly readings: readonly AuditedReading[];
  /** The planes of `target.carried`, which follow all others. */
  readonly carriedPlanes: Deposit['planes'];
  readonly options: MapOptions;
}

interface Request {
  readonly planes: Deposit['planes'];
  readonly means: Means | undefined;
  readonly minima?: readonly Minima[];
}

/** The same pass once more, without its checks and warnings. */
function repeated(pass: Pass): Pass {
  return { ...pass, readings: pass.readings.map((reading) => ({ ...reading, audits: [], onNegative: undefined })) };
}

/** Draws the whole grid, with a pass for each of its slabs. */
async function draw(pass: Pass, request: Request, progress: readonly [number, number]): Promise<Sums> {
  const slabs = await inSlabs(pass.target.makeScheme, (slab) => {
    return drawSlab(slab.first ? pass : repeated(pass), request, slab, progress);
  });
  return { ...slabs[slabs.length - 1], drawn: slabs.some(({ drawn }) => drawn) };
}

/** A pass that does its slab's share of the progress from `from` to `to`. */
async function drawSlab(
  { sample, target, readings, carriedPlanes, options }: Pass,
  request: Request,
  slab: SlabStep,
  [from, to]: readonly [number, number],
): Promise<Sums> {
  let offered = 0;
  let scanned = 0;
  let reported = from;
  async function* batches(): AsyncGenerator<Batch> {
    for await (const rows of readAudited(sample, readings, target, options)) {
      offered += rows.count;
      scanned = rows.progress;
      yield rows;
    }
  }
  function onProgress(drawn: number): void {
    const done = drawn && (drawn * scanned) / offered;
    const [start, end] = slab.share;
    reported = Math.max(reported, from + (to - from) * (start + (end - start) * done));
    options.onProgress?.({ stage: 'mapping', fraction: reported });
  }
  const { means, minima } = request;
  const planes = [...request.planes, ...carriedPlanes];
  const makeScheme: SchemeMaker = (needs) => slab.makeScheme({ ...needs, minima });
  try {
    const threading = threadingFor(options, target.seconds);
    return await deposit(
      { frame: target.frame, makeScheme, planes, carried: carriedPlanes.length, means, onProgress },
      batches(),
      threading,
    );
  } catch (error) {
    if (error instanceof LimitError && error.reason === 'not-finite') return sample.refuseNotFinite(readings);
    throw toUserError(error);
  }
}

/**
 * The sum in each plane. `means` are the numbers of those that will be divided by the last.
 *
 * A stamp is right to a share of its own peak. That is enough for a sum, but a mean is as bright where the gas is thin,
 * and there the rim of one dense or hot kernel may decide it. So the first drawing tells where the sums are faint, and
 * the second integrates the particles that border on such pixels.
 */
export async function sumPlanes(pass: Pass, planes: Deposit['planes'], means: readonly number[]): Promise<Sums> {
  const { edges } = pass.target;
  const weight = planes.length - 1;
  if (means.length === 0) return draw(pass, { planes, means: undefined }, [0, 0.99]);
  if (!edges) return draw(pass, { planes, means: { planes: means, weight } }, [0, 0.99]);

  const unblanked = { planes, means: { planes: [], weight } };
  const first = await draw(pass, unblanked, [0, edges.whole ? 0.1 : 0.5]);
  if (!first.drawn) return first;
  const again = repeated(pass);
  const survey = edges.whole ? await draw({ ...again, sample: edges.whole }, unblanked, [0.1, 0.5]) : first;
  const redrawn = [...means, weight];
  const minima = redrawn.flatMap(
    (plane, i) => minimaOf(edges.grid, survey.planes[plane], i, planes[plane].scale) ?? [],
  );
  if (survey !== first || redrawn.length === planes.length) survey.discard();
  // The second drawing needs the memory of the planes that it replaces.
  if (survey !== first) survey.planes.length = 0;
  for (const plane of redrawn) first.planes[plane] = new Float64Array(0);

  const ofMeans = { planes: [...means.keys()], weight: means.length };
  const second = await draw(
    again,
    { planes: redrawn.map((plane) => planes[plane]), means: ofMeans, minima },
    [0.5, 0.99],
  );
  return { ...second, planes: first.planes.map((sums, plane) => second.planes[redrawn.indexOf(plane)] ?? sums) };
}
