// What the user says about a snapshot overrides its parameter file, which overrides the snapshot itself.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { ORIGIN, vectorOf, type Vector } from '../../geometry/vector.js';
import type { Assumption } from '../../particles/source.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import { overrideColumns } from './column-overrides.js';
import type { Contents, Header } from '../format.js';
import { assumedPeriodicity, UNKNOWN_HUBBLE } from '../gadget/conventions.js';
import { readParameterFile, type RunParameters } from '../gadget/parameters.js';
import { OPEN, type ParsedOpenOptions } from '../options.js';
import { storedBaseUnit } from '../simulation.js';
import { BASE_NAMES, overrideUnits, statedUnits, type StatedUnits } from './unit-overrides.js';

const COSMOLOGY_NUMBERS = ['scaleFactor', ...BACKGROUND_OPTIONS] as const;

/** The readers of these formats have parameter files of another kind, and read them themselves. */
const OWN_PARAMETER_FILES = /^(tipsy|phantom)/;

/** One side stands for all three. */
function boxSides(sides: number | readonly number[] | undefined): Vector | undefined {
  if (sides === undefined) return undefined;
  const listed = OPEN.boxSize.parse(sides, '--box-size');
  return vectorOf((axis) => listed[axis] ?? listed[0]);
}

function overrideCosmology(contents: Contents, options: ParsedOpenOptions, run: RunParameters): Header {
  const { header } = contents;
  const stated = { ...options };
  stated.cosmological ??= options.scaleFactor === undefined ? run.cosmological : true;
  const cosmology = { ...header.cosmology, omegaBaryon: run.omegaBaryon ?? header.cosmology.omegaBaryon };
  if (run.omegaRadiation) cosmology.omegaRadiation = run.omegaRadiation;
  const answered = stated.cosmological === undefined ? [] : ['--cosmological', '--no-cosmological'];
  for (const name of COSMOLOGY_NUMBERS) {
    const value = options[name] ?? (name === 'scaleFactor' || name === 'wa' ? undefined : run[name]);
    if (value === undefined) continue;
    cosmology[name] = value;
    answered.push(`--${flagName(name)}`);
  }
  const cosmological = stated.cosmological ?? header.cosmological;
  if (cosmological && !header.cosmological) {
    cosmology.scaleFactor ??= header.time;
    if (!cosmology.scaleFactor || cosmology.scaleFactor < 0) {
      throw new UsageError(
        `The snapshot's time (${header.time ?? 'none'}) cannot be a scale factor. Add --scale-factor.`,
      );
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
  const mentionedHubble = header.assumptions.some(
    (assumption) =>
      assumption.topic === 'cosmology' && assumption.message.includes('--hubble') && isAnswered(assumption),
  );
  if (length.h && !cosmology.hubble && (mentionedHubble || (cosmological && !header.cosmological))) {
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

/** SWIFT's cells know the periodic copies of the file's own box, and no others. */
function withHeader(contents: Contents, header: Header): Contents {
  if (String(header.box?.size) === String(contents.header.box?.size)) return { ...contents, header };
  const types = [...contents.types].map(([name, type]) => {
    return [name, { ...type, parts: type.parts.map((part) => ({ ...part, rowsWithin: undefined })) }] as const;
  });
  return { ...contents, header, types: new Map(types) };
}

export function applyOverrides(contents: Contents, options: ParsedOpenOptions): Contents {
  const { parameterFile } = options;
  const isOurs = parameterFile !== undefined && !OWN_PARAMETER_FILES.test(contents.format);
  const given = isOurs ? readParameterFile(parameterFile) : undefined;
  const run: RunParameters = given ?? { units: {} };
  const units: StatedUnits = statedUnits(options);
  for (const base of BASE_NAMES) {
    if (run.units[base]) units[base] ??= { cgs: run.units[base] };
  }
  let header = overrideCosmology(contents, options, run);
  header = overrideBox(header, boxSides(options.boxSize) ?? (header.box ? undefined : boxSides(run.boxSize)));
  header = overridePeriodicity(contents, header, run);
  return overrideColumns(overrideUnits(withHeader(contents, header), units, options.unitsPerH), options, given);
}
