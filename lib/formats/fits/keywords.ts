// What a header says about a map, for people and for other programs.
import type { AnyMap, Axis, GridMap, Plane, SkyMap } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { beyondLambdaCdm, omegaNeutrinoOf } from '../../units/background.js';
import { pixelCount, planesOf, shapeOf } from '../pixels.js';
import { fitsAxisUnit, fitsUnit } from '../unit-text.js';
import { real, type Card } from './cards.js';
import { beamCards, celestialCards, observationCards } from './observed.js';

function spectralCards({ restFrequencyHz }: NonNullable<Axis['spectral']>, { radiation }: Provenance): Card[] {
  // About the frequency at which a line arrives, the radio velocity is that of the source's frame.
  if (radiation?.kind === 'line' && radiation.redshift > 0) {
    return [
      ['SPECSYS', 'BARYCENT', 'frequencies are as observed'],
      ['RESTFRQ', real(radiation.frequencyHz), 'redshifted frequency at zero velocity, in Hz'],
    ];
  }
  return [
    ['SPECSYS', 'SOURCE', 'velocities are in the frame of the source'],
    ['RESTFRQ', real(restFrequencyHz), 'frequency of the line at zero velocity, in Hz'],
  ];
}

/** In the standard h is an hour, so the comment of each unit tells what it is here. */
function caveatOf({ provenance }: AnyMap): string | undefined {
  if (provenance.cosmology?.keepsHubble) return 'h: Hubble parameter, 1 where not shown';
  return provenance.assumptions?.some(({ topic }) => topic === 'hubble')
    ? 'for h = 1: the snapshot states no h'
    : undefined;
}

/** CUNIT takes the standard's own units, and factors of a and h that remain. Any other is named in AXUNIT alone. */
function axisCards(map: GridMap, index: number): Card[] {
  const { name, pixels, min, max, unit, spectral } = map.axes[index];
  const n = index + 1;
  const standard = fitsAxisUnit(unit, map.provenance.cosmology);
  return [
    spectral && standard
      ? [`CTYPE${n}`, 'VRAD', 'radio velocity, positive when receding']
      : [`CTYPE${n}`, name.toUpperCase().slice(0, 8), 'linear axis'],
    [`CUNIT${n}`, standard, spectral ? undefined : caveatOf(map)],
    [`AXUNIT${n}`, standard === undefined ? unit : undefined, 'unit of the axis, which FITS cannot spell'],
    [`CRPIX${n}`, real((pixels + 1) / 2), 'pixel at the centre of the frame'],
    [`CRVAL${n}`, real((min + max) / 2), 'coordinate at the centre of the frame'],
    [`CDELT${n}`, real((max - min) / pixels), 'size of a pixel'],
    ...(spectral && standard ? spectralCards(spectral, map.provenance) : []),
  ];
}

/** A map with a distance has celestial coordinates, and keeps its linear ones as the alternate system "A". */
function coordinateCards(map: GridMap): Card[] {
  const linear = map.axes.map((_, i) => axisCards(map, i));
  const celestial = celestialCards(map);
  if (celestial.length === 0) return linear.flat();
  const alternate = linear.flat().map(([keyword, ...rest]): Card => [`${keyword}A`, ...rest]);
  return [...celestial, ...linear.slice(2).flat(), ['WCSNAMEA', 'PROPER', 'lengths at the source'], ...alternate];
}

/** The size, unit and coordinates of one plane of a grid. */
export function imageCards(map: GridMap, plane: Plane): { shape: number[]; cards: Card[] } {
  const unit = fitsUnit(plane.unit, map.provenance.cosmology);
  return {
    shape: shapeOf(map),
    cards: [['BUNIT', unit, caveatOf(map) ?? 'unit of the values'], ...coordinateCards(map), ...beamCards(map)],
  };
}

