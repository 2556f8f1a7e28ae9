// The sentences on the particles, the view, the kernel and the method.
import type { KernelName } from '../../../threads/kernels.js';
import type { Vector } from '../../geometry/vector.js';
import { isExtreme } from '../../fields/statistic.js';
import type { AnyMap } from '../../maps/map.js';
import { FIRST_RELEASE } from '../../provenance/releases/index.js';
import { formatNumbers } from '../../scene/measures.js';
import type { CorotationRecord, StackRecord, ViewRecord } from '../../scene/provenance.js';
import { parseDegrees } from '../../units/option-kinds.js';
import type { Measure } from '../../units/parse.js';
import { cosmologyText, listed, measure, tuple, unitText, type Evidence } from './evidence.js';
import type { Bibliography, Key } from './references.js';

const FORMATS = new Map(
  Object.entries({
    'gadget-1': 'GADGET binary format 1',
    'gadget-2': 'GADGET binary format 2',
    'gadget-hdf5': 'GADGET-style HDF5',
    'gear-hdf5': 'GEAR, HDF5',
    'swift-hdf5': 'SWIFT, HDF5',
    'magneticum-hdf5': 'Magneticum, HDF5',
    'eagle-hdf5': 'EAGLE, HDF5',
    'arepo-hdf5': 'AREPO, HDF5',
    'gizmo-hdf5': 'GIZMO, HDF5',
    phantom: 'a Phantom dump',
    'phantom-hdf5': 'Phantom, HDF5',
    tipsy: 'Tipsy',
    text: 'a text table',
  }),
);

const TYPES = new Map(Object.entries({ dm: 'dark-matter', stars: 'star', bh: 'black-hole', sinks: 'sink' }));

const KERNELS: Readonly<Record<KernelName, readonly [string, ...Key[]]>> = {
  cubic: ['cubic spline', 'monaghan1985'],
  quartic: ['quartic spline', 'price2012'],
  quintic: ['quintic spline', 'price2012'],
  wendland2: ['Wendland C2', 'wendland1995', 'dehnen2012'],
  wendland4: ['Wendland C4', 'wendland1995', 'dehnen2012'],
  wendland6: ['Wendland C6', 'wendland1995', 'dehnen2012'],
};

const CENTRES = new Map(
  Object.entries({
    com: 'the centre of mass',
    shrink: 'the centre of a shrinking sphere',
    densest: 'the densest particle',
    potential: 'the particle of lowest potential',
  }),
);

/** What each kind of result is called, and what its pixels hold. `lone` is a lone particle's error in per cent. */
const KINDS = {
  projection: { name: 'projection', holds: 'Each pixel holds the mean over its area of the line-of-sight integral of' },
  slice: {
    name: 'slice',
    holds: 'Each pixel holds the mean over its area, in the plane through the centre, of',
    lone: 3,
  },
  cube: { name: 'cube', holds: 'Each cell holds the mean over its volume of', lone: 3 },
  ppv: {
    name: 'position–position–velocity cube',
    holds: 'Each pixel holds, by velocity, the mean over its area of the line-of-sight integral of',
  },
  sky: { name: 'all-sky map', holds: 'Each pixel holds the mean over its solid angle of the radial integral of' },
} as const;

type Kind = keyof typeof KINDS;

const KIND_OF_COMMAND = new Map<string, Kind>([
  ['map', 'projection'],
  ...(['slice', 'cube', 'ppv', 'sky'] as const).map((kind) => [kind, kind] as const),
]);

const OTHER_RESULTS = new Map(
  Object.entries({
    profile: 'a radial profile',
    phase: 'a phase diagram',
    scatter: 'a scatter plot of the particles',
    series: 'a time series',
    mesh: 'a mesh',
    disc: 'an analysis of a disc',
    galaxy: 'an analysis of a galaxy',
    plot: 'a plot of a table',
    extract: 'a cut-out',
    totals: 'a table of the totals of haloes',
  }),
);

function kindOf({ maps: [map], recorded, provenance }: Evidence): Kind | undefined {
  if (provenance.isosurface) return 'cube';
  if (recorded?.command === 'ppv' || (map?.kind === 'cube' && map.axes[2].spectral)) return 'ppv';
  return map?.kind ?? KIND_OF_COMMAND.get(recorded?.command ?? '');
}

