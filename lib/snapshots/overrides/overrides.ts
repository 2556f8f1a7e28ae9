// What the user says about a snapshot wins over its parameter file, and that over the snapshot itself.
import { UsageError } from '../../core/errors.js';
import { ORIGIN, vectorOf, type Vector } from '../../geometry/vector.js';
import { numbersOf, type List } from '../../core/options/values.js';
import type { DeclaredKinds } from '../../particles/kinds.js';
import type { Assumption } from '../../particles/source.js';
import type { BackgroundOptions } from '../../units/background.js';
import { overrideColumns, statedMagneticUnit, type ColumnOptions } from './column-overrides.js';
import type { Contents, Header, ReadOptions } from '../format.js';
import { assumedPeriodicity, UNKNOWN_HUBBLE } from '../gadget/conventions.js';
import { readParameterFile, type RunParameters } from '../gadget/parameters.js';
import { storedBaseUnit } from '../simulation.js';
import type { SubsampleOptions } from '../subsample.js';
import { BASE_NAMES, overrideUnits, statedUnits, type StatedUnits, type UnitOptions } from './unit-overrides.js';

interface CosmologyOptions extends Readonly<BackgroundOptions> {
  /** Whether lengths are comoving and the stored time is a scale factor. */
  readonly cosmological?: boolean;
  /** Makes the run cosmological. */
  readonly scaleFactor?: number;
}

/** What overrides, or adds to, that which a snapshot states. */
export interface OpenOptions extends ReadOptions, UnitOptions, ColumnOptions, CosmologyOptions, SubsampleOptions {
  /** The side of the box, or its three sides, in stored units. */
  readonly boxSize?: number | List<number>;
  /** The kinds of stored columns, where sphmap's choice is wrong: whether each is summed, integrated or averaged. */
  readonly kind?: DeclaredKinds;
}

const NUMBERS = {
  scaleFactor: { flag: '--scale-factor', holds: (a: number) => a > 0, expected: 'a number above zero' },
  hubble: { flag: '--hubble', holds: (h: number) => h > 0 && h < 10, expected: 'H₀ over 100 km/s/Mpc, such as 0.7' },
  omegaMatter: { flag: '--omega-matter', holds: (omega: number) => omega > 0, expected: 'a number above zero' },
  omegaLambda: { flag: '--omega-lambda', holds: () => true, expected: 'a finite number' },
  w0: { flag: '--w0', holds: (w: number) => Math.abs(w) <= 10, expected: 'a number from -10 to 10' },
  wa: { flag: '--wa', holds: (w: number) => Math.abs(w) <= 10, expected: 'a number from -10 to 10' },
} as const;

const NUMBER_NAMES = Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];

/** The readers of these formats have parameter files of another kind, and read them themselves. */
const OWN_PARAMETER_FILES = /^(tipsy|phantom)/;

function statedSides({ boxSize }: Pick<OpenOptions, 'boxSize'>): Vector | undefined {
  if (boxSize === undefined) return undefined;
  const sides = numbersOf(typeof boxSize === 'number' ? [boxSize] : boxSize, '--box-size', 1, 3);
  if (sides.length !== 2 && sides.every((side) => side > 0)) return vectorOf((axis) => sides[axis] ?? sides[0]);
  throw new UsageError(`--box-size must be one side above zero, or three; got ${sides.join()}.`);
}

/** Refuses what is wrong whatever the snapshot, so that this is said before any file is read. */
export function checkOverrides(options: OpenOptions): void {
  for (const name of NUMBER_NAMES) {
    const [value, { flag, holds, expected }] = [options[name], NUMBERS[name]];
    if (value !== undefined && !(Number.isFinite(value) && holds(value))) {
      throw new UsageError(`${flag} must be ${expected}; got ${value}.`);
    }
  }
  for (const name of ['cosmological', 'unitsPerH', 'estimateSupports'] as const) {
    if (['undefined', 'boolean'].includes(typeof options[name])) continue;
    throw new UsageError(`${name} must be true or false; got ${JSON.stringify(options[name])}.`);
  }
  if (options.cosmological === false && options.scaleFactor !== undefined) {
    throw new UsageError('--scale-factor makes a run cosmological, which --no-cosmological denies. Give one of them.');
  }
  statedUnits(options);
  statedMagneticUnit(options);
  statedSides(options);
}

function overrideCosmology(contents: Contents, options: CosmologyOptions, run: RunParameters): Header {
  const { header } = contents;
  const stated = { ...options };
  stated.cosmological ??= options.scaleFactor === undefined ? run.cosmological : true;
  const cosmology = { ...header.cosmology, omegaBaryon: run.omegaBaryon ?? header.cosmology.omegaBaryon };
  if (run.omegaRadiation) cosmology.omegaRadiation = run.omegaRadiation;
  const answered = stated.cosmological === undefined ? [] : ['--cosmological', '--no-cosmological'];
  for (const name of NUMBER_NAMES) {
    const value = options[name] ?? (name === 'scaleFactor' || name === 'wa' ? undefined : run[name]);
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
    if (!['cosmology', 'hubble', 'epoch', 'curvature', 'dark energy'].includes(topic)) return false;
    if (topic === 'epoch') return stated.cosmological === false || options.scaleFactor !== undefined;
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

/** A cosmological box is periodic, unless the file says otherwise. */
function overrideBox(header: Header, size: Vector | undefined): Header {
  if (!size) return header;
  const box = { min: ORIGIN, ...header.box, size };
  const others = header.assumptions.filter(({ topic }) => topic !== 'periodicity');
  if (header.box && others.length === header.assumptions.length) return { ...header, box };
  const periodic = header.box ? header.periodic : header.cosmological;
  return { ...header, box, periodic, assumptions: [...others, assumedPeriodicity(size, periodic)] };
}

function overridePeriodicity({ format }: Contents, header: Header, run: RunParameters): Header {
  if (run.periodic === undefined) return header;
  const assumptions = header.assumptions.filter(({ topic }) => topic !== 'periodicity');
  const periodic = run.periodic && header.box !== undefined;
  // AREPO's parameter is about gravity. It is only a hint, and is not needed where the file lists its options.
  if (header.box && !header.cosmological && (run.isArepo || format === 'arepo-hdf5')) {
    if (assumptions.length === header.assumptions.length || periodic === header.periodic) return header;
    assumptions.push(assumedPeriodicity(header.box.size, periodic));
  }
  return { ...header, periodic, assumptions };
}

export function applyOverrides(contents: Contents, options: OpenOptions): Contents {
  const { parameterFile } = options;
  const isOurs = parameterFile !== undefined && !OWN_PARAMETER_FILES.test(contents.format);
  const given = isOurs ? readParameterFile(parameterFile) : undefined;
  const run: RunParameters = given ?? { units: {} };
  const units: StatedUnits = statedUnits(options);
  for (const base of BASE_NAMES) {
    if (run.units[base]) units[base] ??= { cgs: run.units[base] };
  }
  let header = overrideCosmology(contents, options, run);
  header = overrideBox(header, statedSides(options) ?? (header.box ? undefined : statedSides(run)));
  header = overridePeriodicity(contents, header, run);
  return overrideColumns(overrideUnits({ ...contents, header }, units, options.unitsPerH), options, given);
}