/** The pixelisation of sky maps that share a table, and the units of its columns. */
export function healpixCards(maps: readonly SkyMap[]): Card[] {
  const units = maps.flatMap((map) => planesOf(map).map(({ unit }) => fitsUnit(unit, map.provenance.cosmology)));
  return [
    ...units.map((unit, i): Card => [`TUNIT${i + 1}`, unit && unit.length <= 68 ? unit : undefined, caveatOf(maps[0])]),
    ['PIXTYPE', 'HEALPIX'],
    ['ORDERING', maps[0].ordering.toUpperCase()],
    ['NSIDE', maps[0].nside],
    ['FIRSTPIX', 0],
    ['LASTPIX', pixelCount(shapeOf(maps[0])) - 1],
    ['INDXSCHM', 'IMPLICIT'],
    ['OBJECT', 'FULLSKY'],
    // HEALPix's own convention has the opposite sign of U.
    ['POLCCONV', maps.some(({ quantity }) => /_u$/.test(quantity)) ? 'IAU' : undefined],
  ];
}

/** What a plane holds. `column` counts from 1 in a table. */
export function quantityCards(map: AnyMap, plane: Plane, column?: number): Card[] {
  const [quantity, statistic, weight, unit] = column
    ? ['QUANT', 'STAT', 'WGHT', 'UNIT'].map((stem) => stem + column)
    : ['QUANTITY', 'STATIST', 'WEIGHT', 'UNIT'];
  return [
    [quantity, plane === map ? map.quantity : `weights of ${map.quantity}`, 'what was mapped'],
    [statistic, plane === map ? map.statistic : undefined, 'statistic of the particles that reach a pixel'],
    [weight, map.weight ?? 'none', 'field that weights the mean'],
    [unit, plane.unit, 'unit as sphmap spells it'],
  ];
}

function runCards({ software, origin, particles, time, cosmology, kernel, exact, select, part }: Provenance): Card[] {
  const { w0, wa, omegaRadiation, neutrinos } = beyondLambdaCdm(cosmology);
  return [
    ['CREATOR', software, 'program that made the map'],
    ['SNAPSHOT', origin?.files[0], 'first file of the snapshot'],
    ['SNAPFMT', origin?.format, 'format of the snapshot'],
    ['PARTTYPE', origin?.type, 'type of the particles'],
    ['NPART', particles, 'number of particles'],
    ['SIMTIME', real(time?.value), 'time of the run, or age of the universe'],
    ['SIMTUNIT', time && fitsUnit(time.unit, cosmology), 'unit of SIMTIME'],
    ['REDSHIFT', real(cosmology && 1 / cosmology.scaleFactor - 1)],
    ['HUBBLE', real(cosmology?.hubble), 'H0 / (100 km/s/Mpc)'],
    ['OMEGA_M', real(cosmology?.omegaMatter)],
    ['OMEGA_L', real(cosmology?.omegaLambda)],
    ['W0', real(w0), 'dark energy has w = W0 + WA (1 - a)'],
    ['WA', real(wa)],
    ['OMEGA_R', real(omegaRadiation), 'photons and massless neutrinos'],
    ['OMEGA_NU', real(omegaNeutrinoOf({ neutrinos }) || undefined), 'massive neutrinos, beside OMEGA_M'],
    ['KERNEL', kernel, 'SPH kernel'],
    ['EXACT', exact, 'every pixel was integrated directly'],
    ['PART', part?.index, 'this is only one share of the particles'],
    ['NPARTS', part?.count, 'shares that sphmap merge must add'],
    ['SELECT', select, 'condition on the particles'],
  ];
}

function importedCards({ imported = {} }: Provenance): Card[] {
  const { snapshot, center = [], depth, virialMass, virialRadius } = imported;
  return [
    ['SNAPNUM', snapshot, 'number of the snapshot'],
    ...center.map((x, i): Card => [`ORIGCEN${'XYZ'[i]}`, real(x), 'centre, as in the original file']),
    ['ORIGDEPT', real(depth), 'depth, as in the original file'],
    ['ORIGMVIR', real(virialMass), 'virial mass, as in the original file'],
    ['ORIGRVIR', real(virialRadius), 'virial radius, as in the original file'],
  ];
}

