// The whole analysis of a disc: its frame, and then the maps and profiles of each species.
import { InputError, UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { bindField } from '../../fields/bind.js';
import { ORIGIN, plus } from '../../geometry/vector.js';
import type { Plane } from '../../maps/map.js';
import { formatNumbers, shownLength } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { makeProvenance } from '../../maps/provenance.js';
import { draftScene, type SceneDraft } from '../../scene/scene.js';
import { warn, filterWarnings, unusedFlag } from '../../core/warnings.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { Interpolator } from '../interpolation/interpolate.js';
import { membersByType, resolveHalo } from '../halo-frame.js';
import { makeGrids, type DiscGrids } from './axes.js';
import { resolveDiscOptions, type DiscChoices } from './choices.js';
import type { Disc, DiscSpecies } from './disc.js';
import { planSpeciesFields, type SpeciesFields } from './fields.js';
import { findDiscFrame, withSpeciesSelection, type DiscFrame } from './frame.js';
import { SpeciesMaps } from './maps.js';
import { DISC, type DiscOptions } from './options.js';
import { makeProfiles } from './profiles.js';
import { isPartial, type Ring } from './rings.js';
import { measureSinks } from './sinks.js';
import { listSpecies, type Species } from './species.js';

/** Beyond this many degrees from the line of sight, maps are foreshortened by more than 3%. */
const MOST_LEAN = 15;

const SECTOR_NOTE: Assumption = {
  topic: 'sector',
  message:
    'The maps and profiles are those of the sector, and the masses of the species those of the whole disc. A sector has ' +
    'no Fourier modes, and its eccentricity includes any support by pressure, which cancels only round a whole ring. ' +
    'Leave out --phi for whole rings.',
};

interface DiscPlan {
  readonly species: readonly Species[];
  readonly choices: DiscChoices;
  readonly frame: DiscFrame;
}

async function findSpecies(input: Snapshot | Source, options: DiscOptions): Promise<Species[]> {
  if (typeof (input as Snapshot)?.type === 'function') return listSpecies(input as Snapshot, options);
  if (typeof (input as Source)?.chunks !== 'function') {
    throw new UsageError('Expected an open snapshot or particles, as in await openSnapshot(path).');
  }
  if (options.type !== undefined)
    throw new UsageError('The option type chooses among the species of a whole snapshot.');
  const source = input as Source;
  return [{ name: source.origin?.type.replaceAll('+', '_') ?? 'gas', source }];
}

/** Checks the options, and settles the centre, the axis and the ranges. */
export async function planDisc(input: Snapshot | Source, given: DiscOptions): Promise<DiscPlan> {
  const parsed = parseOptions(DISC, given);
  const whole = await findSpecies(input, parsed);
  const options = await resolveHalo(whole[0].source, parsed);
  const own = await membersByType(new Map(whole.map(({ name, source }) => [name, source])), options);
  const species = whole.flatMap((each) =>
    own.has(each.name) ? { ...each, source: own.get(each.name) as Source } : [],
  );
  const massless = species.find(({ source }) => !source.columns.has('mass'));
  if (massless) throw new InputError(`A disc needs masses, and ${describeSource(massless.source)} has none.`);
  // One pass cannot tell whether a flag is unused.
  const onWarning = filterWarnings(options, ({ code }) => code === 'unused-flag');
  const choices = resolveDiscOptions(species[0].source, { ...options, onWarning });
  return { species, choices, frame: await findDiscFrame(species[0], choices) };
}

function ringNotes(name: string, rings: readonly Ring[], isLead: boolean, options: SceneOptions): Assumption[] {
  const notes: Assumption[] = [];
  if (rings.every(({ count }) => count === 0)) {
    warn(options, `No particle of the ${name} lies within --radius. Check it, its unit, --center and --select.`);
  }
  if (rings.some(({ byShape }) => byShape)) {
    const message =
      'Rings without velocities, or without orderly rotation, take their plane from their shape, which cannot tell ' +
      'a tilt from 180° less that. No flag changes this.';
    notes.push({ topic: 'ring-planes', message });
  }
  const [x, y, z] = rings.reduce(
    (sum, { pole, mass }) => (Number.isNaN(pole[0]) ? sum : plus(sum, pole, mass)),
    ORIGIN,
  );
  const lean = (Math.atan2(Math.hypot(x, y), Math.abs(z)) * 180) / Math.PI;
  if (isLead && lean > MOST_LEAN) {
    const message = `The ${name} leans by ${formatNumbers(lean, 2)}° from z, along which it is seen. --face-on or --normal turns it.`;
    notes.push({ topic: 'lean', message });
  }
  if (isLead && z < 0) {
    const message =
      `The ${name} turns clockwise as seen, so v_phi is negative and keplerian_deviation is not the departure from ` +
      'its own rotation. --face-on or --normal shows the other side.';
    notes.push({ topic: 'clockwise', message });
  }
  return notes;
}

interface Member {
  readonly species: Species;
  readonly options: SceneOptions;
  readonly draft: SceneDraft;
  readonly fields: SpeciesFields;
}

async function analyseSpecies(
  { species, options, draft, fields }: Member,
  { choices, frame, species: [lead] }: DiscPlan,
  grids: DiscGrids,
  surface: Plane | undefined,
): Promise<[DiscSpecies, Assumption[]]> {
  const needed = fields.rings.flatMap((name) => bindField(draft.source, name, draft.context).columns);
  const scene = await draft.settle(needed, Infinity, { supports: false });
  const bound = new Map(fields.rings.map((name) => [name, bindField(scene.source, name, scene.context)]));
  const request = { ...choices, bins: grids.rings, massRadius: choices.massRadius ?? frame.radius[1], fields: bound };
  const { rings, ...profiles } = await makeProfiles(scene, request);

  const ofScene = { ...options, codeUnits: undefined };
  const interpolator = new Interpolator(species.source, ofScene, choices.codeUnits);
  const mapper = new SpeciesMaps(interpolator, draft, fields, choices);
  const maps = choices.maps ? await mapper.faceOn(grids.polar, surface) : {};
  const edgeOn = grids.edgeOn ? await mapper.edgeOn(grids.edgeOn) : {};
  const notes = [
    ...scene.assumptions([bindField(scene.source, 'mass', scene.context), ...bound.values()]),
    ...mapper.assumptions,
    ...ringNotes(species.name, rings, species === lead, options),
  ];
  return [{ ...profiles, maps, edgeOn }, notes];
}

function recordParameters({ species, choices, frame }: DiscPlan): Disc['parameters'] {
  const { counts, spacing, smoothing, modes, spherical, weight, edgeOnMaps } = choices;
  const { center, select } = frame.options;
  return {
    type: species.map(({ name }) => name).join(),
    center: typeof center === 'string' ? center : frame.scene.context.center,
    radius: frame.radius,
    bins: [counts.radii, counts.azimuths, ...(edgeOnMaps ? [counts.heights] : [])],
    ...(choices.sector && { phi: choices.sector }),
    spacing,
    rings: counts.rings,
    geometry: spherical ? 'shells' : 'rings',
    modes,
    smoothing,
    kernel: frame.scene.source.simulation.kernel,
    massRadius: choices.massRadius ?? frame.radius[1],
    ...(frame.zlim && { zlim: frame.zlim, azimuths: counts.averaged }),
    ...(weight !== undefined && { weight }),
    ...(select !== undefined && { select }),
  };
}

function snapshotTime({ origin, simulation }: Source, { time }: Disc['provenance'], codeUnits: boolean): Disc['time'] {
  const asStored = !simulation.cosmology && origin?.time !== undefined && (codeUnits || !time);
  return asStored ? { value: origin.time, unit: Unit.code(DIMENSIONS.time).toString() } : time;
}

export async function analyseDisc(input: Snapshot | Source, options: DiscOptions = {}): Promise<Disc> {
  const plan = await planDisc(input, options);
  const { choices, frame } = plan;
  const { codeUnits } = choices;
  const grids = makeGrids(frame, choices);
  const drafted = plan.species.map((species) => {
    const own = withSpeciesSelection(species, frame.options);
    return { species, options: own, draft: draftScene(species.source, own) };
  });
  const { fields, notes: gaps } = planSpeciesFields(
    new Map(drafted.map(({ species, draft }) => [species.name, draft])),
    choices,
  );
  const [unused = [], ...others] = drafted.map(({ draft }) => draft.idleFlags());
  for (const flag of unused) if (others.every((flags) => flags.includes(flag))) warn(options, unusedFlag(flag));

  const species: Record<string, DiscSpecies> = {};
  const notes: Assumption[] = [];
  for (const member of drafted) {
    const { name } = member.species;
    const surface = species[plan.species[0].name]?.maps.midplane_height;
    const [made, said] = await analyseSpecies(
      { ...member, fields: fields.get(name) as SpeciesFields },
      plan,
      grids,
      surface,
    );
    species[name] = made;
    // The pole is the line of sight, which the provenance has.
    notes.push(...said.filter(({ topic }) => topic !== 'pole' && !frame.notes.some((note) => note.topic === topic)));
  }

  const { source } = frame.scene;
  const record = { select: options.select, codeUnits };
  const provenance = makeProvenance(frame.scene, { amount: [] }, record, { radius: frame.radius }, [
    ...frame.notes,
    ...(isPartial(choices.sector) ? [SECTOR_NOTE] : []),
    ...notes,
    ...gaps,
  ]);
  const time = snapshotTime(source, provenance, codeUnits);
  const { unit, perStored } = shownLength(source, codeUnits);
  return {
    kind: 'disc',
    axes: grids.axes,
    species,
    sinks: await measureSinks(frame.scene, codeUnits),
    ...(time && { time }),
    massRadius: { value: (choices.massRadius ?? frame.radius[1]) * perStored, unit: unit.toString() },
    parameters: recordParameters(plan),
    provenance,
  };
}
