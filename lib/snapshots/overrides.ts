// What the user says about a snapshot wins over its parameter file, and that over the snapshot itself.
import { UsageError } from '../errors.js';
import type { Assumption } from '../particles/source.js';
import type { Contents, Header, ReadOptions } from './format.js';
import { UNKNOWN_HUBBLE } from './gadget/conventions.js';
import { readParameterFile, type RunParameters } from './gadget/parameters.js';
import { storedBaseUnit } from './simulation.js';
import { BASE_NAMES, overrideUnits, statedUnits, type StatedUnits, type UnitOptions } from './unit-overrides.js';

interface CosmologyOptions {
  /** Whether lengths are comoving and the stored time is a scale factor. */
  readonly cosmological?: boolean;
  /** Makes the run cosmological. */
  readonly scaleFactor?: number;
  /** H₀ in units of 100 km/s/Mpc. */
  readonly hubble?: number;
  readonly omegaMatter?: number;
  readonly omegaLambda?: number;
}

/** What overrides, or adds to, that which a snapshot states. */
export interface OpenOptions extends ReadOptions, UnitOptions, CosmologyOptions {}

const NUMBERS = {
  scaleFactor: { flag: '--scale-factor', holds: (a: number) => a > 0, expected: 'a number above zero' },
  hubble: { flag: '--hubble', holds: (h: number) => h > 0 && h < 10, expected: 'H₀ over 100 km/s/Mpc, such as 0.7' },
  omegaMatter: { flag: '--omega-matter', holds: (omega: number) => omega > 0, expected: 'a number above zero' },
  omegaLambda: { flag: '--omega-lambda', holds: () => true, expected: 'a finite number' },
} as const;

const NUMBER_NAMES = Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];

/** The readers of these formats have parameter files of another kind, and read them themselves. */
const OWN_PARAMETER_FILES = /^(tipsy|phantom)/;

/** Refuses what is wrong whatever the snapshot, so that this is said before any file is read. */
export function checkOverrides(options: OpenOptions): void {
  for (const name of NUMBER_NAMES) {
    const [value, { flag, holds, expected }] = [options[name], NUMBERS[name]];
    if (value !== undefined && !(Number.isFinite(value) && holds(value))) {
      throw new UsageError(`${flag} must be ${expected}; got ${value}.`);
    }
  }
  if (!['undefined', 'boolean'].includes(typeof options.cosmological)) {
    throw new UsageError(`cosmological must be true or false; got ${JSON.stringify(options.cosmological)}.`);
  }
  if (options.cosmological === false && options.scaleFactor !== undefined) {
    throw new UsageError('--scale-factor makes a run cosmological, which --no-cosmological denies. Give one of them.');
  }
  statedUnits(options);
}

function overrideCosmology(contents: Contents, options: CosmologyOptions, run: RunParameters): Header {
  const { header } = contents;
  const stated = { ...options };
  stated.cosmological ??= options.scaleFactor === undefined ? run.cosmological : true;
  const cosmology = { ...header.cosmology, omegaBaryon: run.omegaBaryon ?? header.cosmology.omegaBaryon };
  const answered = stated.cosmological === undefined ? [] : ['--cosmological', '--no-cosmological'];
  for (const name of NUMBER_NAMES) {
    const value = options[name] ?? (name === 'scaleFactor' ? undefined : run[name]);
    if (value === undefined) continue;
    cosmology[name] = value;
    answered.push(NUMBERS[name].flag);
  }
  const cosmological = stated.cosmological ?? header.cosmological;
  if (cosmological && !header.cosmological) {
    cosmology.scaleFactor ??= header.time;
    if (!cosmology.scaleFactor || cosmology.scaleFactor < 0) {
      throw new UsageError(`The snapshot's time (${header.time ?? 'none'}) is no scale factor. Add --scale-factor.`);
    }
  }
  const length = storedBaseUnit(contents, 'centimetres');
  // An assumption names the flags that answer it; but one about a is not answered by h or Ω.
  const isAnswered = ({ topic, message }: Assumption): boolean => {
    if (topic !== 'cosmology' && topic !== 'hubble') return false;
    if (length.a && message.includes('--scale-factor')) return stated.cosmological !== undefined;
    return stated.cosmological === false || answered.some((flag) => message.includes(flag));
  };
  const assumptions = header.assumptions.filter((assumption) => !isAnswered(assumption));
  const spokeOfHubble = header.assumptions.some(
    (assumption) =>
      assumption.topic === 'cosmology' && assumption.message.includes('--hubble') && isAnswered(assumption),
  );
  if (length.h && !cosmology.hubble && (spokeOfHubble || (cosmological && !header.cosmological))) {
    assumptions.push(UNKNOWN_HUBBLE);
  }
  return { ...header, cosmological, cosmology, assumptions };
}

function overridePeriodicity(header: Header, periodic: boolean | undefined): Header {
  if (periodic === undefined) return header;
  const assumptions = header.assumptions.filter(({ topic }) => topic !== 'periodicity');
  return { ...header, periodic: periodic && header.box !== undefined, assumptions };
}

export function applyOverrides(contents: Contents, options: OpenOptions): Contents {
  const { parameterFile } = options;
  const run: RunParameters =
    parameterFile === undefined || OWN_PARAMETER_FILES.test(contents.format)
      ? { units: {} }
      : readParameterFile(parameterFile);
  const units: StatedUnits = statedUnits(options);
  for (const base of BASE_NAMES) {
    if (run.units[base]) units[base] ??= { cgs: run.units[base] };
  }
  const header = overridePeriodicity(overrideCosmology(contents, options, run), run.periodic);
  return overrideUnits({ ...contents, header }, units);
}
