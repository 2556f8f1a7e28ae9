// From a camera to the options of `map` that say the same.
import type { Options } from '../lib/core/options/table.js';
import type { Picture, View } from '../lib/engine/view-messages.js';
import { dot, FILE_AXES, plus, type Vector } from '../lib/geometry/vector.js';
import { unitRatio } from '../lib/plot/overlays/layer.js';
import { NO_VIEW_RULES } from '../lib/scene/orientation.js';
import { facesAlike, isFollowing, mapOf, viewOf, type Camera } from './camera.js';
import { withOptions } from './views.js';

/** A true map. */
export interface Shown extends Picture {
  readonly view: View;
  readonly camera: Camera;
  readonly warnings: readonly string[];
}

/** Spread over some options, before a new rule for the direction of view. */
export const NO_DIRECTION = { ...NO_VIEW_RULES, normal: undefined, up: undefined, pole: undefined };

/** Likewise, before a new centre and width. */
export const NO_FRAME = { xlim: undefined, ylim: undefined, zlim: undefined, pixelSize: undefined };

/** As shares of the width: the precision of what a move writes, and the least shift that is one. */
const PRECISION = 1e-4;
const LEAST_SHIFT = 1e-6;

/** With as many digits as it takes to tell apart values that differ by `step`. */
function rounded(values: readonly number[], step: number, unit = ''): string {
  const last = 10 ** Math.floor(Math.log10(step));
  return values.map((value) => `${Number((Math.round(value / last) * last).toPrecision(15))}${unit}`).join();
}

function withUnit(values: readonly number[], unit: string): string {
  return values.map((value) => `${Number(value.toPrecision(9))}${unit.includes('code_') ? '' : unit}`).join();
}

/** Velocities and orbits stay those of the sink or halo that the view has left. */
function centerOptions(shown: Shown, { center, width }: Camera): Options {
  const { velocity, centralMass } = mapOf(shown).provenance.frame ?? {};
  return {
    center: rounded(center, PRECISION * width),
    halos: undefined,
    members: undefined,
    bulkVelocity: velocity && withUnit(velocity.value, velocity.unit),
    centralMass: centralMass && withUnit([centralMass.value], centralMass.unit),
  };
}

/** A radius of the catalogue's halo at the centre, if there is one, and its size as a stored length. */
export function haloRadiusOf(shown: Shown): { name: string; size: number } | undefined {
  const { halo, cosmology } = mapOf(shown).provenance;
  const perKpc = unitRatio('kpc', viewOf(shown).unit, cosmology);
  if (halo?.number === undefined || !perKpc) return undefined;
  const names = Object.keys(halo.radii).filter((name) => halo.radii[name] > 0 && !halo.measured?.includes(name));
  const { width, xlim } = shown.view.options;
  const name = names.find((each) => String(width ?? xlim).includes(each)) ?? names.at(0);
  return name === undefined ? undefined : { name, size: (halo.radii[name] * perKpc) / shown.perStored };
}

/** Limits in a halo's radii count from its centre. So the frame moves, and its members and circles stay with the halo. */
function limitsAboutHalo(shown: Shown, camera: Camera, shift: Vector): Options | undefined {
  const radius = haloRadiusOf(shown);
  if (!radius) return undefined;
  const limits = (direction: Vector, side: number): string => {
    const edges = [-0.5, 0.5].map((share) => (dot(shift, direction) + share * side) / radius.size);
    return rounded(edges, (PRECISION * camera.width) / radius.size, radius.name);
  };
  return { width: undefined, xlim: limits(camera.right, camera.width), ylim: limits(camera.up, camera.height) };
}

/** The pole of cylindrical fields stays where it was. In a co-rotating frame, directions count along its axes. */
function directionOptions(shown: Shown, camera: Camera): Options {
  const { options } = shown.view;
  const axes = mapOf(shown).provenance.frame?.corotation?.axes ?? FILE_AXES;
  function text(direction: Vector): string {
    const components = axes.map((axis) => dot(axis, direction));
    return rounded(components, 1e-5);
  }
  const view = viewOf(shown);
  const isAlongView = options.faceOn || options.normal || options.euler;
  const pole = view.pole ?? (options.edgeOn ? view.up : isAlongView ? view.normal : axes[2]);
  return { ...NO_DIRECTION, normal: text(camera.normal), up: text(camera.up), pole: options.pole ?? text(pole) };
}

/** The view, changed to look through `camera`. It may differ from that of `shown` by what was chosen just before the move. */
export function movedTo(view: View, shown: Shown, camera: Camera): View {
  const { options } = view;
  const { center, depth } = viewOf(shown);
  const { width, height } = camera;
  const shift = plus(camera.center, center, -1 / shown.perStored);
  const hasShifted = Math.hypot(...shift) > LEAST_SHIFT * width;
  const hasTurned = !facesAlike(camera, shown.camera);
  const aboutHalo = hasShifted && !camera.isFree && limitsAboutHalo(shown, camera, shift);
  const keepsCenter = aboutHalo || (isFollowing(options) && !hasShifted && !camera.isFree);
  const keepsSlab = options.zlim && !hasTurned && Math.abs(dot(shift, camera.normal)) < LEAST_SHIFT * width;
  const thickness = depth && view.command === 'map' ? depth / shown.perStored : undefined;
  // A depth in a halo's radii would be measured anew about another centre.
  const keepsDepth = options.depth !== shown.view.options.depth || (options.depth && keepsCenter);
  const pixels = mapOf(shown).axes.map((axis) => axis.pixels);
  const hasOwnRule = (options.faceOn || options.edgeOn) && (shown.view.options.faceOn || shown.view.options.edgeOn);
  return withOptions(view, {
    ...NO_FRAME,
    pixels: options.pixels ?? pixels.join(),
    width: rounded(Math.abs(height / width - 1) < PRECISION ? [width] : [width, height], PRECISION * width),
    ...(!keepsDepth && { depth: thickness && rounded([thickness], PRECISION * thickness) }),
    ...(Boolean(keepsSlab) && { depth: undefined, zlim: options.zlim }),
    ...(keepsCenter ? aboutHalo : centerOptions(shown, camera)),
    // The angular momentum depends on the centre and the frame, so such a view would swing as those change.
    ...(hasTurned || hasOwnRule ? directionOptions(shown, camera) : {}),
  });
}
