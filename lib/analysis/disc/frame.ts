// Where a disc is, how it lies and how far it reaches: as given, or as its particles and sinks suggest.
import { declarePortable } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import { toTwoDigits } from '../../core/numbers.js';
import { bindField } from '../../fields/bind.js';
import { FILE_AXES, inAxes } from '../../geometry/vector.js';
import { corotationRecord } from '../../scene/corotation.js';
import { formatNumbers, shownLength } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { NO_VIEW_RULES, orient } from '../../scene/orientation.js';
import { draftScene, type Scene } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption } from '../../particles/source.js';
import type { Rows } from '../../passes/reading.js';
import type { DiscChoices } from './choices.js';
import { readSinks } from './sinks.js';
import type { Species } from './species.js';

/** A companion with this share of the heaviest sink's mass is a star, and not a planet. */
const STELLAR_SHARE = 0.01;
/** The disc surrounds a companion if no more than this share of it is nearer to the heaviest sink. */
const SHARE_INSIDE = 0.05;
const MOST_CENTRAL_SINKS = 4;
/** The disc is a companion's if its half-mass radius about that is below this share of the one about the heaviest. */
const HOST_NEARNESS = 0.5;
/** The default ranges leave this share of the mass beyond each end, before they are rounded outwards. */
const SHARE_LEFT_OUT = 1e-3;
const OUTER_MARGIN = 1.1;

const STEPS_PER_OCTAVE = 32;
const OCTAVES = 400;

/** The size of a length within which a share of the mass lies, to 2%. */
type Quantiles = (share: number) => number;

const STEPS = STEPS_PER_OCTAVE * OCTAVES + 1;

/** A histogram of the mass for each column after the first. The last sum is NaN if a value is not finite. */
function addToHistograms(sums: Float64Array, { count, columns: [mass, ...lengths] }: Rows): void {
  lengths.forEach((values, n) => {
    for (let i = 0; i < count; i++) {
      const step = Math.floor(STEPS_PER_OCTAVE * (Math.log2(Math.abs(values[i])) + OCTAVES / 2));
      sums[STEPS * n + Math.max(0, Math.min(STEPS - 1, step))] += mass[i];
      sums[sums.length - 1] += 0 * values[i] * mass[i];
    }
  });
}

async function quantilesOf({ source, context, sample }: Scene, lengths: readonly string[]): Promise<Quantiles[]> {
  const readings = [sample.mass, ...lengths.map((name) => bindField(source, name, context))];
  const sums = await sample.sum('finding the disc', readings, STEPS * lengths.length + 1, addToHistograms);
  if (sums.at(-1) !== 0) await sample.refuseNotFinite(readings);
  return lengths.map((_, n) => {
    const histogram = sums.subarray(STEPS * n, STEPS * (n + 1));
    let sum = 0;
    const within = histogram.map((mass) => (sum += mass));
    if (!(sum > 0))
      throw new InputError(`There is no mass in ${describeSource(source)} to make a disc of. Check --select.`);
    return (share) => {
      const step = within.findIndex((mass) => mass >= share * sum);
      return step === 0 ? 0 : 2 ** ((step + 0.5) / STEPS_PER_OCTAVE - OCTAVES / 2);
    };
  });
}

function roundLength(value: number, direction: (x: number) => number): number {
  return value > 0 ? toTwoDigits(value, direction) : 0;
}

export function withSpeciesSelection({ select }: Species, options: SceneOptions): SceneOptions {
  if (select === undefined) return options;
  return { ...options, select: options.select === undefined ? select : `(${options.select}) and ${select}` };
}

/** The heaviest sink, with any stars that the disc surrounds too; or a lighter star, if the disc is its own. */
async function centralSinks(lead: Species, options: SceneOptions): Promise<[number[], reason: string] | undefined> {
  const [heaviest, ...others] = (await readSinks(lead.source)).toSorted((a, b) => b.mass - a.mass);
  if (!heaviest) return undefined;
  const alone: [number[], string] = [[heaviest.number], 'the heaviest sink'];
  const stars = others.filter(({ mass }) => mass >= STELLAR_SHARE * heaviest.mass);
  if (stars.length === 0) return alone;
  const radiusAbout = async (number: number): Promise<Quantiles> => {
    const draft = draftScene(
      lead.source,
      withSpeciesSelection(lead, { ...options, center: `sink:${number}`, faceOn: false }),
    );
    return (await quantilesOf(await draft.settle([], Infinity, { supports: false }), ['r']))[0];
  };
  const radius = await radiusAbout(heaviest.number);
  const inside = stars.filter(({ position }) => {
    return Math.hypot(...position.map((x, i) => x - heaviest.position[i])) < radius(SHARE_INSIDE);
  });
  for (const { number } of stars.slice(0, MOST_CENTRAL_SINKS)) {
    const halfMassRadius = (await radiusAbout(number))(0.5);
    if (halfMassRadius < HOST_NEARNESS * radius(0.5)) return [[number], 'the star that most of the disc lies about'];
  }
  if (inside.length === 0 || inside.length >= MOST_CENTRAL_SINKS) return alone;
  const numbers = [heaviest, ...inside].map(({ number }) => number).sort((a, b) => a - b);
  return [numbers, 'the barycentre of the stars within the disc'];
}

