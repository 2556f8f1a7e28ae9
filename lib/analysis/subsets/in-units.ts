// Particles whose stored numbers are in other base units. What they measure stays the same.
import { InputError } from '../../core/errors.js';
import { elementMassColumns } from '../../fields/catalogue/metallicity.js';
import { formationColumn } from '../../fields/catalogue/stars.js';
import { rescaled } from '../../particles/memory/comoving.js';
import { asNumbers, describeSource } from '../../particles/read.js';
import type { Assumption, Chunk, ChunkOptions, ColumnInfo, Source } from '../../particles/source.js';
import { standardDimension } from '../../particles/standard.js';
import { altered } from '../../particles/with-columns.js';
import { DIMENSIONS, tidyExponent, type Dimension } from '../../units/dimension.js';
import { unitInSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import type { CutOut } from './cut-out.js';

/** The units of length, mass and velocity. */
export type BaseUnits = readonly Unit[];

const ALWAYS_CONVERTED = ['position', 'support', 'mass', 'initial_mass', 'velocity'];

/** The product of the base units that has this dimension. */
function derivedUnit(
  [ofLength, ofMass, ofVelocity]: BaseUnits,
  { mass = 0, length = 0, time = 0, ...rest }: Dimension,
): Unit {
  return ofLength
    .pow(length + time)
    .times(ofMass.pow(mass))
    .times(ofVelocity.pow(-time))
    .times(Unit.cgs(rest));
}

/** Some columns have no unit in their files, and the fields take them to be in the base units. They must follow those. */
function presentUnit(type: Source, { name, unit }: ColumnInfo): Unit | undefined {
  const { columns, simulation } = type;
  const holderOf = (column: string): string => columns.get(column)?.alias?.of ?? column;
  const formation = formationColumn(type);
  if (formation && holderOf(formation.column) === holderOf(name)) return formation.timeUnit ?? Unit.one;
  const isMasses = elementMassColumns(type).some((column) => holderOf(column) === holderOf(name));
  const dimension = isMasses ? DIMENSIONS.mass : standardDimension(name, simulation);
  return unit && !isMasses ? unit : dimension && unitInSystem(simulation.units, dimension);
}

function convertedType(type: Source, bases: BaseUnits): Source {
  const { simulation, origin } = type;
  const { units, cosmology, seconds } = simulation;
  if (!units || cosmology?.keepsHubble) {
    const remedy = units ? 'Give --hubble' : 'State them with --length-unit, --mass-unit and --velocity-unit';
    throw new InputError(
      `--to-units needs the units that ${describeSource(type)} has now, which are not known. ${remedy}.`,
    );
  }
  const sizeOf = (dimension: Dimension): number => derivedUnit(bases, dimension).inCgs(cosmology);
  const factors = new Map<string, number>();
  const converted = (info: ColumnInfo): ColumnInfo => {
    const old = presentUnit(type, info);
    const { mass, length, time } = old?.dimension ?? {};
    const isOwnUnit = info.scaling?.fixed && !ALWAYS_CONVERTED.includes(info.name);
    if (!old?.isPhysical || !(mass || length || time) || isOwnUnit) return { ...info, unit: info.unit ?? old };
    const { a, h } = derivedUnit(bases, old.dimension).comovingParts();
    factors.set(info.name, old.inCgs() / sizeOf(old.dimension));
    const unit = Unit.cgs(old.dimension).times(sizeOf(old.dimension));
    return { ...info, unit, scaling: { a: tidyExponent(a), h: tidyExponent(h), comoving: a } };
  };
  const factorOf = (name: string): number => factors.get(name) ?? 1;
  // Another name for a column stays one only where both are converted alike.
  const infos = [...type.columns.values()].map(converted).map((info) => {
    return info.alias && info.unit && factorOf(info.alias.of) !== factorOf(info.name)
      ? { ...info, alias: undefined }
      : info;
  });

  // Float32 would overflow in cgs, and lose a digit at each conversion.
  async function* chunks(names: readonly string[], options?: ChunkOptions): AsyncGenerator<Chunk> {
    for await (const chunk of type.chunks(names, options)) {
      const scaled = names
        .filter((name) => factors.has(name))
        .map(
          (name) => [name, new Float64Array(asNumbers(chunk.columns[name])).map((x) => x * factorOf(name))] as const,
        );
      yield { ...chunk, columns: { ...chunk.columns, ...Object.fromEntries(scaled) } };
    }
  }
  const baseFactor = (name: string): number => {
    const dimension = standardDimension(name, simulation) as Dimension;
    return unitInSystem(units, dimension).inCgs() / sizeOf(dimension);
  };
  const time = cosmology || seconds === undefined ? origin?.time : seconds / sizeOf(DIMENSIONS.time);
  return altered(type, {
    columns: new Map(infos.map((info) => [info.name, info])),
    simulation: rescaled(simulation, (name) => (name === 'density' && factors.get(name)) || baseFactor(name)),
    origin: origin && { ...origin, time },
    chunks,
  });
}

/** A column with a unit of its own, such as Msun/yr or K, keeps that. */
export function withBaseUnits({ types, provenance }: CutOut, bases: BaseUnits): CutOut {
  const converted = new Map([...types].map(([name, type]) => [name, convertedType(type, bases)]));
  const columns = [...converted.values()].flatMap((type) => [...type.columns.values()]);
  const unknown = new Set(
    columns.filter(({ name, unit, alias }) => !unit && !alias && name !== 'id').map(({ name }) => name),
  );
  const message = `The units of ${[...unknown].join(', ')} are not known, so --to-units leaves their numbers as they were.`;
  const notes: Assumption[] = unknown.size > 0 ? [{ topic: 'unconverted', message }] : [];
  return {
    types: converted,
    provenance: { ...provenance, assumptions: [...(provenance.assumptions ?? []), ...notes] },
  };
}
