// A snapshot that holds a random share of a run's particles. Each of them stands for those that were left out.
import { UsageError } from '../core/errors.js';
import { decideKind } from '../particles/kinds.js';
import type { Assumption } from '../particles/source.js';
import { standardDimension } from '../particles/standard.js';
import { component, multiplied, markRepetition } from './derived.js';
import type { Contents, DerivedColumn, Header, StoredColumn, StoredType } from './format.js';
import { aliasesOf, columnGraph, type ColumnNode } from './column-graph.js';

const TOPIC = 'subsample';

function isAmount({ name, unit, kind }: StoredColumn, header: Header): boolean {
  const stated = unit && ('fixed' in unit ? unit.fixed.dimension : unit.dimension);
  return (kind ?? decideKind(name, stated ?? standardDimension(name, header), header).kind) === 'per-particle';
}

/** Another name for `holder`, or for one component of it. */
function aliasOf(column: StoredColumn, holder: StoredColumn, index: number | undefined): DerivedColumn {
  if (index === undefined)
    return markRepetition({ ...column, needs: [holder.name], compute: ([values]) => values }, 'whole');
  const { needs, compute } = component(column.name, holder, index);
  return { ...column, needs, compute };
}

/** Amounts grow by `growth`, and kernels by as much in volume, so that as many of them overlap as in the run. */
function enlarge(type: StoredType, growth: number, header: Header): StoredType {
  const widening = growth ** (1 / header.dimensions);
  const nodes = columnGraph(type);
  const names = new Set([...type.derived, ...type.stored].map(({ name }) => name));
  const listed = [...names].map((name) => nodes.get(name) as ColumnNode);
  const aliases = aliasesOf(listed);

  const scaled = new Map<string, DerivedColumn>();
  const scale = (column: StoredColumn, factor: number): DerivedColumn => {
    return { ...multiplied(column.name, column, factor), description: column.description };
  };
  for (const { column } of listed) {
    if (column.name === 'support') scaled.set(column.name, scale(column, widening));
    else if (!aliases.has(column.name) && isAmount(column, header)) scaled.set(column.name, scale(column, growth));
  }
  const followers = listed.flatMap(({ column }) => {
    const alias = aliases.get(column.name);
    if (!alias || scaled.has(column.name)) return [];
    const holder = scaled.get(alias.of);
    if (holder) return aliasOf(column, holder, alias.component);
    return isAmount(column, header) ? scale(column, growth) : [];
  });

  const parts = type.parts.map((part) => {
    const rowsWithin = part.rowsWithin?.bind(part);
    if (!rowsWithin) return part;
    return { ...part, rowsWithin: (box, supportScale) => rowsWithin(box, supportScale * widening) } as typeof part;
  });
  return { ...type, parts, derived: [...type.derived, ...scaled.values(), ...followers] };
}

function noteOn(fractions: Readonly<Record<string, number>>): Assumption {
  const shares = Object.entries(fractions).map(
    ([type, share]) => `${Number((100 * share).toPrecision(4))}% of ${type}`,
  );
  const message =
    `The snapshot is sub-sampled: it holds ${shares.join(', ')}. To stand for the whole run, the masses and other ` +
    'amounts of these particles are divided by that share, and their kernels are widened to match; ' +
    '--sample-fraction 1 leaves them as stored.';
  return { topic: TOPIC, message };
}

export function compensateSubsampling(contents: Contents, sampleFraction: number | undefined): Contents {
  const { header, format } = contents;
  if (sampleFraction === undefined && !header.sampleFractions) return contents;
  // Other codes keep amounts without a unit, such as tables of element masses, which would be missed.
  if (!header.sampleFractions && !/^(swift|eagle)/.test(format)) {
    throw new UsageError(
      `--sample-fraction is for SWIFT and EAGLE snapshots, and this one is ${format}. Leave it out.`,
    );
  }

  // The columns of a cut-out were written with the compensation in them.
  const isCompensated = format.endsWith('-extract');
  const fractions: Record<string, number> = {};
  const types = new Map(contents.types);
  for (const [name, type] of contents.types) {
    const stated = header.sampleFractions?.[name] ?? 1;
    const fraction = sampleFraction ?? stated;
    const growth = (isCompensated ? stated : 1) / fraction;
    if (fraction < 1) fractions[name] = fraction;
    if (growth !== 1) types.set(name, enlarge(type, growth, header));
  }
  const isSubsampled = Object.keys(fractions).length > 0;
  const assumptions = header.assumptions.filter(({ topic }) => topic !== TOPIC);
  if (isSubsampled) assumptions.push(noteOn(fractions));
  return {
    ...contents,
    types,
    header: { ...header, assumptions, sampleFractions: isSubsampled ? fractions : undefined },
  };
}
