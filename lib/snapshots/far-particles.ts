// Particles that lie far outside their periodic box: the header's box is then often not that of the coordinates.
import type { NumberArray } from '../../threads/shared.js';
import { InputError } from '../core/errors.js';
import { boxPeriods, type Box, type Vector } from '../geometry/vector.js';
import { isFarFromBox } from '../particles/far-from-box.js';
import { asNumbers } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import type { Contents, Header, KnownSpread } from './format.js';
import { Snapshot } from './snapshot.js';

/** Only the first rows of each type are looked at, unless one of them is far from the box. */
const FIRST_ROWS = 2048;

/** SWIFT wraps what it writes, and a few rows of a large file would cost the inflation of a million. */
const MOST_SWIFT_PARTICLES = 2 ** 20;

/** In sides of the box. Positions that a run never wrapped spread about their box, but seldom wider than this. */
const WIDEST_UNWRAPPED = 20;

class PositionSpread {
  count = 0;
  far = 0;
  readonly min = [Infinity, Infinity, Infinity];
  readonly max = [-Infinity, -Infinity, -Infinity];

  constructor(
    private readonly box: Box,
    private readonly periods: Vector,
  ) {}

  add(position: NumberArray): void {
    for (let row = 0; 3 * row < position.length; row++) {
      this.count++;
      if (isFarFromBox(position, row, this.box.min, this.periods)) this.far++;
      for (let axis = 0; axis < 3; axis++) {
        const value = position[3 * row + axis];
        if (value < this.min[axis]) this.min[axis] = value;
        if (value > this.max[axis]) this.max[axis] = value;
      }
    }
  }

  /** Whether they are a whole box that was shifted, or the particles of a run that does not wrap them. */
  get suitsBox(): boolean {
    if (this.far < this.count / 2) return true;
    const axes = [0, 1, 2].filter((axis) => this.periods[axis] > 0);
    const boxes = (axis: number): number => (this.max[axis] - this.min[axis]) / this.periods[axis];
    const isShifted = axes.every((axis) => boxes(axis) > 0.9 && boxes(axis) < 1 + 1e-6);
    const reachesBox = (axis: number): boolean =>
      this.min[axis] < this.box.min[axis] + this.periods[axis] && this.max[axis] > this.box.min[axis];
    return isShifted || axes.every((axis) => reachesBox(axis) && boxes(axis) < WIDEST_UNWRAPPED);
  }
}

async function startsFarFromBox(type: Source, box: Box, periods: Vector): Promise<boolean> {
  for await (const { count, columns } of type.chunks(['position'], { size: FIRST_ROWS })) {
    const position = asNumbers(columns.position);
    for (let row = 0; row < count; row++) if (isFarFromBox(position, row, box.min, periods)) return true;
    break;
  }
  return false;
}

/** Undefined where nothing suggests that particles are far from the box. */
async function spreadOf(snapshot: Snapshot): Promise<KnownSpread['found']> {
  const { box, periodic, dimensions } = snapshot.simulation;
  if (!box || !periodic) return undefined;
  const types = snapshot.types.map((name) => snapshot.type(name)).filter(({ columns }) => columns.has('position'));
  if (snapshot.format.startsWith('swift') && types.some(({ count }) => count > MOST_SWIFT_PARTICLES)) return undefined;
  const periods = boxPeriods(box, dimensions);
  let isSuspect = false;
  for (const type of types) isSuspect ||= await startsFarFromBox(type, box, periods);
  if (!isSuspect) return undefined;
  const spread = new PositionSpread(box, periods);
  for (const type of types) {
    for await (const { columns } of type.chunks(['position'])) spread.add(asNumbers(columns.position));
  }
  return { count: spread.count, far: spread.far, suitsBox: spread.suitsBox };
}

const boxAsText = ({ box, periodic, dimensions }: Header): string => JSON.stringify([box, periodic, dimensions]);

/** For an index to keep, since it may take a pass. */
export async function measureSpread(contents: Contents): Promise<KnownSpread> {
  return { box: boxAsText(contents.header), found: await spreadOf(new Snapshot(contents)) };
}

/** The snapshot of these contents. If its particles lie far from its box, it says so, and may not be periodic. */
export async function createSnapshot(contents: Contents, options: object): Promise<Snapshot> {
  const snapshot = new Snapshot(contents, options);
  const { header, knownSpread } = contents;
  // Damage is reported by whatever needs the damaged part.
  const unlessDamaged = (error: unknown): Promise<never> | undefined =>
    error instanceof InputError ? undefined : Promise.reject(error);
  const spread =
    knownSpread?.box === boxAsText(header) ? knownSpread.found : await spreadOf(snapshot).catch(unlessDamaged);
  if (!spread) return snapshot;
  const { count, far, suitsBox } = spread;
  const side = Math.max(...(snapshot.simulation.box?.size ?? []));
  const found = `${far === count ? 'The' : `${far} of the ${count}`} particles lie far outside the periodic box of side ${side}`;
  const message = suitsBox
    ? `${found}, and are folded into it. --no-periodic leaves them where they are.`
    : `${found}, so the snapshot is taken as not periodic. --periodic folds them into the box.`;
  const assumptions = [
    ...header.assumptions.filter(({ topic }) => topic !== 'periodicity'),
    { topic: 'periodicity', message },
  ];
  return new Snapshot({ ...contents, header: { ...header, periodic: suitsBox, assumptions } }, options);
}
