// What the headers of all codes have in common.
import type { KernelName } from '../../../threads/kernels.js';
import { InputError } from '../../core/errors.js';
import { ORIGIN, vectorOf, type Vector } from '../../geometry/vector.js';
import type { Assumption } from '../../particles/source.js';
import type { Header, StoredUnit } from '../format.js';
import { GADGET_UNITS, gadgetHeader, type GadgetFacts } from '../gadget/conventions.js';
import type { Evidence } from './evidence.js';
import type { DatasetUnit } from './stated-unit.js';

/** A header, and how to read the datasets under it. */
export interface Run {
  readonly header: Header;
  /** By standard column: its unit where the dataset states none. */
  readonly conventions: Readonly<Record<string, StoredUnit | undefined>>;
  /** By standard column: what rests on that convention alone. */
  readonly doubts?: Readonly<Record<string, Assumption | undefined>>;
  /** What the stored pressure may hold besides that of the gas, and whether the file shows that the run had it. */
  readonly totalPressure?: { readonly includes: string; readonly surely: boolean };
  /** The support in units of the stored smoothing length. */
  readonly supportRatio: number;
  /** Mends what the code is known to misstate. `standard` is the dataset's standard name, if it has one. */
  readonly correct: (stated: DatasetUnit, standard: string | undefined) => DatasetUnit;
}

const BASE_FLAGS = [
  ['centimetres', 'length', 'kpc'],
  ['grams', 'mass', '1e10 Msun'],
  ['centimetresPerSecond', 'velocity', 'km/s'],
] as const;

/** The header with one topic's assumption replaced, or removed. */
export function replaceAssumption(header: Header, topic: string, message?: string): Header {
  const others = header.assumptions.filter((assumption) => assumption.topic !== topic);
  return { ...header, assumptions: message ? [...others, { topic, message }] : others };
}

/** The header with the kernel that the file tells, if it does. */
export function withStatedKernel(header: Header, kernel: KernelName | undefined): Header {
  return kernel ? replaceAssumption({ ...header, kernel }, 'kernel') : header;
}

/** `stretch` multiplies the sides of the box. */
export function commonHeader(evidence: Evidence, facts: GadgetFacts, dimensions: number, stretch?: Vector): Header {
  if (dimensions !== 2 && dimensions !== 3) {
    throw new InputError(`${evidence.file.name} is a ${dimensions}D run, and sphmap maps only 2D and 3D runs.`);
  }
  const stated = evidence.units;
  const missing = BASE_FLAGS.filter(([base]) => !stated[base]);
  const known = Object.fromEntries(Object.entries(stated).filter(([, size]) => size));
  let header = gadgetHeader({ ...facts, units: missing.length < 3 ? { ...GADGET_UNITS, ...known } : undefined });
  if (missing.length > 0 && missing.length < 3) {
    const sentences = missing.map(
      ([, name, usual]) => `The file states no unit of ${name}, so ${usual} is assumed; --${name}-unit changes that.`,
    );
    header = replaceAssumption(header, 'units', sentences.join(' '));
  }
  const sides = evidence.settings.numbers('BoxSize') ?? [];
  const size = vectorOf((axis) => (sides[axis] || sides[0]) * (stretch?.[axis] ?? 1));
  return { ...header, dimensions, box: header.box && { min: ORIGIN, size } };
}
