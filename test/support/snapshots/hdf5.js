// Small HDF5 snapshots, written with h5wasm.
import { readColumns } from '../../../dist/lib/particles/read.js';
import { loadHdf5 } from '../../../dist/lib/snapshots/hdf5/storage/file.js';

const h5wasm = await loadHdf5();

class Data {
  constructor(values, options) {
    Object.assign(this, { values, options });
  }
}

/** A dataset with options: `width` (numbers per row), `attributes`, and `chunks` (rows per gzip chunk). */
export const data = (values, options = {}) => new Data(values, options);

export const vectors = (values, options = {}) => data(values, { width: 3, ...options });

const typed = (values) => (Array.isArray(values) && typeof values[0] !== 'string' ? Float64Array.from(values) : values);

function annotate(object, attributes = {}) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') object.create_attribute(name, value, [], '<d');
    else if (value !== undefined) object.create_attribute(name, typed(value));
  }
}

function fill(group, { attributes, ...members }) {
  annotate(group, attributes);
  for (const [name, member] of Object.entries(members)) {
    if (member === undefined) continue;
    if (member.constructor === Object) {
      fill(group.create_group(name), member);
      continue;
    }
    const { values, options } = member instanceof Data ? member : data(member);
    const row = options.width ? [options.width] : [];
    const shape = [values.length / (options.width ?? 1), ...row];
    const packing = options.chunks ? { chunks: [options.chunks, ...row], compression: 'gzip' } : {};
    annotate(group.create_dataset({ name, data: typed(values), shape, ...packing }), options.attributes);
  }
}

/** In `tree`, a plain object is a group, its key `attributes` holds its attributes, and an array is a dataset. */
export function writeHdf5(path, tree, { oldest = false } = {}) {
  const file = new h5wasm.File(path, 'w', { libver: oldest ? ['earliest', 'latest'] : ['v108', 'latest'] });
  fill(file, tree);
  file.close();
  return path;
}

/** One gas particle of a GADGET run at a = 0.25 with h = 0.7. `header` and `gas` add to it or replace. */
export function gadgetTree({ header = {}, gas = {}, ...groups } = {}) {
  const usual = { Time: 0.25, Redshift: 3, BoxSize: 1e4, Omega0: 0.3, OmegaLambda: 0.7, HubbleParam: 0.7 };
  return {
    Header: { attributes: { NumFilesPerSnapshot: 1, ...usual, ...header } },
    PartType0: {
      ...{ Coordinates: vectors([1000, 2000, 3000]), Velocities: vectors([100, 0, 0]), Masses: [1], Density: [1] },
      ...{ SmoothingLength: [2], InternalEnergy: [50], ...gas },
    },
    ...groups,
  };
}

export const KPC = 3.085678e21;
export const GADGET_MASS = 1.989e43;

/** SWIFT's attributes for a dataset of the dimension M^mass L^length t^time I^current, in GADGET's base units. */
export function swiftUnit({ mass = 0, length = 0, time = 0, current = 0, a = 0 }, more = {}) {
  const cgs = GADGET_MASS ** mass * KPC ** length * (KPC / 1e5) ** time;
  const exponents = { 'U_M exponent': mass, 'U_L exponent': length, 'U_t exponent': time, 'U_I exponent': current };
  const factor = { 'Conversion factor to CGS (not including cosmological corrections)': cgs };
  return { attributes: { ...factor, ...exponents, 'a-scale exponent': a, 'h-scale exponent': 0, ...more } };
}

/** The same particle in a SWIFT run, with a smoothing length of 1. */
export function swiftTree({ header = {}, scheme = {}, gas = {}, ...groups } = {}) {
  const units = {
    'Unit length in cgs (U_L)': KPC,
    'Unit mass in cgs (U_M)': GADGET_MASS,
    'Unit time in cgs (U_t)': KPC / 1e5,
    'Unit current in cgs (U_I)': 1,
  };
  const usual = { Code: 'SWIFT', Time: 2.2, Redshift: 3, 'Scale-factor': 0.25, BoxSize: [1e4, 1e4, 1e4], Dimension: 3 };
  return {
    Header: { attributes: { NumFilesPerSnapshot: 1, ...usual, ...header } },
    Units: { attributes: units },
    Cosmology: { attributes: { 'Cosmological run': 1, h: 0.7, Omega_cdm: 0.25, Omega_b: 0.05, Omega_lambda: 0.7 } },
    Parameters: { attributes: { 'InitialConditions:periodic': '1' } },
    HydroScheme: { attributes: { 'Kernel function': 'Wendland C2', ...scheme } },
    PartType0: {
      Coordinates: vectors([1000, 2000, 3000], swiftUnit({ length: 1, a: 1 })),
      ...{ Velocities: vectors([100, 0, 0]), Masses: [1], Densities: [1], SmoothingLengths: [1], ...gas },
    },
    ...groups,
  };
}

/** A column as stored. */
export async function stored(source, name) {
  return Array.from((await readColumns(source, [name]))[name], Number);
}

/** A column in proper cgs. */
export async function inCgs(source, name) {
  const size = source.columns.get(name).unit.inCgs();
  return (await stored(source, name)).map((value) => value * size);
}
