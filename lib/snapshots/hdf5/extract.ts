// The cut-outs that sphmap writes.
import { KERNEL_NAMES } from '../../../threads/kernels.js';
import * as check from '../../core/checks.js';
import { InputError, UsageError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { FIELD_KINDS } from '../../particles/kinds.js';
import { standardDimension } from '../../particles/standard.js';
import { Unit } from '../../units/unit.js';
import { component, renamed, markRepetition } from '../derived.js';
import type { Contents, DerivedColumn, Header, ReadOptions, StoredColumn, StoredType, StoredUnit } from '../format.js';
import { checkShape } from './columns.js';
import { partsOf } from './contents.js';
import {
  EXTRACT_GROUP,
  EXTRACT_VERSION,
  type ColumnRecord,
  type ExtractRecord,
  type TypeRecord,
  type UnitRecord,
} from './extract-record.js';
import type { Hdf5File } from './storage/file.js';

const { having, isFlag, isNumber, isPositive, isText, isWhole, listOf, oneOf, optional } = check;

const VECTOR = listOf(isNumber, 3);
const ASSUMPTIONS = listOf(having({ topic: isText, message: isText }));
const UNIT = having({
  dimension: check.recordOf(isNumber),
  factor: isPositive,
  a: isNumber,
  h: isNumber,
  fixed: optional(isFlag),
});

const EQUATION_OF_STATE = check.anyOf(
  having({ kind: oneOf('ideal') }),
  having({ kind: oneOf('polytropic'), constant: isNumber }),
  having({ kind: oneOf('unsupported'), name: isText }),
  having({
    kind: oneOf('locally-isothermal'),
    constant: isNumber,
    q: isNumber,
    distance: oneOf('spherical', 'cylindrical'),
    centres: listOf(having({ position: VECTOR, share: isNumber })),
  }),
);

const HEADER = having({
  time: optional(isNumber),
  timeUnit: optional(UNIT),
  redshift: optional(isNumber),
  cosmological: isFlag,
  periodic: isFlag,
  cosmology: having({
    scaleFactor: optional(isPositive),
    hubble: optional(isPositive),
    omegaMatter: optional(isNumber),
    omegaLambda: optional(isNumber),
    omegaBaryon: optional(isNumber),
    w0: optional(isNumber),
    wa: optional(isNumber),
    omegaRadiation: optional(isNumber),
    neutrinos: optional(listOf(having({ omega: isNumber, massOverTemperature: isNumber }))),
  }),
  solarAbundances: optional(check.recordOf(isPositive)),
  sampleFractions: optional(check.recordOf(isPositive)),
  units: optional(having({ centimetres: isPositive, grams: isPositive, centimetresPerSecond: isPositive })),
  box: optional(having({ min: VECTOR, size: VECTOR, walls: optional(listOf(isFlag, 3)) })),
  dimensions: oneOf(2, 3),
  kernel: oneOf(...KERNEL_NAMES),
  assumptions: ASSUMPTIONS,
  supportRatios: optional(having(Object.fromEntries(KERNEL_NAMES.map((name) => [name, isPositive])))),
  gas: having({
    equationOfState: EQUATION_OF_STATE,
    adiabaticIndex: optional(isNumber),
    hydrogenFraction: optional(isNumber),
    meanMolecularWeight: optional(isNumber),
    weightUnitGrams: optional(isPositive),
    assumptions: optional(ASSUMPTIONS),
  }),
});

const COLUMN = having({
  name: isText,
  components: check.isCount,
  dataset: optional(isText),
  unit: optional(UNIT),
  kind: optional(oneOf(...FIELD_KINDS)),
  alias: optional(having({ of: isText, component: optional(isWhole) })),
  description: optional(isText),
  assumptions: optional(ASSUMPTIONS),
});

const TYPE = having({
  name: isText,
  group: check.matching(/^PartType\d+$/),
  count: isWhole,
  fillers: listOf(isText),
  columns: listOf(COLUMN),
});

const RECORD = having({ format: isText, header: HEADER, types: listOf(TYPE) });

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
  if (parsed === undefined) throw damaged(file, 'it is not JSON');
  const failure = check.failurePath(parsed, RECORD);
  if (failure !== undefined) throw damaged(file, `at ${failure}`);
  return parsed as ExtractRecord;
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
  return markRepetition({ ...column, needs: [name], compute: ([values]) => values }, 'whole');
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
  const segments = datasets[0].check();
  const derived = held.flatMap((column, i) => {
    if (standardDimension(column.name, header))
      return column.name === column.dataset ? [] : renamed(column.name, stored[i]);
    return column.name === column.dataset ? [] : sameAs(columnOf(column), stored[i].name);
  });
  for (const column of columns) {
    const holder = held.find(({ name }) => name === column.alias?.of);
    if (!holder || column.name === holder.dataset) continue;
    const own = columnOf(column);
    const index = column.alias?.component;
    if ((index ?? 0) >= holder.components) throw damaged(file, `${holder.name} has no component ${index}`);
    if (own.components !== (index === undefined ? holder.components : 1))
      throw damaged(file, `${own.name} does not have the shape of the column that it stands for`);
    derived.push(
      index === undefined ? sameAs(own, holder.name) : { ...component(own.name, columnOf(holder), index), ...own },
    );
  }
  for (const name of present) {
    const isNew = !fillers.includes(name) && !stored.some((column) => column.name === name);
    const dataset = isNew && file.kind(`${group}/${name}`) === 'dataset' && file.dataset(`${group}/${name}`);
    if (dataset && dataset.isNumeric) stored.push({ name, components: dataset.components, unit: undefined });
  }
  const share = { file, path: file.path, rows: count, segments };
  return { count, parts: partsOf(share, group, stored), stored, derived };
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
