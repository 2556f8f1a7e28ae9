// Where to cut the line of sight. A layer is taken as evenly mixed, which is wrong where it absorbs and its source function
// changes within it. Rays through much finer bins measure that error, and the layer with the most is cut until little is left.
// So none are spent on gas that is thin, hidden or of one temperature.
import { escaping } from '../../../../threads/transfer/absorption.js';
import type { Frame } from '../../../../threads/deposit/frame.js';
import type { HeldParticles } from '../held-particles.js';
import { Rays } from './rays.js';

/** Without --layers, cutting goes on until the rays' mean error is below `AIM`, within these bounds. */
const LAYERS = { least: 8, most: 128 };
export const AIM = 5e-3;
const NEGLIGIBLE = 1e-7;
const NARROWEST_RANGE = 1e-3;

/** Many layers need many rays, or some would be chosen blindly. */
const RAYS = { few: 216, many: 864, fewServe: 48 };

const COARSE_BINS = 64;
const FEWEST_BINS = 384;
const BINS_PER_LAYER = 8;
const MOST_BINS = 2 ** 13;
const CUT_OFFSETS = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((step) => step / 16);

export interface Channel {
  /** The optical depth for a unit of the absorbers' column. */
  readonly opacity: number;
  /** Whether it is a field on the τ = 1 surface. */
  readonly isMean: boolean;
}

/** One channel along one ray. Each list has the sum from an edge of the bins to the observer. */
interface Sightline {
  /** Every third ray has no say in the cuts. Those would suit it better than they suit the pixels, and hide the error. */
  readonly isJudge: boolean;
  readonly depth: Float64Array;
  readonly emitted: Float64Array;
  readonly seen: Float64Array;
  /** What its errors are a share of. */
  scale: number;
}

function sightline(absorbing: Float64Array, emission: Float64Array, opacity: number, isJudge: boolean): Sightline {
  const [depth, emitted, seen] = [0, 1, 2].map(() => new Float64Array(emission.length + 1));
  let scale = 0;
  for (let bin = emission.length - 1; bin >= 0; bin--) {
    const tau = opacity * absorbing[bin];
    const light = emission[bin] && Math.exp(-depth[bin + 1]) * emission[bin] * escaping(tau);
    depth[bin] = depth[bin + 1] + tau;
    emitted[bin] = emitted[bin + 1] + emission[bin];
    seen[bin] = seen[bin + 1] + light;
    scale += Math.abs(light);
  }
  // A source that is all but hidden does not matter, and would take every layer.
  return { isJudge, depth, emitted, seen, scale: Math.max(scale, 0.01 * Math.abs(emitted[0]) * escaping(depth[0])) };
}

/** The lines that have a surface. Its colours span its range, so where that is narrow, small errors would show as bands. */
function onSurface(all: readonly Sightline[]): Sightline[] {
  const lines = all.filter(({ depth }) => depth[0] >= 1);
  const values = lines.map(({ seen, depth }) => -seen[0] / Math.expm1(-depth[0]));
  const range = Math.max(...values) - Math.min(...values);
  for (const line of lines) line.scale = Math.min(line.scale, Math.max(range, NARROWEST_RANGE * line.scale));
  return lines;
}

function sightlines(rays: Rays, edges: Float64Array, channels: readonly Channel[]): Sightline[] {
  const columns = rays.rays.map((ray) => rays.columnsOf(ray, edges));
  return channels.flatMap(({ opacity, isMean }, k) => {
    const lines = columns.map((own, ray) => sightline(own[0], own[1 + k], opacity, ray % 3 === 1));
    return (isMean ? onSurface(lines) : lines).filter(({ scale }) => scale > 0);
  });
}

/** The mean share of a ray's light by which it is wrong to mix the bins `from` … `to` − 1. */
function errorOf(lines: readonly Sightline[], from: number, to: number): number {
  let sum = 0;
  for (const { depth, emitted, seen, scale } of lines) {
    const own = emitted[from] - emitted[to];
    const mixed = own && Math.exp(-depth[to]) * own * escaping(depth[from] - depth[to]);
    sum += Math.abs(mixed - (seen[from] - seen[to])) / scale;
  }
  return sum / Math.max(1, lines.length);
}

