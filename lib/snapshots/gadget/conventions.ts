// What GADGET and its descendants mean by their numbers, in binary and HDF5 files alike.
import type { Box, Vector } from '../../geometry/vector.js';
import { implying } from '../../core/implied.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import type { UnitSystem } from '../../units/system.js';
import { assumptionsFrom, type Header, type StoredUnit, type TypeName } from '../format.js';

const TYPES = ['gas', 'dm', 'disk', 'bulge', 'stars', 'bh'] as const;

/** The name of a type number. GADGET-4 can be built with more than six. */
export function gadgetTypeName(type: number): TypeName {
  return TYPES[type] ?? `type${type}`;
}

/** kpc, 10¹⁰ Msun and km/s, to the digits that GADGET's parameter files give. */
export const GADGET_UNITS: UnitSystem = { centimetres: 3.085678e21, grams: 1.989e43, centimetresPerSecond: 1e5 };

/** The units of the standard columns, with their powers of a and h. */
export const GADGET_COLUMN_UNITS = {
  position: { dimension: DIMENSIONS.length, a: 1, h: -1 },
  support: { dimension: DIMENSIONS.length, a: 1, h: -1 },
  velocity: { dimension: DIMENSIONS.velocity, a: 0.5 },
  mass: { dimension: DIMENSIONS.mass, h: -1 },
  initial_mass: { dimension: DIMENSIONS.mass, h: -1 },
  birth_density: { dimension: DIMENSIONS.density, h: 2 },
  density: { dimension: DIMENSIONS.density, a: -3, h: 2 },
  internal_energy: { dimension: DIMENSIONS.specificEnergy },
  pressure: { dimension: DIMENSIONS.pressure, a: -3, h: 2 },
  potential: { dimension: DIMENSIONS.specificEnergy, a: -1 },
} as const satisfies Record<string, StoredUnit>;

export const GADGET_TIME_UNIT: StoredUnit = { dimension: DIMENSIONS.time, h: -1 };

export const UNKNOWN_HUBBLE: Assumption = {
  topic: 'hubble',
  message: 'The file does not state h, so results keep their factors of h, as if it were 1; --hubble gives it.',
};

/** The topic of a note that a run which is not comoving was read with, or without, its h. */
export const HUBBLE_READING_TOPIC = 'units per h';

export const MAGNETIC_TOPIC = 'magnetic field';

/** GIZMO's parameter for the unit of the stored field, and its other name. */
export const MAGNETIC_UNIT_NAMES = ['UnitMagneticField_in_gauss', 'UnitMagneticField_in_Gauss_for_ICSnapshotIO'];

/** The value of that parameter where a run leaves it out. Only runs without cooling or star formation may. */
export const GIZMO_DEFAULT_GAUSS = Math.sqrt(4 * Math.PI);

export function assumedPeriodicity(size: Vector, periodic: boolean): Assumption {
  const sides = new Set(size).size === 1 ? `side ${size[0]}` : `sides ${size.join(', ')}`;
  const [state, flag] = periodic ? ['periodic', '--no-periodic'] : ['not periodic', '--periodic'];
  return { topic: 'periodicity', message: `The box of ${sides} is taken to be ${state}; ${flag} changes that.` };
}

/** What a header holds. Leave out what the file lacks. */
export interface GadgetFacts {
  readonly time?: number;
  readonly redshift?: number;
  readonly boxSize?: number;
  readonly omegaMatter?: number;
  readonly omegaLambda?: number;
  readonly omegaBaryon?: number;
  readonly hubble?: number;
  /** Of all particles, as stored and roughly. It can tell that the units are not the usual ones. */
  readonly totalMass?: number;
  /** Whether the positions' own attributes call them comoving. */
  readonly comovingDatasets?: boolean;
  /** These three only where the file states them, as in ComovingIntegrationOn. */
  readonly cosmological?: boolean;
  readonly periodic?: boolean;
  readonly units?: UnitSystem;
}

const positive = (value: number | undefined): number | undefined =>
  value !== undefined && value > 0 && value < Infinity ? value : undefined;

