// What a frame may show that its user does not expect: copies of the box, or not the centre.
import { enclosingBox, type Frame } from '../../threads/deposit/frame.js';
import { product } from '../../threads/grid.js';
import { UsageError } from '../core/errors.js';
import type { Assumption } from '../particles/source.js';
import { formatNumbers } from '../scene/measures.js';
import type { GridOptions } from './options.js';
import { axisAlong } from '../scene/orientation.js';
import { warn } from '../core/warnings.js';

const MOST_BOXES = 1000;

/** A frame that was rounded up to whole pixels is a little wider than its box. */
const FEWEST_BOXES_NOTED = 1.01;

type Outline = Pick<Frame, 'periods' | 'basis' | 'min' | 'max'>;

/** How many times the frame is as long as the box along each of the view's axes; 0 where nothing repeats. */
function boxesAlong({ periods, basis, min, max }: Outline): number[] {
  const isEndless = (fileAxis: number): boolean => max[2] === Infinity && basis[2][fileAxis] !== 0;
  return basis.map((direction, axis) => {
    const fileAxes = [0, 1, 2].filter((i) => Math.abs(direction[i]) > 1e-9);
    if (fileAxes.some((i) => periods[i] === 0 || isEndless(i))) return 0;
    return (max[axis] - min[axis]) / fileAxes.reduce((sum, i) => sum + Math.abs(direction[i]) * periods[i], 0);
  });
}

export function periodicNotes(frame: Frame): Assumption[] {
  const { periods, basis, max } = frame;
  if (!periods.some(Boolean)) return [];
  if (frame.camera !== undefined && max[2] === Infinity) {
    const message =
      'In perspective the periodic box is shown once, about the centre. --depth fills a slab with its copies.';
    return [{ topic: 'depth', message }];
  }
  const box = enclosingBox(frame);
  checkBoxCount(box);
  const notes: Assumption[] = [];
  const spans = boxesAlong(box).flatMap((boxes, axis) =>
    boxes > FEWEST_BOXES_NOTED
      ? `${formatNumbers(boxes, 3)} periodic boxes in ${['width', 'height', 'depth'][axis]}`
      : [],
  );
  if (spans.length > 0) {
    const message = `The frame spans ${spans.join(' and ')}, so the same particles appear more than once. --no-periodic shows them once.`;
    notes.push({ topic: 'box-copies', message });
  }
  if (max[2] === Infinity && axisAlong(basis[2]) < 0) {
    const message = 'The periodic box is seen at an angle, so it is shown once. --depth fills a slab with its copies.';
    notes.push({ topic: 'depth', message });
  }
  return notes;
}

/** For the frame of a sky map, which is a cube about its sphere. */
export function skyNotes({ periods, max: [radius] }: Frame): Assumption[] {
  const boxes = (2 * radius) / Math.min(...periods.filter(Boolean));
  if (!(boxes > FEWEST_BOXES_NOTED && boxes < Infinity)) return [];
  const message = `The sphere spans ${formatNumbers(boxes, 3)} periodic boxes, so the same particles appear more than once. --no-periodic shows them once.`;
  return [{ topic: 'box-copies', message }];
}

/** Refuses a frame that would hold absurdly many periodic copies, which is nearly always a mistaken unit. */
export function checkBoxCount(frame: Outline): void {
  const across = frame.periods.map((period, axis) => {
    const span = frame.basis.reduce((sum, direction, i) => {
      return direction[axis] === 0 ? sum : sum + Math.abs(direction[axis]) * (frame.max[i] - frame.min[i]);
    }, 0);
    return period > 0 && span < Infinity ? Math.max(1, span / period) : 1;
  });
  if (product(across) <= MOST_BOXES) return;
  throw new UsageError(
    `The frame spans about ${formatNumbers(product(across), 2)} copies of the periodic box, whose side is ` +
      `${formatNumbers(Math.max(...frame.periods))} in the file's units; the limit is ${MOST_BOXES}. Make it smaller, or give --no-periodic.`,
  );
}

/** `inFileCoordinates` tells for each of the view's axes whether its limits are the file's, or count from the centre. */
export function warnOfCenterOutside(
  { basis, periods, min, max }: Frame,
  inFileCoordinates: readonly (boolean | undefined)[],
  options: GridOptions,
): void {
  if (options.center === undefined) return;
  const missed = [0, 1, 2].filter((axis) => {
    const period = periods[axisAlong(basis[axis])] ?? 0;
    const image = period > 0 && min[axis] > -Infinity ? Math.ceil(min[axis] / period) * period : 0;
    return image < min[axis] || image > max[axis];
  });
  if (missed.length === 0) return;
  const flags = missed.map((axis) => `--${'xyz'[axis]}lim`).join(' and ');
  const cause = missed.some((axis) => inFileCoordinates[axis])
    ? `the values of ${flags} are the file's coordinates, and do not count from --center`
    : `the values of ${flags} count from the centre here, and do not include 0`;
  const remedy = missed[0] === 2 ? '--depth' : '--width';
  // Overlays recognise this warning by its first words.
  const message = `The centre is outside the frame: ${cause}. For a frame about the centre, give ${remedy} instead.`;
  warn(options, { code: 'center-outside', message });
}
