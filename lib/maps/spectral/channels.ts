// The channels of a velocity cube as maps of their own.
import { UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import type { AnyMap, GridMap } from '../map.js';
import { isVelocityCube } from './moments.js';
import { CHANNEL_MAPS, type ChannelMapOptions } from './options.js';

/** The maps leave out at most this share of the emission at either end of the line. */
const WING = 0.005;

/** The sum of `weigh` over the pixels of each channel. Blank pixels do not count. */
export function channelSums({ values, axes }: GridMap, weigh = (value: number) => value): Float64Array {
  const pixels = axes[0].pixels * axes[1].pixels;
  return Float64Array.from({ length: axes[2].pixels }, (_, channel) => {
    let sum = 0;
    for (let i = channel * pixels; i < (channel + 1) * pixels; i++) sum += weigh(values[i]) || 0;
    return sum;
  });
}

/** The first channel of the line, and the one after its last. */
function channelsOfLine(cube: GridMap): [first: number, end: number] {
  let total = 0;
  const upTo = channelSums(cube, Math.abs).map((sum) => (total += sum));
  if (!(total > 0 && total < Infinity)) return [0, upTo.length];
  return [upTo.findIndex((sum) => sum > WING * total), upTo.findIndex((sum) => sum >= (1 - WING) * total) + 1];
}

function meanOfChannels(cube: GridMap, first: number, end: number): GridMap {
  const { quantity, unit, weight, signed, provenance } = cube;
  const [x, y, axis] = cube.axes;
  const count = end - first;
  const values = new Float64Array(x.pixels * y.pixels);
  for (let at = first * values.length; at < end * values.length;) {
    for (let i = 0; i < values.length; i++) values[i] += cube.values[at++] / count;
  }
  const step = (axis.max - axis.min) / axis.pixels;
  const channel = { velocity: axis.min + (step * (first + end)) / 2, width: step * count, unit: axis.unit };
  const { observation } = provenance;
  const noise = observation?.noise && { ...observation.noise, rms: observation.noise.rms / Math.sqrt(count) };
  // The luminosity is that of the whole line.
  const observed = observation && { observation: { ...observation, noise, luminosity: undefined } };
  const own = { ...provenance, ...observed, channel };
  return { kind: 'projection', axes: [x, y], values, unit, quantity, weight, signed, provenance: own };
}

/**
 * At most `count` maps across the line, each the mean of as few neighbouring channels as that takes. Each has its velocity
 * in `provenance.channel`.
 */
export function channelMaps(cube: GridMap, options: ChannelMapOptions = {}): GridMap[] {
  const { count } = parseOptions(CHANNEL_MAPS, options);
  if (!isVelocityCube(cube))
    throw new UsageError('Channel maps need a velocity cube, as ppv makes or readMap reads it.');
  const channels = cube.axes[2].pixels;
  const [first, end] = channelsOfLine(cube);
  const each = Math.ceil((end - first) / count);
  const start = Math.max(0, Math.min(Math.round((first + end - each * count) / 2), channels - each * count));
  return Array.from({ length: Math.min(count, Math.ceil(channels / each)) }, (_, i) =>
    meanOfChannels(cube, start + i * each, Math.min(channels, start + (i + 1) * each)),
  );
}

/** The cubes among the maps of one file or job, which may also hold their moments. `flag` is what needs them. */
export function velocityCubesAmong(maps: readonly AnyMap[], flag: string): GridMap[] {
  const cubes = maps.filter((map): map is GridMap => isVelocityCube(map));
  if (cubes.length > 0) return cubes;
  throw new UsageError(`${flag} needs a velocity cube, but "${maps[0].quantity}" is none. "sphmap ppv" makes one.`);
}

/** What a figure shows: with a count the channels of the cubes, and else the maps themselves. */
export function withChannelMaps(maps: readonly AnyMap[], count: number | undefined): readonly AnyMap[] {
  if (count === undefined) return maps;
  return velocityCubesAmong(maps, '--channel-maps').flatMap((cube) => channelMaps(cube, { count }));
}
