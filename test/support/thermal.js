// Snapshots of hot gas and tables of emissivities, for the tests of thermal emission.
import { renameSync } from 'node:fs';
import { project, writeTable as writeResult } from '../../dist/lib/index.js';
import { loadHdf5 } from '../../dist/lib/snapshots/hdf5/storage/file.js';
import { massOf } from './grids.js';
import { data, GADGET_MASS, KPC, vectors, writeHdf5 } from './snapshots/hdf5.js';
import { seeded, sum } from './numbers.js';

export const BOLTZMANN = 1.380649e-16;
export const PROTON = 1.67262192369e-24;
export const KEV = 1.602176634e-9;
export const KELVIN_PER_KEV = KEV / BOLTZMANN;

export const electronsOf = (gramsPerCm3, hydrogen = 0.76) => ((1 + hydrogen) * gramsPerCm3) / (2 * PROTON);

/**
 * A GADGET snapshot that is not cosmological, of ionised gas. A particle has `at` and `support` in kpc, `volume` in kpc³,
 * `density` in g/cm³, `kelvin` and perhaps `velocity` in km/s. `more` has other datasets, and `header` other attributes.
 */
export function writeGas(path, particles, { more = {}, header = {} } = {}) {
  const stored = ({ density }) => (density * KPC ** 3) / GADGET_MASS;
  const energy = ({ kelvin }) => (1.5 * BOLTZMANN * kelvin * (3 + 5 * 0.76)) / (4 * PROTON) / 1e10;
  const units = { UnitLength_in_cm: KPC, UnitMass_in_g: GADGET_MASS, UnitVelocity_in_cm_per_s: 1e5 };
  return writeHdf5(path, {
    Header: {
      attributes: { NumFilesPerSnapshot: 1, Time: 0, Redshift: 0, BoxSize: 0, HubbleParam: 1, ...units, ...header },
    },
    PartType0: {
      Coordinates: vectors(particles.flatMap(({ at }) => at)),
      Velocities: vectors(particles.flatMap(({ velocity = [0, 0, 0] }) => velocity)),
      Masses: particles.map((particle) => stored(particle) * particle.volume),
      Density: particles.map(stored),
      SmoothingLength: data(particles.map(({ support }) => support)),
      InternalEnergy: particles.map(energy),
      ...more,
    },
  });
}

export const TABLE_AXES = { log_T: [6, 7, 8, 9], E: [0.1, 0.5, 2, 10], log_nH: [-6, -4, -2] };

/** Λ per keV of the tables that `writeTable` makes. Power laws are interpolated without error. */
export const tableParts = (kelvin, hydrogen = 1) => ({
  primordial: 1e-24 * (kelvin / 1e7) ** 0.5 * hydrogen ** 0.1,
  metals: 3e-24 * (kelvin / 1e7) ** -1 * hydrogen ** -0.2,
});

/** In the layout of yt's APEC file, or of its Cloudy file. `changes` replaces axes, or with undefined drops a dataset. */
export async function writeTable(path, { cloudy = false, ...changes } = {}) {
  const { log_T, E, log_nH } = TABLE_AXES;
  const shape = [...(cloudy ? [log_nH.length] : []), log_T.length, E.length - 1];
  const values = (part) =>
    (cloudy ? log_nH : [0]).flatMap((n) =>
      log_T.flatMap((T) => E.slice(1).map(() => tableParts(10 ** T, 10 ** n)[part])),
    );
  const parts = { emissivity_primordial: values('primordial'), emissivity_metals: values('metals') };
  const file = new (await loadHdf5()).File(path, 'w');
  for (const [name, numbers] of Object.entries({ log_T, E, ...(cloudy && { log_nH }), ...parts, ...changes })) {
    if (numbers) file.create_dataset({ name, data: Float64Array.from(numbers), ...(name in parts && { shape }) });
  }
  file.close();
  return path;
}

/** The unit of a map's axes, in cm; GADGET's own is rounded. */
export const TRUE_KPC = 3.0856775814913673e21;

export const BLOB = { at: [0, 0, 0], support: 20, volume: 1000, density: 1e-26, kelvin: 5e7 };
export const VIEW = { center: [0, 0, 0], width: 400, pixels: 64, onWarning: () => {} };

/** ∫ of a projection over its area, in its unit times cm². */
export const totalOf = (map) => massOf(map) * TRUE_KPC ** 2;
export const particleSum = (particles, perVolume) =>
  sum(particles.map((p, i) => perVolume(p, i) * p.volume * KPC ** 3));

export async function warningsOf(source, options) {
  const warnings = [];
  await project(source, { ...VIEW, ...options, onWarning: (message) => warnings.push(message) });
  return warnings;
}

const random = seeded(3);
export const cloud = Array.from({ length: 300 }, () => ({
  at: [0, 1, 2].map(() => 200 * random() - 100),
  support: 1 + 30 * random(),
  volume: 100 + 900 * random(),
  density: 10 ** (-27 + 2 * random()),
  kelvin: 10 ** (6.1 + 2.8 * random()),
}));

/** An effective area in OGIP's columns: by default 300 E e^(−E/3) cm² from 0.2 to 10.2 keV, in bins of 0.1 keV. */
export async function writeArea(path, { lows, highs, areas, unit = 'keV', name = 'SPECRESP' } = {}) {
  lows ??= Array.from({ length: 100 }, (_, i) => 0.2 + i / 10);
  highs ??= lows.map((keV) => keV + 0.1);
  areas ??= lows.map((keV) => 300 * keV * Math.exp(-keV / 3));
  const column = (name, unit, values) => ({ name, unit, values: Float64Array.from(values) });
  const columns = [column('ENERG_LO', unit, lows), column('ENERG_HI', unit, highs), column(name, 'cm^2', areas)];
  await writeResult(`${path}.fits`, { kind: 'table', columns, provenance: { software: 'a test' } });
  renameSync(`${path}.fits`, path);
  return path;
}