/** For a header from which the time or the redshift was trimmed. */
function inferFromTrimmed(facts: GadgetFacts): { cosmological: boolean; note?: string } {
  const { time, redshift, omegaMatter, omegaLambda, hubble = 1, comovingDatasets } = facts;
  const lacking = time === undefined ? (redshift === undefined ? 'time or redshift' : 'time') : 'redshift';
  const a = scaleFactorOf(facts);
  // Runs often end a rounding error beyond a = 1.
  const isPossible = a !== undefined && a < 1.001;
  const hasUniverse = Boolean(positive(omegaMatter) ?? positive(omegaLambda) ?? comovingDatasets);
  if (isPossible && (hasUniverse || (time === undefined && a < 0.999))) {
    const [shownA, shownZ] = [a, Math.max(0, 1 / a - 1)].map((value) => Number(value.toPrecision(4)));
    const note =
      `The header states no ${lacking}. The run is taken to be cosmological, at a = ${shownA} (z = ${shownZ}); ` +
      '--no-cosmological changes that.';
    return { cosmological: true, note };
  }
  const note =
    `The header states no ${lacking}, and the run is taken not to be cosmological; ` +
    '--cosmological and --scale-factor change that.';
  const isUncertain = hasUniverse || ![0, 1].includes(hubble) || (isPossible && time !== undefined);
  return { cosmological: false, note: isUncertain ? note : undefined };
}

/** The scale factor, if the run is cosmological. */
function scaleFactorOf({ time, redshift }: GadgetFacts): number | undefined {
  return positive(time ?? (redshift === undefined ? undefined : 1 / (1 + redshift)));
}

/** What a cosmological run's header lacks, and what stands in for it. */
function missingEntries(facts: GadgetFacts): Assumption[] {
  const { omegaMatter, omegaLambda } = facts;
  const lacksOmega = positive(omegaMatter ?? omegaLambda) && (omegaMatter === undefined || omegaLambda === undefined);
  const [name, flag] = omegaMatter === undefined ? ['Ωm', '--omega-matter'] : ['ΩΛ', '--omega-lambda'];
  return assumptionsFrom({
    epoch:
      scaleFactorOf(facts) === undefined &&
      'The header states no scale factor or redshift, so a = 1 is assumed; --scale-factor changes that.',
    curvature: lacksOmega && `The header states no ${name}, so the universe is taken to be flat; ${flag} changes that.`,
    periodicity:
      facts.boxSize === undefined &&
      'The header states no box size, so the run is taken to be not periodic; --box-size gives it.',
  });
}

/**
 * A comoving run writes its scale factor as the time and 1/a − 1 as the redshift; any other run writes a redshift of 0.
 * So only a time of 1 is ambiguous, and there a matter density with a box or a cosmological constant decides.
 */
function inferCosmological(facts: GadgetFacts): { cosmological: boolean; note?: string } {
  const { time, redshift, omegaMatter, omegaLambda, boxSize } = facts;
  if (time === undefined || redshift === undefined) return inferFromTrimmed(facts);
  const consistent = time > 0 && Math.abs(time * (1 + redshift) - 1) < 1e-3;
  if (consistent && Math.abs(redshift) > 1e-3 && omegaMatter !== 0) return { cosmological: true };
  const universe = positive(omegaMatter) !== undefined && positive(boxSize) !== undefined;
  if (consistent && (universe || (positive(omegaMatter) && positive(omegaLambda)) || Math.abs(redshift) > 1e-3)) {
    const note = `The run is taken to be cosmological, at a = ${time}; --no-cosmological makes that a time.`;
    return { cosmological: true, note: universe ? undefined : note };
  }
  const note =
    `The run is taken not to be cosmological, as its time (${time}) and redshift (${redshift}) do not ` +
    'make it so; --cosmological and --scale-factor change that.';
  return {
    cosmological: false,
    note: consistent || positive(redshift) || (universe && time <= 1) ? note : undefined,
  };
}