/** About `count` bins: the coarse ones, each cut in proportion to the light that comes from it. */
function fineBins(rays: Rays, channels: readonly Channel[], count: number): Float64Array {
  const coarse = Float64Array.from(rays.quantiles(COARSE_BINS));
  const lines = sightlines(rays, coarse, channels);
  const lights = coarse.subarray(1).map((_, bin) => {
    return lines.reduce((sum, { seen, scale }) => sum + Math.abs(seen[bin] - seen[bin + 1]) / scale, 0);
  });
  const total = lights.reduce((sum, light) => sum + light, 0) || 1;
  const edges = [coarse[0]];
  for (const [bin, light] of lights.entries()) {
    const parts = Math.ceil((count / 2) * (light / total + 1 / lights.length));
    for (let part = 1; part <= parts; part++)
      edges.push(coarse[bin] + ((coarse[bin + 1] - coarse[bin]) * part) / parts);
  }
  return Float64Array.from(edges);
}

interface Cuts {
  /** From far to near. The outer ones are infinite. */
  readonly edges: readonly number[];
  /** The mean share of a ray's light by which they leave it wrong. */
  readonly error: number;
  readonly rays: Rays;
}

/** Cuts until the error is below `aim`, or there are `most` layers. */
function cut(rays: Rays, channels: readonly Channel[], most: number, aim: number): Cuts {
  const bins = fineBins(rays, channels, Math.min(MOST_BINS, Math.max(FEWEST_BINS, BINS_PER_LAYER * most)));
  const lines = sightlines(rays, bins, channels);
  const [judges, guides] = [true, false].map((judging) => lines.filter(({ isJudge }) => isJudge === judging));
  const makeLayer = (from: number, to: number): { from: number; to: number; error: number; judged: number } => {
    const [error, judged] = [lines, judges].map((each) => (to - from > 1 ? errorOf(each, from, to) : 0));
    return { from, to, error, judged };
  };
  const layers = [makeLayer(0, bins.length - 1)];
  const errorLeft = (): number => {
    return Math.max(...(['error', 'judged'] as const).map((key) => layers.reduce((sum, layer) => sum + layer[key], 0)));
  };
  while (layers.length < most && errorLeft() > (layers.length < LAYERS.least ? NEGLIGIBLE : aim)) {
    const worst = layers.reduce((a, b) => (b.error > a.error ? b : a));
    const { from, to } = worst;
    // Only in the middle half: shaving a sliver off often seems best, and leads nowhere. Where the guides cannot tell, the middle is best.
    const tried = CUT_OFFSETS.map((offset) => {
      const at = from + Math.min(to - from - 1, Math.max(1, Math.round((0.5 + offset) * (to - from))));
      return { at, error: errorOf(guides, from, at) + errorOf(guides, at, to) + NEGLIGIBLE * Math.abs(offset) };
    });
    const { at } = tried.reduce((a, b) => (b.error < a.error ? b : a));
    layers.splice(layers.indexOf(worst), 1, makeLayer(from, at), makeLayer(at, to));
  }
  return { edges: [-Infinity, ...layers.slice(1).map(({ from }) => bins[from]), Infinity], error: errorLeft(), rays };
}

/** `asked` is the value of --layers. */
export function chooseLayers(
  particles: HeldParticles,
  frame: Frame,
  channels: readonly Channel[],
  asked?: number,
): Cuts {
  const most = asked ?? LAYERS.most;
  const aim = asked ? NEGLIGIBLE : AIM;
  const first = cut(new Rays(particles, frame, RAYS.few), channels, Math.min(most, RAYS.fewServe), aim);
  return most <= RAYS.fewServe || first.error <= aim
    ? first
    : cut(new Rays(particles, frame, RAYS.many), channels, most, aim);
}
