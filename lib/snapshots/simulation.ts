// From what a header states to proper, physical sizes.
import type { CosmologyParameters, Simulation } from '../particles/source.js';
import { Cosmology } from '../units/cosmology.js';
import { DIMENSIONS } from '../units/dimension.js';
import { unitInSystem, type UnitSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import type { Contents, Header, StoredUnit } from './format.js';

/** For each base unit, the standard column that is measured in it. */
export const BASE_COLUMNS = {
  centimetres: { column: 'position', dimension: DIMENSIONS.length },
  grams: { column: 'mass', dimension: DIMENSIONS.mass },
  centimetresPerSecond: { column: 'velocity', dimension: DIMENSIONS.velocity },
} as const;

export type Base = keyof UnitSystem;

/** How the snapshot stores positions, masses or velocities. */
export function storedBaseUnit({ types }: Contents, base: Base): StoredUnit {
  const { column, dimension } = BASE_COLUMNS[base];
  const columns = [...types.values()].flatMap(({ stored, derived }) => [...derived.toReversed(), ...stored]);
  return columns.find(({ name, unit }) => name === column && unit)?.unit ?? { dimension };
}

function cosmologyOf({ cosmological, cosmology, assumptions }: Header): CosmologyParameters | undefined {
  if (!cosmological) return undefined;
  const { scaleFactor = 1, hubble } = cosmology;
  const parameters = { ...cosmology, scaleFactor, hubble, keepsHubble: true as boolean | undefined };
  if (hubble || !assumptions.some(({ topic }) => topic === 'hubble')) delete parameters.keepsHubble;
  return parameters;
}

/** The proper size of a stored 1. */
export function properUnit(stored: StoredUnit, header: Header): Unit {
  const unit =
    'fixed' in stored ? stored.fixed : unitInSystem(header.units, stored.dimension).times(stored.factor ?? 1);
  const cosmology = cosmologyOf(header);
  return cosmology
    ? unit.withFactors(stored, cosmology)
    : unit.times((header.cosmology.hubble ?? 1) ** (stored.h ?? 0));
}

function secondsOf(header: Header): number | undefined {
  const cosmology = cosmologyOf(header);
  if (cosmology) {
    const background = Cosmology.from(cosmology);
    const a = cosmology.scaleFactor;
    return background?.reachesScaleFactor(a) ? background.ageSecondsAtScaleFactor(a) : undefined;
  }
  if (header.time === undefined || !header.timeUnit) return undefined;
  const unit = properUnit(header.timeUnit, header);
  return unit.isPhysical ? header.time * unit.inCgs() : undefined;
}

export function simulationOf(contents: Contents): Simulation {
  const { header } = contents;
  const { box, periodic, dimensions, kernel, supportRatios, gas, solarAbundances, sampleFractions, assumptions } =
    header;
  const size = (base: Base): number => properUnit(storedBaseUnit(contents, base), header).inCgs();
  const units = header.units && {
    centimetres: size('centimetres'),
    grams: size('grams'),
    centimetresPerSecond: size('centimetresPerSecond'),
  };
  const cosmology = cosmologyOf(header);
  const seconds = secondsOf(header);
  return {
    units,
    cosmology,
    seconds,
    box,
    periodic,
    dimensions,
    kernel,
    supportRatios,
    gas,
    assumptions,
    ...(solarAbundances && { solarAbundances }),
    ...(sampleFractions && { sampleFractions }),
  };
}