/** The critical density in (10¹⁰ Msun/h) / (Mpc/h)³. In kpc/h it is a billion times smaller. */
const CRITICAL_DENSITY_IN_MPC = 27.75;

/** More than the observable universe weighs in 10¹⁰ Msun. */
const IMPOSSIBLE_MASS = 1e15;

/** For a file that states none: the usual units, unless its masses rule those out. */
function inferUnits(
  { totalMass = 0, boxSize = 0, hubble }: GadgetFacts,
  cosmological: boolean,
): [units: UnitSystem, reason: string, perH: string] {
  if (totalMass > IMPOSSIBLE_MASS && !cosmological) {
    const cgs = { centimetres: 1, grams: 1, centimetresPerSecond: 1 };
    return [cgs, "cm, g and cm/s are assumed, as its masses are too large for GADGET's usual units", ''];
  }
  const perH = (positive(hubble) ?? (cosmological ? 0 : 1)) === 1 ? '' : '/h';
  const omega = totalMass / boxSize ** 3 / CRITICAL_DENSITY_IN_MPC;
  if (cosmological && omega > 0.02 && omega < 1.5) {
    const units = { ...GADGET_UNITS, centimetres: 3.085678e24 };
    return [
      units,
      `Mpc${perH}, 1e10 Msun${perH} and km/s are assumed, in which the box has the density of a universe`,
      perH,
    ];
  }
  return [GADGET_UNITS, `GADGET's usual kpc${perH}, 1e10 Msun${perH} and km/s are assumed`, perH];
}

/** A header by GADGET's conventions, with what they assume. A reader replaces what its file knows better. */
export function gadgetHeader(facts: GadgetFacts): Header {
  const { time, redshift } = facts;
  // Zeros throughout mean that the header was not filled in, not that the universe is empty.
  const { omegaMatter, omegaLambda, omegaBaryon }: GadgetFacts = facts.omegaMatter || facts.omegaLambda ? facts : {};
  const { cosmological, note } =
    facts.cosmological === undefined ? inferCosmological(facts) : { cosmological: facts.cosmological };
  const side = positive(facts.boxSize);
  const box: Box | undefined = side ? { min: [0, 0, 0], size: [side, side, side] } : undefined;
  const periodic = box !== undefined && (facts.periodic ?? cosmological);
  const hubble = positive(facts.hubble);

  const assumptions: Assumption[] = [];
  const assume = (topic: string, message: string): number => assumptions.push({ topic, message });
  const [units, chosen, perH] = facts.units ? [facts.units] : inferUnits(facts, cosmological);
  if (chosen) {
    const flags = '--length-unit, --mass-unit and --velocity-unit, or --parameter-file';
    const message = `The file states no units, so ${chosen}; ${flags}, change that.`;
    // In cgs, since GADGET's kpc and solar mass are rounded.
    const lengthUnit = `${units.centimetres} cm${perH}`;
    const massUnit = `${units.grams} g${perH}`;
    const velocityUnit = units.centimetresPerSecond === 1 ? 'cm/s' : 'km/s';
    assumptions.push(implying({ topic: 'units', message }, { lengthUnit, massUnit, velocityUnit }));
  }
  if (cosmological && !hubble) assumptions.push(UNKNOWN_HUBBLE);
  if (note) assume('cosmology', note);
  if (cosmological) assumptions.push(...missingEntries(facts));
  if (box && facts.periodic === undefined) assumptions.push(assumedPeriodicity(box.size, periodic));
  assume('kernel', 'The file names no kernel, so the cubic spline is assumed; --kernel changes that.');

  return {
    time,
    timeUnit: GADGET_TIME_UNIT,
    redshift,
    cosmological,
    cosmology: {
      scaleFactor: scaleFactorOf(facts),
      hubble,
      omegaMatter: omegaMatter ?? (omegaLambda ? positive(1 - omegaLambda) : undefined),
      omegaLambda,
      omegaBaryon,
    },
    units,
    box,
    periodic,
    dimensions: 3,
    kernel: 'cubic',
    gas: { equationOfState: { kind: 'ideal' } },
    assumptions,
  };
}