function quantityText({ quantity: name, statistic, weight, unit }: AnyMap): string {
  const quantity = statistic ? name.replace(/:\w+$/, '') : name;
  const extreme = isExtreme(statistic) && `the ${statistic}imum over the particles whose kernels reach a pixel`;
  const details = [
    weight ? `the ${statistic ?? 'mean'} weighted by ${weight}` : extreme,
    unit && unit !== 'unknown' && `in ${unitText(unit)}`,
  ];
  return details.some(Boolean) ? `${quantity} (${details.filter(Boolean).join(', ')})` : quantity;
}

function resultText(evidence: Evidence): string {
  const { maps, quantities, options, recorded, provenance } = evidence;
  const { isosurface, region } = provenance;
  if (region) return `a mesh of the region ${region}`;
  if (isosurface) {
    const levels = listed(isosurface.levels.map((level) => formatNumbers(level)));
    return `an isosurface of ${isosurface.quantity} at ${`${levels} ${isosurface.unit}`.trimEnd()}, from a cube`;
  }
  const kind = kindOf(evidence);
  const usual = options.stokes ? 'synchrotron' : 'density';
  const things = maps.length > 0 ? maps.map(quantityText) : quantities.length > 0 || !kind ? quantities : [usual];
  const statistics =
    maps.length === 0 && options.statistic ? ` (${listed([options.statistic].flat().map(String))})` : '';
  const weighted =
    maps.length === 0 && options.weight && options.weight !== 'none' ? `, weighted by ${options.weight}` : '';
  const of = things.length > 0 ? ` of ${listed(things)}${statistics}${weighted}` : '';
  if (!kind) return `${OTHER_RESULTS.get(recorded?.command ?? '') ?? 'an analysis'}${of}`;
  const { name } = KINDS[kind];
  const made = things.length > 1 ? `${name}s${of}` : `${kind === 'sky' ? 'an' : 'a'} ${name}${of}`;
  return options.spectrum ? `the spectrum of ${made}` : options.channelMaps ? `channel maps of ${made}` : made;
}

export function dataSentences(evidence: Evidence): string[] {
  const { software, origin, particles, cosmology, time, select, part } = evidence.provenance;
  const snapshots = evidence.recorded?.inputs.map(({ files }) => files[0].name) ?? [];
  const opening = `We used ${software} to make ${resultText(evidence)}.`;
  const types = listed(origin?.type.split('+').map((type) => TYPES.get(type) ?? type) ?? []);
  const count = particles === undefined || snapshots.length > 1 ? '' : particles.toLocaleString('en-US');
  const which = ['the', count, types, 'particles'].filter(Boolean).join(' ');
  const format = origin ? ` (${FORMATS.get(origin.format) ?? origin.format})` : '';
  const epoch = cosmology
    ? ` at redshift ${formatNumbers(Number((1 / cosmology.scaleFactor - 1).toFixed(6)))}`
    : time && ` at time ${measure(time.value, time.unit)}`;
  const source =
    snapshots.length > 1
      ? ` of ${snapshots.length} snapshots${format}, from ${snapshots[0]} to ${snapshots.at(-1)}`
      : origin && ` of the snapshot ${origin.files[0]}${format}${epoch ?? ''}`;
  const universe = cosmology && cosmologyText(cosmology);
  return [
    opening,
    (source ?? count) && `The data are ${which}${source ?? ''}${universe ? `, in a cosmology with ${universe}` : ''}.`,
    origin?.changes?.length && `A script changed the particles first (${origin.changes.join(', ')}).`,
    select && `Only particles that meet the condition "${select}" were taken.`,
    part && `This is only part ${part.index} of ${part.count} of the particles.`,
  ].filter((sentence): sentence is string => Boolean(sentence));
}

function direction(vector: Vector): string {
  const axis = vector.findIndex((component) => Math.abs(component) === 1);
  return axis < 0 ? tuple(vector, 4) : `${vector[axis] < 0 ? '−' : '+'}${'xyz'[axis]}`;
}

function centreText({ center, unit }: ViewRecord, { options, provenance }: Evidence): string {
  const word = String(options.center).trim().toLowerCase();
  const sinks = provenance.frame?.sinks?.map(String);
  const name = sinks
    ? `${sinks.length > 1 ? 'the barycentre of sinks' : 'sink'} ${listed(sinks)}`
    : (CENTRES.get(word) ??
      (word.startsWith('id:') && `the particle with ID ${word.slice(3).trim().replace('@', ' among the ')}`));
  return `${name ? `${name}, at ` : ''}${tuple(center)} ${unitText(unit)}`;
}

