// The cut-outs that sphmap writes.
import { z } from 'zod';
import { KERNEL_NAMES } from '../../../threads/kernels.js';
import { InputError, UsageError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { FIELD_KINDS } from '../../particles/kinds.js';
import { standardDimension } from '../../particles/standard.js';
import { Unit } from '../../units/unit.js';
import { component, renamed, repeating } from '../derived.js';
import type { Contents, DerivedColumn, Header, ReadOptions, StoredColumn, StoredType, StoredUnit } from '../format.js';
import { checkShape } from './columns.js';
import { partOf } from './contents.js';
import {
  EXTRACT_GROUP,
  EXTRACT_VERSION,
  type ColumnRecord,
  type ExtractRecord,
  type TypeRecord,
  type UnitRecord,
} from './extract-record.js';
import type { Hdf5File } from './storage/file.js';

const [number, text, whole] = [z.number(), z.string(), z.int().nonnegative()];
const [positive, maybe] = [number.positive(), number.optional()];
const vector = z.tuple([number, number, number]);
const assumptions = z.array(z.object({ topic: text, message: text }));
const unit = z.object({
  dimension: z.record(text, number),
  factor: positive,
  a: number,
  h: number,
  fixed: z.boolean().optional(),
});

const law = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('ideal') }),
  z.object({ kind: z.literal('polytropic'), constant: number }),
  z.object({ kind: z.literal('unsupported'), name: text }),
  z.object({
    ...{
      kind: z.literal('locally-isothermal'),
      constant: number,
      q: number,
      distance: z.enum(['spherical', 'cylindrical']),
    },
    centres: z.array(z.object({ position: vector, share: number })),
  }),
]);

// Members that are not named here pass as they are.
const schema = z.object({
  format: text,
  header: z.looseObject({
    ...{ time: maybe, timeUnit: unit.optional(), redshift: maybe, cosmological: z.boolean(), periodic: z.boolean() },
    cosmology: z.looseObject({
      scaleFactor: positive.optional(),
      hubble: positive.optional(),
      omegaMatter: maybe,
      omegaLambda: maybe,
      omegaBaryon: maybe,
      w0: maybe,
      wa: maybe,
      omegaRadiation: maybe,
      neutrinos: z.array(z.object({ omega: number, massOverTemperature: number })).optional(),
    }),
    solarAbundances: z.record(text, positive).optional(),
    sampleFractions: z.record(text, positive).optional(),
    units: z.object({ centimetres: positive, grams: positive, centimetresPerSecond: positive }).optional(),
    box: z
      .object({ min: vector, size: vector, walls: z.tuple([z.boolean(), z.boolean(), z.boolean()]).optional() })
      .optional(),
    ...{ dimensions: z.literal([2, 3]), kernel: z.enum(KERNEL_NAMES), assumptions },
    supportRatios: z.record(z.enum(KERNEL_NAMES), positive).optional(),
    gas: z.looseObject({
      ...{ equationOfState: law, adiabaticIndex: maybe, hydrogenFraction: maybe, meanMolecularWeight: maybe },
      weightUnitGrams: positive.optional(),
      assumptions: assumptions.optional(),
    }),
  }),
  types: z.array(
    z.object({
      ...{ name: text, group: text.regex(/^PartType\d+$/), count: whole, fillers: z.array(text) },
      columns: z.array(
        z.object({
          ...{ name: text, components: whole.min(1), dataset: text.optional(), unit: unit.optional() },
          kind: z.enum(FIELD_KINDS).optional(),
          alias: z.object({ of: text, component: whole.optional() }).optional(),
          ...{ description: text.optional(), assumptions: assumptions.optional() },
        }),
      ),
    }),
  ),
});

function damaged(file: Hdf5File, fault: string): InputError {
  return new InputError(
    `The record in /${EXTRACT_GROUP} of ${file.name} is damaged (${fault}). Extract the particles again.`,
  );
}

