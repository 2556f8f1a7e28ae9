// Everything about a map except its values, as JSON. FITS and HDF5 files embed it, so reading loses nothing.
import {
  firstFailure,
  having,
  isCount,
  isFlag,
  isNumber,
  isText,
  listOf,
  oneOf,
  optional,
  type Test,
} from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { ascii } from '../core/names.js';
import { MAP_STATISTICS, type AnyMap } from '../maps/map.js';
import { pixelCount, planesOf, shapeOf } from './pixels.js';
import { isProvenance } from './provenance.js';

/** Of the layout of our FITS and HDF5 files. It rises when an older reader would misread them. */
export const FORMAT_VERSION = 2;

/**
 * The oldest version whose readers understand these maps. One of version 1 would smooth a maximum or a dispersion like a
 * mean, put a map in perspective at a distance, and take the newer kinds of radiation for damage.
 */
export function formatVersionFor(maps: readonly AnyMap[]): number {
  const isNewer = ({ statistic = 'mean', provenance: { view, radiation, observation } }: AnyMap): boolean =>
    statistic !== 'mean' ||
    (view?.cameraDistance ?? observation?.exposure) !== undefined ||
    ['line', 'counts', 'lensing'].includes(radiation?.kind ?? '');
  return maps.some(isNewer) ? 2 : 1;
}

const isPlane = { values: (value: unknown) => value instanceof Float64Array, unit: isText };
const isAxis: Test = (value) => {
  const { min, max } = Object(value) as { min: number; max: number };
  return having({ name: isText, pixels: isCount, min: isNumber, max: isNumber, unit: isText })(value) && min < max;
};

const MEMBERS: Record<string, Test> = {
  kind: oneOf('projection', 'slice', 'cube', 'sky'),
  ...isPlane,
  quantity: isText,
  statistic: optional(oneOf(...MAP_STATISTICS)),
  weight: optional(isText),
  weights: optional(having(isPlane)),
  signed: isFlag,
  component: optional(having({ of: isText, axis: oneOf(0, 1, 2) })),
  provenance: isProvenance,
};

const GEOMETRY: Record<AnyMap['kind'], Record<string, Test>> = {
  projection: { axes: listOf(isAxis, 2) },
  slice: { axes: listOf(isAxis, 2) },
  cube: { axes: listOf(isAxis, 3) },
  sky: {
    nside: (value) => isCount(value) && Number.isInteger(Math.log2(Number(value))),
    ordering: oneOf('ring', 'nested'),
  },
};

/** Names the first member of a result that fails its test, if one does. */
export function malformedMember(result: unknown, tests: Record<string, Test>): string | undefined {
  const member = firstFailure(result, tests);
  return member && `its member "${member}" is missing or malformed`;
}

/** As `faultOfMap`, but the map need not hold its values. */
export function malformedIn(map: AnyMap): string | undefined {
  return malformedMember(map, MEMBERS) ?? malformedMember(map, GEOMETRY[map.kind]);
}

/** `what` is as in "The table in a.h5". */
export function damagedError(what: string, reason: string): InputError {
  return new InputError(`${what} is damaged: ${reason}. Copy or make the file again.`);
}

/** What is wrong with a map that came from a caller or a file, if anything. */
export function faultOfMap(map: AnyMap): string | undefined {
  const fault = malformedIn(map);
  if (fault) return fault;
  const pixels = pixelCount(shapeOf(map));
  const odd = planesOf(map).find(({ values }) => values.length !== pixels);
  return odd && `it has ${pixels} pixels but ${odd.values.length} ${odd === map ? 'values' : 'weights'}`;
}

/** Keys are sorted, so that equal maps give equal bytes, and undefined is kept as null. */
function canonicalJson(_: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return undefined;
  if (!value || typeof value !== 'object' || Array.isArray(value)) return value ?? null;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** For `JSON.stringify`: leaves out the values of maps and columns. */
export function withoutArrays(_: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? undefined : value;
}

/** Printable ASCII without apostrophes, which FITS readers mishandle in long strings. */
export function toRecord(described: object): string {
  return ascii(JSON.stringify(described, canonicalJson)).replaceAll("'", '\\u0027');
}

function nullsToUndefined(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(nullsToUndefined);
  if (value === null || typeof value !== 'object') return value ?? undefined;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, nullsToUndefined(member)]));
}

/** The reverse of `toRecord`. Undefined for a text that is not JSON. */
export function parseRecord(record: unknown): unknown {
  return nullsToUndefined(parseJson(record));
}

/** The maps of a record in the file `name`, with no values yet. */
export function fromRecord(record: unknown, name: string): AnyMap[] {
  const damaged = (reason: string): InputError => damagedError(`The description of a map in ${name}`, reason);
  const parsed = parseRecord(record);
  if (parsed === undefined) throw damaged('it is not JSON');
  if (!Array.isArray(parsed) || parsed.length === 0) throw damaged('it lists no maps');
  return parsed.map((entry) => {
    const map = withPlanes(Object(entry) as AnyMap, [new Float64Array(), new Float64Array()]);
    const fault = malformedIn(map);
    if (fault) throw damaged(fault);
    return map;
  });
}

/** The map with other arrays, in the order of `planesOf`. */
export function withPlanes(map: AnyMap, [values, weights]: readonly Float64Array[]): AnyMap {
  return { ...map, values, ...(map.weights && { weights: { ...map.weights, values: weights } }) };
}

export function checkVersion(version: unknown, name: string, what = 'map', newest = FORMAT_VERSION): void {
  if (!isCount(version)) {
    const found = typeof version === 'object' ? JSON.stringify(version) : (version ?? 'nothing');
    throw new InputError(
      `${name} gives "${String(found)}" as its ${what} format version. Copy or make the file again.`,
    );
  }
  if (Number(version) > newest) {
    throw new InputError(
      `${name} has ${what} format version ${String(version)}, but this sphmap reads up to version ${newest}. Update sphmap.`,
    );
  }
}

/** Throws if a caller's result cannot be written. `makers` names the calls that give such a result. */
export function checkResult<T>(
  noun: string,
  result: T,
  faultOf: (result: T) => string | undefined,
  makers: string,
): void {
  const fault = result instanceof Promise ? 'it is a promise, which must be awaited first' : faultOf(result);
  if (fault) throw new InputError(`Cannot write this as a ${noun}: ${fault}. Pass what ${makers} returns.`);
}

export function checkMap(map: AnyMap): void {
  checkResult('map', map, faultOfMap, 'project or readMap');
}
