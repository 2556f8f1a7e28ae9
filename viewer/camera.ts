// Where the user looks from, and the options of `map` that say the same. Lengths are in the file's own unit.
import type { Options } from '../lib/core/options/table.js';
import type { Picture } from '../lib/engine/view-messages.js';
import { dot, FILE_AXES, plus, scaled, type Vector } from '../lib/geometry/vector.js';
import type { GridMap } from '../lib/maps/map.js';
import { centerOnAxes } from '../lib/plot/maps/map-axes.js';
import { NO_VIEW_RULES } from '../lib/scene/orientation.js';
import type { ViewRecord } from '../lib/scene/provenance.js';

export interface Camera {
  /** The middle of the frame. */
  readonly center: Vector;
  readonly right: Vector;
  readonly up: Vector;
  readonly normal: Vector;
  readonly width: number;
  readonly height: number;
}

/** Spread over some options, before a new rule for the direction of view. */
export const NO_DIRECTION = { ...NO_VIEW_RULES, normal: undefined, up: undefined, pole: undefined };

/** Likewise, before a new centre and width. */
export const NO_FRAME = { xlim: undefined, ylim: undefined, zlim: undefined, pixelSize: undefined };

export function mapOf({ figure }: Picture, panel = 0): GridMap {
  const shown = figure.panels[panel];
  return (shown.kind === 'rgb' ? shown.maps[0] : shown.map) as GridMap;
}

function viewOf(picture: Picture): ViewRecord {
  return mapOf(picture).provenance.view as ViewRecord;
}

export function cameraOf(picture: Picture): Camera {
  const map = mapOf(picture);
  const { center, right, up, normal } = viewOf(picture);
  const [across, along] = centerOnAxes(map).map((at, i) => (map.axes[i].min + map.axes[i].max) / 2 - at);
  const [width, height] = map.axes.map(({ min, max }) => (max - min) / picture.perStored);
  const middle = plus(plus(center, right, across), up, along);
  return { center: scaled(middle, 1 / picture.perStored), right, up, normal, width, height };
}

/** `x` and `y` are shares of the frame, rightwards and upwards. */
export function panned(camera: Camera, x: number, y: number): Camera {
  return { ...camera, center: plus(plus(camera.center, camera.right, x * camera.width), camera.up, y * camera.height) };
}

/** The point at `x` and `y`, which count from the middle, stays in its place. */
export function zoomed(camera: Camera, factor: number, x = 0, y = 0): Camera {
  const { center } = panned(camera, x * (1 - factor), y * (1 - factor));
  return { ...camera, center, width: camera.width * factor, height: camera.height * factor };
}

function turnedPair(first: Vector, second: Vector, radians: number): [Vector, Vector] {
  const cos = Math.cos(radians);
  const sin = Math.sin(radians);
  return [plus(scaled(first, cos), second, sin), plus(scaled(second, cos), first, -sin)];
}

/** The near side of the particles moves rightwards and upwards by these angles. */
export function turned(camera: Camera, rightwards: number, upwards: number): Camera {
  const [right, between] = turnedPair(camera.right, camera.normal, rightwards);
  const [up, normal] = turnedPair(camera.up, between, upwards);
  return { ...camera, right, up, normal };
}

export function facesAlike(a: Camera, b: Camera): boolean {
  return Math.min(dot(a.normal, b.normal), dot(a.up, b.up)) > 1 - 1e-9;
}

export function distance(a: Vector, b: Vector): number {
  return Math.hypot(...plus(a, b, -1));
}

/** Whether the centre moves with a sink, a particle or a halo. Zooming and turning keep that. */
export function isFollowing({ center, corotate }: Options): boolean {
  return center === undefined ? corotate !== undefined : /^\s*(sink|id|halo|subhalo):/i.test(String(center));
}

/** With as many digits as it takes to tell apart values that differ by `step`. */
function rounded(values: readonly number[], step: number): string {
  const unit = 10 ** Math.floor(Math.log10(step));
  return values.map((value) => Number((Math.round(value / unit) * unit).toPrecision(15))).join();
}

function withUnit(values: readonly number[], unit: string): string {
  return values.map((value) => `${Number(value.toPrecision(9))}${unit.includes('code_') ? '' : unit}`).join();
}

/** Velocities and orbits stay those of the sink or halo that the view has left. */
function centerOptions(picture: Picture, { center, width }: Camera): Options {
  const { velocity, centralMass } = mapOf(picture).provenance.frame ?? {};
  return {
    center: rounded(center, width / 1e4),
    halos: undefined,
    members: undefined,
    bulkVelocity: velocity && withUnit(velocity.value, velocity.unit),
    centralMass: centralMass && withUnit([centralMass.value], centralMass.unit),
  };
}

/** The pole of cylindrical fields stays where it was. In a co-rotating frame, directions count along its axes. */
function directionOptions(options: Options, picture: Picture, camera: Camera): Options {
  const axes = mapOf(picture).provenance.frame?.corotation?.axes ?? FILE_AXES;
  const text = (direction: Vector): string => rounded(axes.map((axis) => dot(axis, direction)), 1e-5); // prettier-ignore
  const view = viewOf(picture);
  const isAlongView = options.faceOn || options.normal || options.euler;
  const pole = view.pole ?? (options.edgeOn ? view.up : isAlongView ? view.normal : axes[2]);
  return { ...NO_DIRECTION, normal: text(camera.normal), up: text(camera.up), pole: options.pole ?? text(pole) };
}

/** The options of a picture, changed to look through `camera`. With `isFixed`, nothing in them is left to a rule. */
export function optionsFor(options: Options, picture: Picture, camera: Camera, isFixed = false): Options {
  const { center, depth } = viewOf(picture);
  const { width, height } = camera;
  const hasMoved = distance(camera.center, scaled(center, 1 / picture.perStored)) > 1e-6 * width;
  // The angular momentum depends on the centre and the frame, so such a view would swing as those change.
  const hasTurned = !facesAlike(camera, cameraOf(picture)) || options.faceOn || options.edgeOn;
  return {
    ...options,
    ...NO_FRAME,
    pixels: options.pixels ?? mapOf(picture).axes.map(({ pixels }) => pixels).join(), // prettier-ignore
    width: rounded(Math.abs(height / width - 1) < 1e-4 ? [width] : [width, height], width / 1e4),
    depth: depth && rounded([depth / picture.perStored], depth / picture.perStored / 1e5),
    ...((isFixed || hasMoved || !isFollowing(options)) && centerOptions(picture, camera)),
    ...(hasTurned ? directionOptions(options, picture, camera) : {}),
  };
}
