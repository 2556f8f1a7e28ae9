// One frame for a whole movie, from those that a few of its shots would have, and the camera's moves within it.
import type { Frame } from '../../../threads/deposit/frame.js';
import { toTwoDigits } from '../../core/numbers.js';
import { splitItems, parseNumbers } from '../../core/options/values.js';
import { cross, dot, normalised, plus, scaled, vectorOf, type Vector } from '../../geometry/vector.js';
import { isSized, requestFrame } from '../../maps/frame.js';
import { planGrid } from '../../maps/grid.js';
import type { GridOptions } from '../../maps/options.js';
import type { Source } from '../../particles/source.js';
import { centerRule } from '../../scene/center.js';
import { centerOption } from '../../scene/corotation.js';
import { formatNumbers } from '../../scene/measures.js';
import { NO_VIEW_RULES } from '../../scene/orientation.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import type { MovieRequest } from './options.js';
import type { Shot } from './shots.js';

/** Where far particles widen a frame, it is this many times as wide as nine tenths of the mass. */
const CORE_WIDTHS = 1.5;
const LIMITS = ['xlim', 'ylim'] as const;

/** The frame that a shot would have by itself, in stored units. */
export interface Survey {
  readonly frame: Frame;
  readonly pixels: readonly number[];
  readonly names: readonly string[];
  readonly pole: Vector;
  readonly bulkVelocity: Vector;
  readonly core: number | undefined;
  readonly scaleFactor: number | undefined;
  /** Whether the options give its size; and whether they tie its centre to something that moves. */
  readonly sized: boolean;
  readonly follows: boolean;
}

/** Plain data. */
export interface Framing {
  /** For the first frame. */
  readonly options: GridOptions;
  readonly names: readonly string[];
  /** For each axis: whether it is labelled from the middle of the frame. */
  readonly centred: readonly boolean[];
  /** Whether the frame grows with the universe. */
  readonly comoving: boolean;
}

export async function survey(source: Source, options: GridOptions, kind: MovieRequest['kind']): Promise<Survey> {
  const { frame, pixels, axes, core, scene } = await planGrid(kind, source, { ...options, onWarning() {} });
  return {
    frame,
    pixels,
    core,
    names: axes.map(({ name }) => name),
    pole: scene.context.polarAxes[2],
    bulkVelocity: scene.context.bulkVelocity,
    scaleFactor: source.simulation.cosmology?.scaleFactor,
    sized: isSized(requestFrame(source, options, kind)),
    follows: !['default', 'point'].includes(centerRule(source, centerOption(options)).by),
  };
}

/** An orbit starts from the directions that were found for its first shot, and turns about `up`. */
export function orbitStart(options: GridOptions, { frame, pole }: Survey): GridOptions {
  return { ...options, ...NO_VIEW_RULES, normal: frame.basis[2], up: options.up ?? frame.basis[1], pole };
}

/** Plain data. */
export interface Flight {
  /** The last distance of the camera, as a share of the first. */
  readonly ratio: number;
  /** The first centre and the last, in stored units. */
  readonly path?: readonly [Vector, Vector];
}

function scaledLength(length: Measure, factor: number): Measure {
  const { value, unit } = parseMeasure(length, 'A length');
  return unit ? `${value * factor} ${unit}` : value * factor;
}

/** The options after the camera has moved. It comes nearer by the same ratio in each step, as a zoom does. */
export function moveCamera(
  options: GridOptions,
  { angle, widthFactor: zoomed, flown }: Pick<Shot, 'angle' | 'widthFactor' | 'flown'>,
  { ratio, path }: Flight = { ratio: 1 },
): GridOptions {
  const result = { ...options };
  const nearness = ratio ** flown;
  const widthFactor = zoomed * nearness;
  if (options.cameraDistance !== undefined) result.cameraDistance = scaledLength(options.cameraDistance, nearness);
  if (path) result.center = plus(scaled(path[0], 1 - flown), path[1], flown);
  if (angle !== 0) {
    const [normal, axis] = [options.normal, options.up].map((list) => {
      const parts = parseNumbers(list ?? [], '--up', 3);
      return normalised(vectorOf((i) => parts[i]));
    });
    const along = scaled(axis, dot(axis, normal));
    const radians = (angle * Math.PI) / 180;
    result.normal = plus(
      plus(along, plus(normal, along, -1), Math.cos(radians)),
      cross(axis, normal),
      Math.sin(radians),
    );
  }
  if (widthFactor !== 1) {
    result.width = splitItems(options.width ?? [], '--width', 1, 3).map((item, side) => {
      return side === 2 ? item : scaledLength(item, widthFactor);
    });
  }
  return result;
}

