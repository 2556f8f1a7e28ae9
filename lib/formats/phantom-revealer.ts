// The HDF5 results of PhantomRevealer.jl: numbered arrays of values at evenly spaced points, in Phantom's code units.
import { InputError } from '../core/errors.js';
import { UNKNOWN_UNIT, type Axis, type GridMap } from '../maps/map.js';
import type { Hdf5File } from '../snapshots/hdf5/storage/file.js';
import { combineDimensions, DIMENSIONS, type Dimension } from '../units/dimension.js';
import { customaryUnit, unitInSystem, type UnitSystem } from '../units/system.js';
import { ForeignMapNotes } from './foreign.js';
import { readPlane } from './hdf5.js';

const { length, time, velocity, none } = DIMENSIONS;

/** A name is any derivative, the quantity, any component of that derivative, "m" for the mid-plane, and the species. */
const NAME = /^(∇[⋅×]?)?(Sigma|rho|vϕ-vϕ_k|vϕ_k|v[sϕxyz]?|Ω_k|midz|[sxyzh]|e)[sϕz]?m?(_[a-z]+\d*)?$/;

const DIMENSION_OF: Readonly<Record<string, Dimension>> = {
  Sigma: { mass: 1, length: -2 },
  rho: { mass: 1, length: -3 },
  Ω_k: DIMENSIONS.frequency,
  e: none,
};

function dimensionOf(name: string): Dimension | undefined {
  const [, derivative, quantity] = NAME.exec(name) ?? [];
  if (!quantity) return undefined;
  const own = DIMENSION_OF[quantity] ?? (quantity.startsWith('v') ? velocity : length);
  return derivative ? combineDimensions(own, length, -1) : own;
}

/** So that -q can be typed. */
const SPELLINGS = Object.entries({ '∇⋅': 'div_', '∇×': 'curl_', '∇': 'grad_', ϕ: 'phi', Ω: 'Omega', '-': '_minus_' });

/** The unit that results have, and how many of it a stored 1 is. */
function shownIn(system: UnitSystem | undefined, dimension: Dimension | undefined): { unit: string; factor: number } {
  if (!dimension) return { unit: UNKNOWN_UNIT, factor: 1 };
  const unit = customaryUnit(dimension, unitInSystem(system, length));
  return { unit: unit.toString(), factor: unitInSystem(system, dimension).to(unit) };
}

function parameter(file: Hdf5File, name: string): unknown {
  return file.kind(`/params/${name}`) === 'dataset' ? file.values(`/params/${name}`)[0] : undefined;
}

/** Each point lies at the middle of a pixel. */
function readAxis(file: Hdf5File, n: number, name: string, { unit, factor }: ReturnType<typeof shownIn>): Axis {
  const points = file.values(`/axes/${n}`).map((point) => Number(point) * factor);
  const step = (points[points.length - 1] - points[0]) / (points.length - 1);
  if (!(step > 0) || !points.every((point, i) => Math.abs(point - points[0] - i * step) < 1e-6 * step)) {
    throw new InputError(`Axis ${n} of ${file.name} does not have two or more points in even steps, as a map needs.`);
  }
  return {
    name,
    pixels: points.length,
    min: points[0] - step / 2,
    max: points[0] + (points.length - 0.5) * step,
    unit,
  };
}

export function isPhantomRevealer(file: Hdf5File): boolean {
  return ['/data_dict', '/column_names', '/axes', '/params'].every((path) => file.kind(path) === 'group');
}

/** Julia's first index runs fastest, as that of a map does. */
export async function readPhantomRevealer(file: Hdf5File, most: number): Promise<GridMap[]> {
  const rank = file.list('/axes').length;
  if (rank !== 2 && rank !== 3) throw new InputError(`${file.name} has ${rank} axes, and a map has two or three.`);
  if (parameter(file, '_cgs')) {
    throw new InputError(`Only some arrays of ${file.name} are in cgs. Write it again without transfer_cgs!.`);
  }
  const [centimetres, grams, seconds] = ['udist', 'umass', 'utime'].map((name) => Number(parameter(file, name)));
  const hasUnits = centimetres > 0 && grams > 0 && seconds > 0;
  const system = hasUnits ? { centimetres, grams, centimetresPerSecond: centimetres / seconds } : undefined;
  const numbers = file.list('/data_dict').toSorted((a, b) => Number(a) - Number(b));
  const names = numbers.map((n) => String(file.values(`/column_names/${n}`)[0]).replace(/^\[\d+\s+(.*)\]$/, '$1'));

  // Every analysis of a disc has the radial gradient of its density; nothing else tells a polar grid.
  const isPolar =
    names.some((name) => /^∇(Sigma|rho)s/.test(name)) || /dis[ck]/i.test(String(parameter(file, 'Analysis_type')));
  const axes = (isPolar ? ['R', 'phi', 'z'] : ['u', 'v', 'w']).slice(0, rank).map((name, i) => {
    const shown = name === 'phi' ? { unit: 'rad', factor: 1 } : shownIn(system, isPolar ? length : undefined);
    return readAxis(file, i + 1, name, shown);
  });
  const shape = axes.map(({ pixels }) => pixels).reverse();
  const clock = shownIn(system, time);
  const when = { value: Number(file.values('/time')[0]) * clock.factor, unit: clock.unit };

  const maps: GridMap[] = [];
  for (const [i, name] of names.slice(0, most).entries()) {
    const notes = new ForeignMapNotes();
    if (!isPolar) notes.add('axes', 'The file does not say what its axes are; their numbers are as stored.');
    const { unit, factor } = shownIn(system, dimensionOf(name));
    if (unit === UNKNOWN_UNIT) notes.add('units', `The unit of ${name} is not known; the numbers are as stored.`);
    const values = (await readPlane(file, `/data_dict/${numbers[i]}`, shape)).map((value) => value * factor);
    const quantity = SPELLINGS.reduce((text, [sign, letters]) => text.replaceAll(sign, letters), name);
    const members = notes.members('PhantomRevealer.jl', quantity);
    const signed = /^(∇|v[sxyz]|vϕ-|midz)/.test(name);
    const provenance = { ...members.provenance, ...(Number.isFinite(when.value) && { time: when }) };
    maps.push({ kind: rank === 3 ? 'cube' : 'projection', axes, values, unit, ...members, signed, provenance });
  }
  return maps;
}
