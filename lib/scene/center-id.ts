// The particle that --center id:N means. Several may have that ID: Phantom, for one, numbers its sinks and its gas apart.
import { declarePortable, partial } from '../../threads/portable.js';
import { InputError } from '../core/errors.js';
import type { WorkOptions } from '../core/work.js';
import { distinctTypes, listTypes } from './id-census.js';
import { vectorOf, type Vector } from '../geometry/vector.js';
import { describeSource, isWide } from '../particles/read.js';
import type { Chunk, Column, Source } from '../particles/source.js';
import { mapChunks } from '../passes/chunks.js';

export interface IdRule {
  readonly by: 'id';
  readonly number: bigint;
  /** As in id:2@gas. */
  readonly type?: string;
}

export interface FoundParticle {
  readonly position: Vector;
  readonly type: string;
  /** Set where the user may have meant another particle. */
  readonly warning?: string;
  /** Whether some of the types that were searched store no IDs. */
  readonly lacksIds: boolean;
}

const typeName = ({ origin }: Source): string => origin?.type ?? 'particles';

function findRow(ids: Column, id: bigint, from = 0): number {
  if (isWide(ids)) return ids.indexOf(id, from);
  return BigInt(Number(id)) === id ? ids.indexOf(Number(id), from) : -1;
}

function countHolders(id: bigint, { columns }: Chunk): number {
  let count = 0;
  for (let row = findRow(columns.id, id); row >= 0; row = findRow(columns.id, id, row + 1)) count++;
  return count;
}

function positionOf(id: bigint, { columns }: Chunk): Vector | undefined {
  const row = findRow(columns.id, id);
  return row < 0 ? undefined : vectorOf((axis) => Number(columns.position[3 * row + axis]));
}

async function countWithId(type: Source, id: bigint, work: WorkOptions): Promise<number> {
  let count = 0;
  for await (const holders of mapChunks(type, ['id'], partial(countHolders, id), work)) count += holders;
  return count;
}

async function firstPosition(type: Source, id: bigint, work: WorkOptions): Promise<Vector> {
  for await (const position of mapChunks(type, ['id', 'position'], partial(positionOf, id), work))
    if (position) return position;
  throw new InputError(`The IDs of ${describeSource(type)} changed while they were read. Run the job again.`);
}

/** The mapped types first, then the snapshot's others. */
function typesToSearch(source: Source, wanted: string | undefined): Source[] {
  const mapped = source.members ?? [source];
  const others = [...(source.siblings?.() ?? [])].filter(([name]) => !mapped.some((type) => typeName(type) === name));
  const whole = [...(source.siblings?.().values() ?? [])];
  // A part of a type that was selected beforehand need not hold the particle, and the whole type is then searched.
  const rest = whole.filter((type) =>
    mapped.some((part) => typeName(part) === typeName(type) && part.count < type.count),
  );
  const types = [...mapped, ...rest, ...others.map(([, type]) => type)];
  if (wanted === undefined) return types.filter(({ count }) => count > 0);
  return types.filter((type) => typeName(type).toLowerCase() === wanted);
}

function notFound(source: Source, { number, type }: IdRule, types: readonly Source[]): InputError {
  const unlabelled = types.filter(({ columns }) => !columns.has('id'));
  const reason =
    types.length === 0
      ? `it has no type "${type}"`
      : unlabelled.length === types.length
        ? describeMissingIds(unlabelled)
        : `no live particle has it${unlabelled.length > 0 ? `, and ${describeMissingIds(unlabelled)}` : ''}`;
  const where = source.origin?.files[0] ?? describeSource(source);
  const center = `id:${number}${type === undefined ? '' : `@${type}`}`;
  return new InputError(`Cannot centre on ${center} in ${where}: ${reason}. Give another --center.`);
}

function describeMissingIds(types: readonly Source[]): string {
  const { origin } = types[0];
  if (!origin) return 'it stores no IDs';
  const isSmallDump = origin.format.startsWith('phantom') && !types[0].columns.has('velocity');
  return `${isSmallDump ? 'a small dump' : 'it'} stores no IDs for the ${listTypes(new Set(types.map(typeName)))}`;
}

export async function findParticleById(source: Source, rule: IdRule, work: WorkOptions): Promise<FoundParticle> {
  const { number } = rule;
  const types = typesToSearch(source, rule.type);
  const found = new Map<string, { type: Source; count: number }>();
  for (const type of types) {
    const earlier = [...found.values()].map((each) => each.type);
    if (!type.columns.has('id') || found.has(typeName(type)) || !distinctTypes([...earlier, type]).includes(type))
      continue;
    const count = await countWithId(type, number, work);
    if (count > 0) found.set(typeName(type), { type, count });
  }
  if (found.size === 0) throw notFound(source, rule, types);
  const [[name, { type, count }], ...others] = found;
  const unlabelled = types.slice(0, types.indexOf(type)).filter(({ columns }) => !columns.has('id'));

  let warning: string | undefined;
  if (count > 1 || others.length > 0) {
    const holders = [...found].map(([each, { count }]) => `${count} of the ${each}`);
    const remedy =
      others.length > 0
        ? `Name the type, as in --center id:${number}@${others[0][0]}.`
        : 'For another, give --center x,y,z.';
    const taken = count > 1 ? 'the first' : 'that';
    warning = `The ID ${number} belongs to several particles: ${listTypes(holders)}. The centre is ${taken} of the ${name}. ${remedy}`;
  } else if (unlabelled.length > 0) {
    warning =
      `The centre is the ID ${number} of the ${name}, since ${describeMissingIds(unlabelled).replace(/^it /, 'the file ')}. ` +
      `If that is the particle you mean, give --center id:${number}@${name}.`;
  }
  return { position: await firstPosition(type, number, work), type: name, warning, lacksIds: unlabelled.length > 0 };
}

declarePortable('lib/scene/center-id', { countHolders, positionOf });