function recordOf(file: Hdf5File): ExtractRecord {
  const attributes = file.attributes(EXTRACT_GROUP);
  const version = attributes.number('format_version');
  if (version !== EXTRACT_VERSION) {
    throw new InputError(
      `${file.name} is a cut-out of format version ${version ?? 'unknown'}, and this sphmap reads version ` +
        `${EXTRACT_VERSION}. Update sphmap, or extract the particles again.`,
    );
  }
  const parsed = parseJson(attributes.text('record'));
  if (parsed === undefined) throw damaged(file, 'it is no JSON');
  const { data, error } = schema.safeParse(parsed);
  if (error) throw damaged(file, `at ${error.issues[0].path.join('.')}`);
  return data as ExtractRecord;
}

function storedUnit(record: UnitRecord | undefined): StoredUnit | undefined {
  if (!record) return undefined;
  const { dimension, factor, a, h, fixed } = record;
  return fixed ? { fixed: Unit.cgs(dimension).times(factor), a, h } : { dimension, factor, a, h };
}

function columnOf({
  name,
  components,
  unit: record,
  kind,
  description,
  assumptions: said,
}: ColumnRecord): StoredColumn {
  return { name, components, unit: storedUnit(record), kind, description, assumptions: said };
}

function sameAs(column: StoredColumn, name: string): DerivedColumn {
  return repeating({ ...column, needs: [name], compute: ([values]) => values }, 'whole');
}

/** A dataset that was added since has no known unit. One that was removed is no longer listed. */
function typeOf(file: Hdf5File, { group, count, columns, fillers }: TypeRecord, header: Header): StoredType {
  const present = file.list(group);
  const held = columns.filter(({ name, dataset = '' }) => name === 'position' || present.includes(dataset));
  if (!held.some(({ name, components }) => name === 'position' && components === 3))
    throw damaged(file, `${group} has no positions`);
  const stored = held.map((column) => ({ ...columnOf(column), name: column.dataset ?? '' }));
  const datasets = stored.map(({ name }) => file.dataset(`${group}/${name}`));
  datasets.forEach((dataset, i) => checkShape(file, dataset, count, stored[i].components));
  datasets[0].check();
  const derived = held.flatMap((column, i) => {
    if (standardDimension(column.name, header))
      return column.name === column.dataset ? [] : renamed(column.name, stored[i]);
    return column.name === column.dataset ? [] : sameAs(columnOf(column), stored[i].name);
  });
  for (const column of columns) {
    const holder = held.find(({ name }) => name === column.alias?.of);
    if (!holder || column.name === holder.dataset) continue;
    const [own, index] = [columnOf(column), column.alias?.component];
    if ((index ?? 0) >= holder.components) throw damaged(file, `${holder.name} has no component ${index}`);
    if (own.components !== (index === undefined ? holder.components : 1))
      throw damaged(file, `${own.name} has not the shape of what it stands for`);
    derived.push(
      index === undefined ? sameAs(own, holder.name) : { ...component(own.name, columnOf(holder), index), ...own },
    );
  }
  for (const name of present) {
    const isNew = !fillers.includes(name) && !stored.some((column) => column.name === name);
    const dataset = isNew && file.kind(`${group}/${name}`) === 'dataset' && file.dataset(`${group}/${name}`);
    if (dataset && dataset.isNumeric) stored.push({ name, components: dataset.components, unit: undefined });
  }
  const share = { file, rows: count, rowsPerBlock: datasets[0].rowsPerBlock };
  return { count, parts: [partOf(share, group, stored)], stored, derived };
}

export function readExtract(file: Hdf5File, { parameterFile }: ReadOptions): Contents {
  if (parameterFile !== undefined) {
    throw new UsageError(
      `${file.name} is a cut-out, which keeps the settings of its run. Give --parameter-file to "extract".`,
    );
  }
  const record = recordOf(file);
  const header = { ...record.header, timeUnit: storedUnit(record.header.timeUnit) };
  const types = new Map(record.types.map((type) => [type.name, typeOf(file, type, header)]));
  return { format: record.format, files: [file.path], header, types };
}
