// The gas and each kind of dust, whether that has particles of its own or is a share of the gas's.
import type { NumberArray } from '../../../threads/shared.js';
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import type { Chunk, ChunkOptions, ColumnInfo, Source } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { didYouMean } from '../../core/suggest.js';
import { uniqueItems, type DiscOptions } from './options.js';

export interface Species {
  readonly name: string;
  readonly source: Source;
  /** The condition that picks it from the source's particles. */
  readonly select?: string;
}

/** A column in place of the source's own. `like` is the one whose unit and shape it has. */
interface Replacement {
  readonly like: string;
  readonly needs: readonly string[];
  readonly compute: (inputs: readonly NumberArray[]) => NumberArray;
}

function withReplacements(source: Source, all: Readonly<Record<string, Replacement>>): Source {
  const possible = ([, { like, needs }]: [string, Replacement]): boolean =>
    [like, ...needs].every((name) => source.columns.has(name));
  const replaced = new Map(Object.entries(all).filter(possible));
  const columns = new Map<string, ColumnInfo>();
  for (const [name, info] of source.columns) {
    columns.set(name, info.alias && replaced.has(info.alias.of) ? { ...info, alias: undefined } : info);
  }
  for (const [name, { like }] of replaced) {
    columns.set(name, { ...(source.columns.get(like) as ColumnInfo), name, alias: undefined, constant: false });
  }
  async function* chunks(names: readonly string[], options?: ChunkOptions): AsyncGenerator<Chunk> {
    const needed = new Set(names.flatMap((name) => replaced.get(name)?.needs ?? name));
    for await (const { start, count, columns: read } of source.chunks([...needed], options)) {
      const made = names.map((name) => {
        const own = replaced.get(name);
        return [name, own ? own.compute(own.needs.map((need) => asNumbers(read[need]))) : read[name]] as const;
      });
      yield { start, count, columns: Object.fromEntries(made) };
    }
  }
  const { count, simulation, origin } = source;
  return { count, simulation, origin, columns, chunks, siblings: source.siblings?.bind(source) };
}

/** Phantom's repeated tags: dustfrac, dustfrac_2, … */
const numbered = (tag: string, size: number): string => (size === 1 ? tag : `${tag}_${size}`);

/** One of the `sizes` of grain in one fluid, from 1. It moves at v − Σₖ εₖ Δvₖ + Δv. */
function carriedSize(dust: Source, size: number, sizes: number): Source {
  const fraction = numbered('dustfrac', size);
  const copy = (name: string, like = name): Replacement => ({ like, needs: [name], compute: ([values]) => values });
  const shareOf = (name: string): Replacement => ({
    like: name,
    needs: [`mixture_${name}`, fraction],
    compute: ([whole, share]) => Float64Array.from(whole).map((value, i) => value * share[i]),
  });
  const drifts = Array.from({ length: sizes }, (_, k) => {
    return ['deltavx', 'deltavy', 'deltavz', 'dustfrac'].map((tag) => numbered(tag, k + 1));
  });
  const velocity: Replacement['compute'] = ([mixture, ...rest]) => {
    const values = Float64Array.from(mixture);
    for (let k = 0; k < sizes; k++) {
      const own = Number(k === size - 1);
      const share = rest[4 * k + 3];
      for (let axis = 0; axis < 3; axis++) {
        const drift = rest[4 * k + axis];
        for (let i = 0; i < drift.length; i++) values[3 * i + axis] += (own - share[i]) * drift[i];
      }
    }
    return values;
  };
  return withReplacements(dust, {
    mass: shareOf('mass'),
    density: shareOf('density'),
    velocity: { like: 'velocity', needs: ['mixture_velocity', ...drifts.flat()], compute: velocity },
    dust_fraction: copy(fraction, 'dust_fraction'),
    dust_to_gas: {
      like: 'dust_to_gas',
      needs: [fraction, 'dust_fraction'],
      compute: ([share, all]) => Float64Array.from(share).map((value, i) => value / (1 - all[i])),
    },
    stopping_time: copy(numbered('tstop', size)),
    grain_size: copy(`grain_size_${size}`),
    grain_density: copy(`grain_density_${size}`),
  });
}

/** A hybrid run lists fractions for its dust particles too, which the gas does not carry. */
function countCarried({ columns }: Source): number {
  const listed = (nameOf: (size: number) => string): number => {
    let count = 0;
    while (columns.has(nameOf(count + 1))) count++;
    return count;
  };
  return (
    listed((size) => `grain_size_${size}`) || (columns.has('grain_size') ? 1 : listed((n) => numbered('dustfrac', n)))
  );
}

async function findDustTypes(dust: Source, signal: AbortSignal | undefined): Promise<number[]> {
  const found = new Set<number>();
  for await (const { columns } of dust.chunks(['itype'])) {
    signal?.throwIfAborted();
    for (const itype of asNumbers(columns.itype)) found.add(Math.abs(itype));
  }
  return [...found].sort((a, b) => a - b);
}

/** Phantom's first type of dust particle. Counting from it keeps a size's name when another has all been accreted. */
const FIRST_DUST_TYPE = 7;

async function speciesByGrainSize(name: string, source: Source, signal: AbortSignal | undefined): Promise<Species[]> {
  if (source.columns.has('mixture_mass')) {
    const sizes = countCarried(source);
    return Array.from({ length: sizes > 1 ? sizes : 0 }, (_, i) => {
      return { name: `${name}_${i + 1}`, source: carriedSize(source, i + 1, sizes) };
    });
  }
  const itypes = source.columns.has('itype') ? await findDustTypes(source, signal) : [];
  const first = Math.min(FIRST_DUST_TYPE, ...itypes);
  if (itypes.length < 2) return [];
  return itypes.map((itype) => ({ name: `${name}_${itype - first + 1}`, source, select: `abs(itype) == ${itype}` }));
}

/** Those that `type` names; or the gas, all dust together, and each size of grain if there are several. */
export async function listSpecies(snapshot: Snapshot, { type, signal }: DiscOptions): Promise<Species[]> {
  const types = [...snapshot.types, ...snapshot.carriedTypes.keys()];
  const usual: Species[] = [];
  for (const name of ['gas', 'dust', 'small_dust'].filter((each) => types.includes(each))) {
    const source = snapshot.type(name);
    usual.push({ name, source }, ...(name === 'gas' ? [] : await speciesByGrainSize(name, source, signal)));
  }
  const wanted = type === undefined ? [] : uniqueItems(type);
  if (wanted.length === 0) return usual.length > 0 ? usual : [{ name: 'gas', source: snapshot.type('gas') }];
  const names = usual.map(({ name }) => name);
  const chosen = wanted.map((name): Species => {
    const found = usual.find((species) => species.name === name);
    if (found) return found;
    if (/dust_\d+$/.test(name)) {
      throw new InputError(`There is no species ${name}: the disc has ${names.join(', ')}.${didYouMean(name, names)}`);
    }
    const source = snapshot.type(name);
    return { name: (source.origin?.type ?? name).replaceAll('+', '_'), source };
  });
  return chosen.filter(({ name }, i) => chosen.findIndex((other) => other.name === name) === i);
}