export interface DiscFrame {
  /** That of the first species. */
  readonly scene: Scene;
  /** Gives any other particles the same centre, velocity and axes. */
  readonly options: SceneOptions;
  /** In stored units. */
  readonly radius: readonly [number, number];
  readonly zlim?: readonly [number, number];
  /** What the defaults came to, as options that other snapshots of the run can share. */
  readonly settled: { center?: string; radius?: string; zlim?: string };
  readonly notes: readonly Assumption[];
}

async function chooseCenter(
  lead: Species,
  given: SceneOptions,
): Promise<[SceneOptions, string | undefined, Assumption[]]> {
  const [sinks, reason] = (given.center === undefined ? await centralSinks(lead, given) : undefined) ?? [];
  if (sinks) {
    const center = `sink:${sinks.join('+')}`;
    const message = `The centre is ${center}, ${reason}. Set it with --center.`;
    return [{ ...given, center }, center, [{ topic: 'center', message }]];
  }
  const isSink = /^\s*sink:/i.test(String(given.center));
  if (isSink || given.bulkVelocity !== undefined || !lead.source.columns.has('velocity')) return [given, undefined, []];
  const { kind, number, velocity } = given.haloFrame?.halo ?? {};
  if (velocity) {
    const message = `Velocities are relative to ${kind}:${number}. --bulk-velocity com takes the disc's own motion instead.`;
    return [given, undefined, [{ topic: 'bulk-velocity', message }]];
  }
  const message = `Velocities are relative to the mean motion of the ${lead.name}. Set another with --bulk-velocity.`;
  return [{ ...given, bulkVelocity: 'com' }, undefined, [{ topic: 'bulk-velocity', message }]];
}

async function findRanges(scene: Scene, choices: DiscChoices): Promise<Omit<DiscFrame, 'scene' | 'options'>> {
  let { radius, zlim } = choices;
  const [settled, notes]: [DiscFrame['settled'], Assumption[]] = [{}, []];
  const halfBox = Math.min(...scene.context.periods.filter(Boolean)) / 2;
  if (radius && radius[1] > halfBox) {
    warn(choices.scene, '--radius reaches beyond half the periodic box, where maps repeat and rings are incomplete.');
  }
  if (radius && (zlim || !choices.edgeOnMaps)) return { radius, zlim, settled, notes };
  const [cylindrical, spherical, height] = await quantilesOf(scene, ['R', 'r', 'height']);
  const { unit, perStored } = shownLength(scene.source, choices.codeUnits);
  const said = (range: readonly number[], what: string, flag: 'radius' | 'zlim'): void => {
    const [low, high] = range.map((end) => formatNumbers(end * perStored, 3));
    notes.push({ topic: flag, message: `The ${what} run from ${low} to ${high} ${unit}. Set them with --${flag}.` });
    settled[flag] = range.join();
  };
  if (!radius) {
    const outer = Math.min(halfBox, roundLength(OUTER_MARGIN * spherical(1 - SHARE_LEFT_OUT), Math.ceil));
    if (outer === 0) throw new InputError('All the mass lies at the centre, so the disc has no size. Give --radius.');
    const inner = Math.min(outer / 2, roundLength(cylindrical(SHARE_LEFT_OUT) / OUTER_MARGIN, Math.floor));
    radius = [inner || (choices.spacing === 'log' ? outer / 1000 : 0), outer];
    said(radius, 'radii', 'radius');
  }
  if (!zlim && choices.edgeOnMaps) {
    const reach = roundLength(OUTER_MARGIN * height(1 - SHARE_LEFT_OUT), Math.ceil) || radius[1] / 10;
    zlim = [-reach, reach];
    said(zlim, 'heights', 'zlim');
  }
  return { radius, zlim, settled, notes };
}

export async function findDiscFrame(lead: Species, choices: DiscChoices): Promise<DiscFrame> {
  const [given, center, notes] = await chooseCenter(lead, choices.scene);
  // With --axis x the pole of R and height would stay along the file's z.
  const upright = given.faceOn ? given : { ...given, pole: orient(given, FILE_AXES[2]).basis[2] };
  const draft = draftScene(lead.source, withSpeciesSelection(lead, upright));
  const scene = await draft.settle([], choices.radius?.[1] ?? Infinity, { supports: false });
  const { context, basis, sinks, corotation } = scene;
  const options: SceneOptions = {
    ...given,
    ...NO_VIEW_RULES,
    corotation: corotation && corotationRecord(scene.source, corotation),
    normal: inAxes(basis[2], context.axes),
    up: inAxes(basis[1], context.axes),
    center: sinks ? given.center : context.center,
    bulkVelocity: given.bulkVelocity === undefined ? undefined : context.bulkVelocity,
  };
  const ranges = await findRanges(scene, choices);
  if (given.center === undefined) {
    const { unit, perStored } = shownLength(scene.source, choices.codeUnits);
    const place = formatNumbers(context.center.map((x) => x * perStored));
    notes.unshift({
      topic: 'center',
      message: `There is no sink, so the centre is ${place} ${unit}. Set it with --center.`,
    });
  }
  const settled = { ...(center && { center }), ...ranges.settled };
  return { ...ranges, scene, options, settled, notes: [...notes, ...ranges.notes] };
}

declarePortable('lib/analysis/disc/frame', { addToHistograms });
