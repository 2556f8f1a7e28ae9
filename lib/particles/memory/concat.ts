// Particles end to end, in one set of units.
import { sharedArray } from '../../../threads/shared.js';
import { InputError } from '../../core/errors.js';
import { commonType, convert, sharedColumns, type ArrayType } from '../combined.js';
import { withEquationOfState, withoutBox } from './frames.js';
import { pathsOf, withPaths } from '../paths.js';
import { recordChange, columnInfo, isWide } from '../read.js';
import { distinct, type Column, type Origin, type Simulation } from '../source.js';
import { Store } from './store.js';

/** Some particles' values of a column, and what they must be multiplied by. A number stands for that many NaN. */
export type Piece = { readonly values: Column; readonly factor: number } | number;

/** Refuses a conversion that would change a 64-bit integer. */
function convertExactly(name: string, { values, factor }: Exclude<Piece, number>, type: ArrayType): Column {
  const converted = convert(values, type, factor);
  if (factor !== 1 || converted === values || !(isWide(converted) || isWide(values))) return converted;
  const row = values.findIndex((value, i) => BigInt(value) !== BigInt(converted[i]));
  if (row < 0) return converted;
  throw new InputError(
    `${name} holds ${values[row]}, which no type holds exactly beside the other values. Drop that column.`,
  );
}

/** In a type that holds them all. */
export function joinColumns(name: string, pieces: readonly Piece[]): Column {
  const lengthOf = (piece: Piece): number => (typeof piece === 'number' ? piece : piece.values.length);
  const filled = pieces.filter((piece) => lengthOf(piece) > 0);
  const arrays = filled.flatMap((piece) => (typeof piece === 'number' ? [] : [piece.values]));
  const changes = arrays.length === 0 || filled.some((piece) => typeof piece === 'number' || piece.factor !== 1);
  const type = commonType(arrays, changes);
  const length = filled.reduce<number>((sum, piece) => sum + lengthOf(piece), 0);
  const whole: Column = sharedArray(type as Float64ArrayConstructor, length);
  let at = 0;
  for (const piece of filled) {
    if (typeof piece === 'number') whole.set(new Float64Array(piece).fill(NaN) as never, at);
    else whole.set(convertExactly(name, piece, type) as never, at);
    at += lengthOf(piece);
  }
  return whole;
}

function checkColumns(parts: readonly Store[], shared: ReadonlyMap<string, unknown>): void {
  const others = [...new Set(parts.flatMap(({ held }) => held.map(({ name }) => name)))].filter(
    (name) => !shared.has(name),
  );
  const absent = others.filter((name) => parts.some(({ columns }) => !columns.has(name)));
  if (absent.length > 0) {
    throw new InputError(
      `Not all of the particles have ${absent.join(', ')}. Use keep(), drop() or with() to give them the same columns, ` +
        'or a ParticleCollection to keep them separate.',
    );
  }
  if (others.length === 0) return;
  const infos = parts.map((part) => columnInfo(part, others[0]));
  const found = infos.map(({ components, unit }) => `${components} in "${unit ?? 'an unknown unit'}"`);
  throw new InputError(
    `The values of ${others[0]} cannot be joined: a particle has ${found.join(', or ')}. Give them units that convert.`,
  );
}

/** Once each part's lengths are multiplied by its factor. */
function shareOneBox(parts: readonly Store[], factors: readonly number[]): boolean {
  const first = parts[0].simulation;
  return parts.every(({ simulation: { box, periodic } }, i) => {
    if (periodic !== first.periodic || !box || !first.box) return periodic === first.periodic && box === first.box;
    if (String(box.walls) !== String(first.box.walls)) return false;
    return first.box.size.every((side, axis) => Math.abs(box.size[axis] * factors[i] - side) <= 1e-12 * side);
  });
}

function commonSimulation(parts: readonly Store[], lengthFactors: readonly number[]): Simulation {
  const differ = (of: (simulation: Simulation) => unknown): boolean =>
    new Set(parts.map(({ simulation }) => JSON.stringify(of(simulation)))).size > 1;
  const conflicts = {
    dimensions: differ(({ dimensions }) => dimensions),
    redshifts: differ(({ cosmology }) => cosmology?.scaleFactor.toPrecision(9)),
    kernels: parts[0].columns.has('support') && differ(({ kernel }) => kernel),
  };
  const [conflict] = Object.entries(conflicts).find(([, found]) => found) ?? [];
  if (conflict) throw new InputError(`Particles with different ${conflict} cannot be joined. Map them separately.`);
  const all = parts.flatMap(({ simulation }) => simulation.assumptions);
  const assumptions = distinct(all);
  let simulation: Simulation = { ...parts[0].simulation, assumptions };
  if (differ(({ seconds }) => seconds)) simulation = { ...simulation, seconds: undefined };
  if (differ(({ supportRatios }) => supportRatios)) simulation = { ...simulation, supportRatios: undefined };
  if (!shareOneBox(parts, lengthFactors)) {
    const periodic = parts.some((part) => part.simulation.periodic);
    simulation = withoutBox({ ...simulation, periodic }, 'they were joined from different boxes');
  }
  const isScaled = 'constant' in simulation.gas.equationOfState;
  if (differ(({ gas }) => ({ ...gas, assumptions: [] })) || (isScaled && differ(({ units }) => units))) {
    const plain = { ...simulation, gas: { equationOfState: simulation.gas.equationOfState } };
    simulation = withEquationOfState(plain, {
      kind: 'unsupported',
      name: 'that of particles joined from different gas models',
    });
  }
  return simulation;
}

function commonOrigin(parts: readonly Store[]): Origin | undefined {
  const origins = parts.flatMap(({ origin }) => origin ?? []);
  if (origins.length === 0) return undefined;
  const all = <T>(of: (origin: Origin) => T | readonly T[]): T[] => [...new Set(origins.flatMap(of))];
  const formats = all(({ format }) => format);
  const times = all(({ time }) => time);
  const format = formats.length === 1 && origins.length === parts.length ? formats[0] : 'mixed';
  const files = all<string>(({ files }) => files);
  const type = all<string>(({ type }) => type.split('+')).join('+');
  const changes = all<string>((origin) => origin.changes ?? []);
  const origin = { format, files, type, time: times.length === 1 ? times[0] : undefined, changes };
  return recordChange(withPaths(origin, origins.flatMap(pathsOf)), 'concat');
}

/** In the first one's units. The other types of their snapshots are left behind, since their frames may differ. */
export function concat(parts: readonly Store[]): Store {
  const shared = sharedColumns(parts);
  checkColumns(parts, shared);
  const store = new Store(
    parts.reduce((sum, { count }) => sum + count, 0),
    commonSimulation(parts, shared.get('position')?.factors ?? []),
  );
  store.origin = commonOrigin(parts);
  for (const [name, { info, factors }] of shared) {
    const numbers = new Set(
      parts.map((part, i) => (typeof part.get(name) === 'number' ? Number(part.get(name)) * factors[i] : NaN)),
    );
    const [number] = numbers;
    if (info.alias) store.put(info);
    else if (numbers.size === 1 && !Number.isNaN(number)) store.put(info, number);
    else {
      const pieces = parts.map((part, i) => ({ values: part.peek(name), factor: factors[i] }));
      store.put(info, joinColumns(name, pieces));
    }
  }
  return store;
}