function frameSide({ frame }: Survey, axis: number): number {
  return frame.max[axis] - frame.min[axis];
}

/** Along an axis of the file, in its coordinate; else from the centre, as the map counts. */
function frameMiddle({ frame, names }: Survey, axis: number): number {
  return 'xyz'.includes(names[axis]) ? dot(frame.center, frame.basis[axis]) : 0;
}

/** The sides, in the proportions of the first survey, that hold every one about `middles`. */
function holdingSides(surveys: readonly Survey[], middles: readonly number[] | undefined): number[] {
  const sides = [0, 1].map((axis) => frameSide(surveys[0], axis));
  const needs = surveys.flatMap((each) =>
    sides.map((side, axis) => {
      const own = each.core === undefined ? frameSide(each, axis) : CORE_WIDTHS * each.core;
      return (own + (middles ? 2 * Math.abs(frameMiddle(each, axis) - middles[axis]) : 0)) / side;
    }),
  );
  const width = sides[0] * Math.max(...needs);
  if (surveys[0].frame.wraps[0] && width <= sides[0] * (1 + 1e-9)) return sides;
  // A round width stays the same when a series gains a snapshot, so its frames need not be made again.
  const round = toTwoDigits(width, Math.ceil);
  return [round, (round * sides[1]) / sides[0]];
}

export function chooseFraming(
  surveys: readonly Survey[],
  options: GridOptions,
  { camera }: MovieRequest,
): Framing & { note?: string } {
  const [first] = surveys;
  const turns = camera.orbit !== undefined || Boolean(options.faceOn || options.edgeOn);
  const expands = surveys.some(({ scaleFactor }) => scaleFactor !== first.scaleFactor);
  const proper = first.sized && surveys.some((each) => Math.abs(frameSide(each, 0) / frameSide(first, 0) - 1) > 1e-9);
  const moves =
    first.follows ||
    turns ||
    options.corotate !== undefined ||
    proper ||
    (camera.zoom ?? camera.finalDistance ?? camera.finalCenter) !== undefined;
  const middles = [0, 1].map((axis) => {
    const all = surveys.map((each) => frameMiddle(each, axis));
    return (Math.min(...all) + Math.max(...all)) / 2;
  });
  const sides = first.sized
    ? [0, 1].map((axis) => frameSide(first, axis))
    : holdingSides(surveys, moves ? undefined : middles);
  const fixed: GridOptions = { ...options };
  if (!first.sized) Object.assign(fixed, { width: sides }, options.pixelSize === undefined && { pixels: first.pixels });
  if (!moves && options.center === undefined) {
    // The centre of mass drifts, so the edges are fixed in its place.
    fixed.depth ??= splitItems(options.width ?? [], '--width', 0, 3).at(2);
    Object.assign(fixed, { width: undefined }, first.sized && { pixelSize: undefined, pixels: first.pixels });
    LIMITS.forEach((name, axis) => (fixed[name] ??= [-0.5, 0.5].map((half) => middles[axis] + half * sides[axis])));
  }
  const bulk = surveys.some(({ core }) => core !== undefined) ? ', without far particles' : '';
  return {
    options: fixed,
    names: turns ? ['u', 'v'] : first.names,
    centred: LIMITS.map((name) => moves && options[name] === undefined),
    comoving: expands && !proper,
    note: first.sized
      ? undefined
      : `The frame is --width ${formatNumbers(sides[0], 6)}, judged from ${surveys.length} of the frames${bulk}.`,
  };
}
