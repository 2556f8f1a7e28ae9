import { declarePortable, partial } from '../../threads/portable.js';
import { UsageError } from '../core/errors.js';
import { sameDimension } from '../units/dimension.js';
import { copyOrigin } from './paths.js';
import { changedPiece } from './pieces.js';
import { INSPECT, printSource } from './print.js';
import { asNumbers, columnInfo, describeSource } from './read.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Piece, Source } from './source.js';

/** A column that all members have, in the first one's unit, and what each member's values are multiplied by. */
export interface SharedColumn {
  readonly info: ColumnInfo;
  readonly factors: readonly number[];
}

/** How many of `target`'s units make one of `info`'s; undefined where the two are not the same kind of thing. */
export function conversion(info: ColumnInfo | undefined, target: ColumnInfo): number | undefined {
  if (info?.components !== target.components) return undefined;
  if (!info.unit || !target.unit) return info.unit === target.unit ? 1 : undefined;
  const convertible =
    sameDimension(info.unit.dimension, target.unit.dimension) && info.unit.over(target.unit).isPhysical;
  if (!convertible) return undefined;
  const factor = info.unit.to(target.unit);
  return Math.abs(factor - 1) < 1e-14 ? 1 : factor;
}

export function sharedColumns(members: readonly Pick<Source, 'columns'>[]): Map<string, SharedColumn> {
  const shared = new Map<string, SharedColumn>();
  for (const [name, first] of members[0].columns) {
    const infos = members.map(({ columns }) => columns.get(name));
    const factors = infos.map((info) => conversion(info, first));
    if (!factors.every((factor) => factor !== undefined)) continue;
    const assumptions = [...new Set(infos.flatMap((info) => info?.assumptions ?? []))];
    const agree = infos.every((info) => JSON.stringify(info?.alias) === JSON.stringify(first.alias));
    shared.set(name, {
      info: { ...first, assumptions, alias: agree ? first.alias : undefined, constant: false },
      factors,
    });
  }
  for (const [name, { info, factors }] of shared) {
    const holds = !info.alias || String(shared.get(info.alias.of)?.factors) === String(factors);
    if (!holds) shared.set(name, { info: { ...info, alias: undefined }, factors });
  }
  return shared;
}

export type ArrayType = Column['constructor'];

/** The type that holds the values of all these arrays. Integers stay exact, as IDs must. */
export function commonType(samples: readonly Column[], converted: boolean): ArrayType {
  if (converted) return Float64Array;
  if (samples.every(({ constructor }) => constructor === samples[0].constructor)) return samples[0].constructor;
  if (samples.some((sample) => sample instanceof Float32Array || sample instanceof Float64Array)) return Float64Array;
  if (samples.some((sample) => sample instanceof BigUint64Array)) return BigUint64Array;
  return samples.some((sample) => sample instanceof BigInt64Array) ? BigInt64Array : Float64Array;
}

export function convert(column: Column, type: ArrayType, factor: number): Column {
  if (column.constructor === type && factor === 1) return column;
  if (type === BigUint64Array) return BigUint64Array.from(column as Iterable<number>, BigInt);
  if (type === BigInt64Array) return BigInt64Array.from(column as Iterable<number>, BigInt);
  const values = new Float64Array(asNumbers(column));
  if (factor !== 1) for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}

/** Each `type` is the name of a typed array. */
function convertChunk(targets: readonly { name: string; type: string; factor: number }[], chunk: Chunk): Chunk {
  const columns = targets.map(({ name, type, factor }) => {
    return [name, convert(chunk.columns[name], globalThis[type as 'Float64Array'], factor)] as const;
  });
  return { ...chunk, columns: Object.fromEntries(columns) };
}

/** One particle of each member, which tells the types of its arrays. */
async function firstParticles(members: readonly Source[], names: readonly string[]): Promise<Chunk[]> {
  const samples: Chunk[] = [];
  for (const member of members) {
    const added = names.filter((name) => member.columns.get(name)?.isAdded);
    const others = names.filter((name) => !added.includes(name));
    for await (const chunk of member.chunks(others, { size: 1 })) {
      const standIns = Object.fromEntries(added.map((name) => [name, new Float64Array(0)]));
      samples.push({ ...chunk, columns: { ...chunk.columns, ...standIns } });
      break;
    }
  }
  return samples;
}

/** Several sources as one, in order. It has the columns that all of them have, and the first one's simulation. */
export function combineSources(sources: readonly Source[]): Source {
  if (sources.length === 0) throw new UsageError('There are no particles to combine. Give at least one source.');
  if (sources.length === 1) return sources[0];
  const members = sources.flatMap((source) => source.members ?? [source]);
  const [first] = members;
  const shared = sharedColumns(members);
  const types = members.map(({ origin }) => origin?.type ?? 'particles');

  function sharedColumn(name: string): SharedColumn {
    const column = shared.get(name);
    if (column) return column;
    const units = members.map(
      (member) => `"${columnInfo(member, name).unit ?? 'unknown'}" in ${describeSource(member)}`,
    );
    throw new UsageError(`The column "${name}" cannot be combined: its shape or unit differs (${units.join(', ')}).`);
  }

  /** For each member, what gives its chunks the types and units of all. */
  async function conversions(names: readonly string[]): Promise<((chunk: Chunk) => Chunk)[]> {
    const factors = names.map((name) => sharedColumn(name).factors);
    const samples = await firstParticles(members, names);
    if (samples.length === 0) return [];
    const types = names.map((name, i) => {
      const converted = factors[i].some((factor) => factor !== 1);
      return commonType(
        samples.map(({ columns }) => columns[name]),
        converted,
      ).name;
    });
    return members.map((_, m) =>
      partial(
        convertChunk,
        names.map((name, i) => ({ name, type: types[i], factor: factors[i][m] })),
      ),
    );
  }

  const hintsFor = (m: number, options: ChunkOptions): ChunkOptions =>
    m === 0 || samePositions ? options : { size: options.size };

  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    let start = 0;
    for (const [m, converted] of (await conversions(names)).entries()) {
      for await (const chunk of members[m].chunks(names, hintsFor(m, options))) {
        yield { ...converted(chunk), start };
        start += chunk.count;
      }
    }
  }

  async function pieces(names: readonly string[], options: ChunkOptions): Promise<Piece[] | undefined> {
    names.forEach(sharedColumn);
    // One after the other, since each may first make an estimate that takes much memory.
    const lists: (Piece[] | undefined)[] = [];
    for (const [m, member] of members.entries()) lists.push(await member.pieces?.(names, hintsFor(m, options)));
    if (!lists.every((list) => list !== undefined)) return undefined;
    return (await conversions(names)).flatMap((converted, m) =>
      lists[m].map((piece) => changedPiece(piece, converted)),
    );
  }

  // `within` is in the first member's length unit.
  const samePositions = shared.get('position')?.factors.every((factor) => factor === 1);
  const changes = members.flatMap(({ origin }) => (origin ? (origin.changes ?? []) : ['concat']));
  const combined: Source = {
    count: members.reduce((sum, { count }) => sum + count, 0),
    columns: new Map([...shared].map(([name, { info }]) => [name, info])),
    simulation: first.simulation,
    origin: first.origin && copyOrigin(first.origin, { type: types.join('+'), ...(changes.length > 0 && { changes }) }),
    members,
    chunks,
    pieces,
    checkFiles: () => members.forEach((member) => member.checkFiles?.()),
    siblings: first.siblings?.bind(first),
  };
  return Object.defineProperty(combined, INSPECT, { value: () => printSource('Particles of several types', combined) });
}

declarePortable('lib/particles/combined', { convertChunk });