function poseText({ faceOn, edgeOn, inclination, positionAngle }: Evidence['options']): string {
  const angle = (name: string, given: unknown): string[] =>
    given === undefined ? [] : [`${name} of ${formatNumbers(parseDegrees(given as Measure, name))}°`];
  const angles = [...angle('an inclination', inclination), ...angle('a position angle', positionAngle)];
  if (angles.length > 0) return `at ${listed(angles)}, `;
  return faceOn ? 'face-on ' : edgeOn ? 'edge-on ' : '';
}

function corotationSentence({ sinks, angularVelocity: omega }: CorotationRecord): string {
  const pair = sinks ? ` with the line from sink ${sinks[0]} to sink ${sinks[1]}, which is its x axis,` : '';
  const speed = omega ? ` at ${measure(Math.hypot(...omega.value), omega.unit)} (in radians)` : '';
  return `Positions and velocities are in a frame that turns${pair}${speed} about the centre.`;
}

function gridSentence({ maps: [map] }: Evidence, bibliography: Bibliography): string | undefined {
  if (!map) return undefined;
  if (map.kind === 'sky')
    return `The map has HEALPix pixels ${bibliography.bracketed('gorski2005')} with Nside = ${map.nside}.`;
  const spatial = map.axes.filter(({ spectral }) => !spectral);
  const sides = `${spatial.map(({ min, max }) => formatNumbers(max - min)).join(' × ')} ${unitText(spatial[0].unit)}`;
  const isProper = map.provenance.cosmology && !map.provenance.stack?.scaleBy && !spatial[0].unit.startsWith('code_');
  const proper = isProper ? ' (proper)' : '';
  const cells = `${spatial.map(({ pixels }) => pixels).join(' × ')} ${spatial.length > 2 ? 'cells' : 'pixels'}`;
  const spectrum = map.axes.find(({ spectral }) => spectral);
  const channels =
    spectrum &&
    `, with ${spectrum.pixels} channels from ${formatNumbers(spectrum.min)} to ${measure(spectrum.max, spectrum.unit)}`;
  return `The frame spans ${sides.trimEnd()}${proper} in ${cells}${channels ?? ''}.`;
}

function stackSentence(
  { statistic, count, halos, kind = 'halo', scaleBy }: StackRecord,
  { options }: Evidence,
): string {
  const different = new Set(halos).size || count;
  const views = options.randomViews === undefined ? '' : `, each seen from ${options.randomViews} random directions`;
  const scale = scaleBy ? `with lengths in units of each one's ${scaleBy}` : 'in proper lengths';
  const scatter = statistic === 'mean' ? 'the sample standard deviation' : 'the 16th and 84th percentiles';
  return (
    `The result is the ${statistic} over ${different} ${kind}es${views}, about their centres and ${scale}. ` +
    `Blank values were left out, and the scatter is given by ${scatter}.`
  );
}

export function viewSentences(evidence: Evidence, bibliography: Bibliography): (string | false | undefined)[] {
  const { provenance, options, maps, recorded } = evidence;
  const { view, frame } = provenance;
  const kind = kindOf(evidence);
  if (provenance.stack) return [stackSentence(provenance.stack, evidence), gridSentence(evidence, bibliography)];
  if (!view || Number(recorded?.inputs.length) > 1) return [];
  const centre = centreText(view, evidence);
  const pose = poseText(options);
  const [least = 0, most] = view.radius ?? [];
  const shell =
    most === undefined
      ? `beyond ${measure(least, view.unit)}`
      : `from ${formatNumbers(least)} to ${measure(most, view.unit)}`;
  const pixels =
    maps.length === 0 && kind === 'sky' ? ` The map has HEALPix pixels ${bibliography.bracketed('gorski2005')}.` : '';
  const { velocity, centralMass, corotation } = frame ?? {};
  return [
    kind === 'sky'
      ? `The observer is at ${centre}, with the north pole along ${direction(view.normal)}, and sees ${least > 0 || most ? `distances ${shell}` : 'all distances'}.${pixels}`
      : kind
        ? `The view is centred on ${centre}, and seen ${pose}from ${direction(view.normal)} with ${direction(view.up)} up.`
        : (recorded?.command !== 'phase' || options.center !== undefined) && `The centre is ${centre}.`,
    gridSentence(evidence, bibliography),
    view.cameraDistance !== undefined &&
      `It is in perspective, from a camera ${measure(view.cameraDistance, view.unit)} from the centre, in whose plane its lengths hold.`,
    view.depth !== undefined &&
      `It takes the particles whose centres lie in a slab ${measure(view.depth, view.unit)} deep.`,
    view.periodic && 'The box was treated as periodic.',
    velocity && `Velocities are relative to ${tuple(velocity.value, 4)} ${unitText(velocity.unit)}.`,
    corotation && corotationSentence(corotation),
    centralMass &&
      options.centralMass !== undefined &&
      `The central mass is ${measure(centralMass.value, centralMass.unit)}.`,
  ];
}