function stackCards({ stack }: Provenance): Card[] {
  return [
    ['STACK', stack?.part ?? stack?.statistic, 'statistic over the haloes'],
    ['NSTACK', stack?.count, 'maps or profiles in the stack'],
    ['SCALEBY', stack?.scaleBy, 'radius that lengths were divided by'],
  ];
}

function viewCards({ view, cosmology }: Provenance): Card[] {
  if (!view) return [];
  const vectors = [
    ['CENTER', view.center, 'centre of the view'],
    ['RIGHT', view.right, 'direction of the first axis'],
    ['UP', view.up, 'direction of the second axis'],
    ['NORMAL', view.normal, 'towards the observer, or north pole'],
  ] as const;
  return [
    ...vectors.flatMap(([stem, vector, comment]) =>
      vector.map((x, i): Card => [`${stem}_${'XYZ'[i]}`, real(x), comment]),
    ),
    ['CAMERA', real(view.cameraDistance), 'perspective: distance from the centre'],
    ['DEPTH', real(view.depth), 'thickness of the slab'],
    ['RADMIN', real(view.radius?.[0]), 'inner radius of the shell'],
    ['RADMAX', real(view.radius?.[1]), 'outer radius of the shell'],
    ['VIEWUNIT', fitsUnit(view.unit, cosmology), 'unit of the centre, depth and radii'],
    ['PERIODIC', view.periodic, 'periodic copies were mapped'],
  ];
}

function haloCards({ halo }: Provenance): Card[] {
  if (!halo) return [];
  const { kind, number, radii, masses, measured = [], members } = halo;
  const sizes = (values: typeof radii, unit: string): Card[] => {
    const named = Object.entries(values).filter(([name]) => /^\w{1,8}$/.test(name));
    return named.map(([name, value]) => {
      const origin = measured.includes(`R${name.slice(1)}`) ? 'measured' : 'from the catalogue';
      return [name.toUpperCase(), real(value), `[${unit}] ${name} of the halo, ${origin}`];
    });
  };
  return [
    [kind === 'subhalo' ? 'SUBHALO' : 'HALO', number, 'its number in the catalogue'],
    ['MEMBERS', members, 'only its own particles were taken'],
    ...sizes(radii, 'kpc'),
    ...sizes(masses, 'solMass'),
  ];
}

/** What the maps of one HDU agree on, and all that any of them assumed. */
export function provenanceCards(maps: readonly AnyMap[]): Card[] {
  const [first, ...others] = maps.map((map) => [
    ...runCards(map.provenance),
    ...importedCards(map.provenance),
    ...viewCards(map.provenance),
    ...haloCards(map.provenance),
    ...stackCards(map.provenance),
    ...observationCards(map),
  ]);
  const stated = others.map((cards) => new Set(cards.map((card) => JSON.stringify(card))));
  return [
    ['MAPKIND', maps[0].kind, 'projection, slice, cube or sky'],
    ...first.filter((card) => stated.every((cards) => cards.has(JSON.stringify(card)))),
    ...assumptionCards(maps.map(({ provenance }) => provenance)),
  ];
}

function assumptionCards(provenances: readonly Provenance[]): Card[] {
  const assumed = new Set(provenances.flatMap(({ assumptions = [] }) => assumptions).map(({ message }) => message));
  return [...assumed].slice(0, 99).map((message, i): Card => [`ASSUME${i + 1}`, message]);
}

/** For a result that is not a map. */
export function originCards(provenance: Provenance): Card[] {
  return [
    ...runCards(provenance),
    ...viewCards(provenance),
    ...haloCards(provenance),
    ...stackCards(provenance),
    ...assumptionCards([provenance]),
  ];
}
