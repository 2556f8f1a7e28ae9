// From sources to the record by which sphmap reads their cut-out back as they were.
import { InputError } from '../../core/errors.js';
import type { ColumnInfo, Simulation, Source, UnitScaling } from '../../particles/source.js';
import type { ColumnRecord, ExtractRecord, TypeRecord, UnitRecord } from '../../snapshots/hdf5/extract-record.js';
import { BASE_COLUMNS, type Base } from '../../snapshots/simulation.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { unitInSystem, type UnitSystem } from '../../units/system.js';
import { Unit, type Expansion } from '../../units/unit.js';
import { identifier, uniqueNames } from '../../core/names.js';

const GADGET_NAMES = new Map(
  Object.entries({
    position: 'Coordinates',
    velocity: 'Velocities',
    mass: 'Masses',
    id: 'ParticleIDs',
    support: 'SmoothingLength',
    density: 'Density',
    internal_energy: 'InternalEnergy',
    temperature: 'Temperature',
    pressure: 'Pressure',
    potential: 'Potential',
    magnetic_field: 'MagneticField',
    electron_abundance: 'ElectronAbundance',
    star_formation_rate: 'StarFormationRate',
    time_step: 'TimeStep',
  }),
);

/** GADGET's numbers. Any other type takes the first that is free among those it prefers, or else one from 6 on. */
const TYPE_NUMBERS = ['gas', 'dm', 'disk', 'bulge', 'stars', 'bh'];
const PREFERRED = new Map(Object.entries({ sinks: [5, 3, 2], dm_background: [2, 3] }));

function groupNames(names: readonly string[]): string[] {
  const taken = new Set(names.map((name) => TYPE_NUMBERS.indexOf(name)));
  return names.map((name) => {
    const choices = [...(PREFERRED.get(name) ?? [3, 2]), ...names.map((_, i) => TYPE_NUMBERS.length + i)];
    const number = TYPE_NUMBERS.includes(name)
      ? TYPE_NUMBERS.indexOf(name)
      : (choices.find((n) => !taken.has(n)) as number);
    taken.add(number);
    return `PartType${number}`;
  });
}

/** a^… h^…, as it was folded into a unit. */
export function expansionFactor(
  powers: Pick<UnitScaling, 'a' | 'h'> | undefined,
  expansion: Partial<Expansion> | undefined,
): number {
  return (expansion?.scaleFactor ?? 1) ** (powers?.a ?? 0) * (expansion?.hubble ?? 1) ** (powers?.h ?? 0);
}

/** The base units without their powers of a and h. */
function bareSystem(types: readonly Source[]): UnitSystem | undefined {
  const { units, cosmology } = types[0].simulation;
  const bare = (base: Base): number => {
    const info = types.flatMap(({ columns }) => columns.get(BASE_COLUMNS[base].column) ?? [])[0];
    return (units as UnitSystem)[base] / expansionFactor(info?.scaling, cosmology);
  };
  return (
    units && {
      centimetres: bare('centimetres'),
      grams: bare('grams'),
      centimetresPerSecond: bare('centimetresPerSecond'),
    }
  );
}

function unitRecord(
  { unit, scaling }: Pick<ColumnInfo, 'unit' | 'scaling'>,
  system: UnitSystem | undefined,
  expansion?: Expansion,
): UnitRecord | undefined {
  if (!unit) return undefined;
  const bare = unit.times(1 / expansionFactor(scaling, expansion));
  const { a = 0, h = 0 } = { ...scaling };
  const ratio = bare.over(unitInSystem(system, unit.dimension));
  if (ratio.isPhysical && !scaling?.fixed) {
    const factor = ratio.inCgs();
    return { dimension: unit.dimension, factor: Math.abs(factor - 1) < 1e-14 ? 1 : factor, a, h };
  }
  return bare.isPhysical ? { dimension: unit.dimension, factor: bare.inCgs(), a, h, fixed: true } : undefined;
}

/** Each column's dataset: GADGET's name for it, else the one it had in its file, else its own. */
function datasetsOf({ columns }: Source): Map<string, string> {
  const infos = [...columns.values()];
  const unique = uniqueNames();
  const datasets = new Map([...GADGET_NAMES].map(([name, dataset]) => [name, unique(dataset)]));
  // No dataset may take the name of another column, or the reader would take one for the other.
  for (const { name } of infos) unique(name);
  for (const { name } of infos.filter(({ alias, name }) => !alias && !datasets.has(name))) {
    const aliases = infos
      .filter(({ alias }) => alias?.of === name && alias.component === undefined)
      .map((info) => info.name);
    const usable = [...aliases.toReversed(), name].find(
      (each) => /^\w+$/.test(each) && ![...GADGET_NAMES.values()].includes(each),
    );
    datasets.set(name, usable ?? unique(identifier(/^\w+$/.test(name) ? `${name}_stored` : name)));
  }
  return datasets;
}

function typeRecord(name: string, group: string, type: Source, system: UnitSystem | undefined): TypeRecord {
  // A standard column that is only a part of another gets its GADGET dataset all the same.
  const isWritten = ({ name: column, alias }: ColumnInfo): boolean => !alias || GADGET_NAMES.has(column);
  const datasets = datasetsOf(type);
  const columns = [...type.columns.values()].map((info): ColumnRecord => {
    const { components, kind, description, assumptions } = info;
    const place = isWritten(info) ? { dataset: datasets.get(info.name) } : { alias: info.alias };
    return {
      name: info.name,
      components,
      ...place,
      unit: unitRecord(info, system, type.simulation.cosmology),
      kind,
      description,
      assumptions,
    };
  });
  return { name, group, count: type.count, columns, fillers: type.columns.has('id') ? [] : ['ParticleIDs'] };
}

/** A file has one header, and so one kernel. */
export function simulationOf(types: ReadonlyMap<string, Source>): Simulation {
  const sources = [...types.values()];
  const smoothed = sources.filter(({ columns }) => columns.has('support'));
  const kernels = [...new Set(smoothed.map(({ simulation }) => simulation.kernel))];
  if (kernels.length > 1) {
    throw new InputError(`The types have different kernels (${kernels.join(', ')}). Write each to a file of its own.`);
  }
  const { simulation } = types.get('gas') ?? sources[0];
  return { ...simulation, kernel: kernels[0] ?? simulation.kernel };
}

export function extractRecord(types: ReadonlyMap<string, Source>): ExtractRecord {
  const sources = [...types.values()];
  const simulation = simulationOf(types);
  const { origin } = sources[0];
  const { cosmology, seconds, ...rest } = simulation;
  const units = bareSystem(sources);
  const time = cosmology ? cosmology.scaleFactor : origin?.time;
  const second = time ? Unit.cgs(DIMENSIONS.time).times(Number(seconds) / time) : unitInSystem(units, DIMENSIONS.time);
  const groups = groupNames([...types.keys()]);
  return {
    format: `${origin?.format.replace(/-extract$/, '') ?? 'sphmap'}-extract`,
    header: {
      ...rest,
      units,
      time,
      cosmological: cosmology !== undefined,
      cosmology: cosmology ?? {},
      redshift: cosmology && 1 / cosmology.scaleFactor - 1,
      timeUnit: cosmology || seconds === undefined ? undefined : unitRecord({ unit: second }, units),
      supportRatios: sources.find((type) => type.simulation.supportRatios)?.simulation.supportRatios,
    },
    types: [...types].map(([name, type], i) => typeRecord(name, groups[i], type, units)),
  };
}