/** The figures are those of docs/maps.md and docs/sky.md. */
function accuracyText(kind: Kind, kernel: KernelName, exact: boolean): string {
  const method = exact
    ? 'Kernels were integrated over each pixel'
    : 'Large kernels were drawn on a pyramid of coarser grids';
  if (kind === 'sky') return `${method}; the L1 error of a lone particle is at most ${exact ? 0.05 : 0.3}%.`;
  const row = KINDS[kind];
  const lone = exact ? 0.2 : 'lone' in row ? row.lone : kernel === 'wendland2' ? 2.1 : 1.4;
  const mass = kind === 'slice' ? '' : 'conserves the mass of particles within the frame to 10⁻⁶ and ';
  return `${method}, which ${mass}reproduces a lone particle to ${lone}% of its peak.`;
}

const IN_PERSPECTIVE =
  'Each kernel was drawn as a circle of its apparent area, by the share of it in front of the camera.';

const REFINED = 'At sharp edges, the kernels whose rims decide a mean were integrated over each pixel.';

function isRefined({ provenance, options }: Evidence): boolean {
  return options.refine !== false && provenance.software !== `sphmap ${FIRST_RELEASE}`;
}

/** A figure has no maps to ask, but its recipe names the statistics. */
function hasOnlyExtremes({ maps, quantities, options }: Evidence): boolean {
  if (maps.length > 0) return maps.every(({ statistic }) => isExtreme(statistic));
  const common = [options.statistic ?? 'mean'].flat();
  const statistics = (quantities.length > 0 ? quantities : ['']).flatMap((name) => /:(\w+)$/.exec(name)?.[1] ?? common);
  return statistics.every((statistic) => statistic === 'max' || statistic === 'min');
}

function holdsText(kind: Kind, { options, assumptions }: Evidence): string {
  if (options.surface) return 'Each pixel holds the mean along the line of sight, weighted by e^−τ dτ, of';
  if (!assumptions.some(({ message }) => /^Absorption .*is followed/.test(message))) return KINDS[kind].holds;
  return 'Each pixel holds the mean over its area of the light that escapes from';
}

export function methodSentences(evidence: Evidence, bibliography: Bibliography): string[] {
  const { kernel, exact = false } = evidence.provenance;
  const kind = kindOf(evidence);
  const isEstimated = evidence.assumptions.some(
    ({ topic, message }) => topic === 'density' && message.includes('kernel'),
  );
  const hasMaps = ['disc', 'galaxy'].includes(evidence.recorded?.command ?? '');
  if (!kernel || !Object.hasOwn(KERNELS, kernel) || !(kind || isEstimated || hasMaps)) return [];
  const [name, ...keys] = KERNELS[kernel];
  const named = `the ${name} kernel ${bibliography.bracketed(...keys)}`;
  if (!kind) return [`${hasMaps ? 'Any maps' : 'Densities'} rest on ${named}.`];
  if (hasOnlyExtremes(evidence)) return [`Particles reach as far as the support of ${named}.`];
  const means = evidence.maps.some(({ weight }) => weight) ? ' A weighted mean is the ratio of two such values.' : '';
  const inPerspective = evidence.provenance.view?.cameraDistance !== undefined;
  return [
    `${holdsText(kind, evidence)} the SPH interpolant, with ${named}.${means}`,
    inPerspective ? IN_PERSPECTIVE : accuracyText(kind, kernel, exact),
    ...(means && kind !== 'sky' && !exact && isRefined(evidence) ? [REFINED] : []),
  ];
}
