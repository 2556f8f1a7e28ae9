// The attributes by which other programs read a cut-out. The numbers stay as they were stored, so the base units are
// stated in GADGET's convention: lengths comoving and per h, masses per h, and velocities over √a.
import type { Simulation } from '../../particles/source.js';
import { GADGET_COLUMN_UNITS } from '../../snapshots/gadget/conventions.js';
import type { ColumnRecord, ExtractRecord, UnitRecord } from '../../snapshots/hdf5/extract-record.js';
import { DIMENSIONS, sameDimension, tidyExponent } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { unitInSystem, type UnitSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import type { AttributeValues } from '../hdf5-writing.js';
import { expansionFactor } from './record.js';

const { position, mass, velocity } = GADGET_COLUMN_UNITS;

function gadgetSystem({ units, cosmology }: Simulation): UnitSystem | undefined {
  return (
    units && {
      centimetres: units.centimetres / expansionFactor(position, cosmology),
      grams: units.grams / expansionFactor({ a: 0, ...mass }, cosmology),
      centimetresPerSecond: units.centimetresPerSecond / expansionFactor({ h: 0, ...velocity }, cosmology),
    }
  );
}

/** Without its powers of a and h; undefined for a code unit of unknown size. */
function sizeInCgs({ dimension, factor, fixed }: UnitRecord, { header }: ExtractRecord): number | undefined {
  const unit = (fixed ? Unit.cgs(dimension) : unitInSystem(header.units, dimension)).times(factor);
  return unit.isPhysical ? unit.inCgs() : undefined;
}

export function unitAttributes(record: ExtractRecord, simulation: Simulation): AttributeValues | undefined {
  const system = gadgetSystem(simulation);
  if (!system) return undefined;
  const proper = (name: string): number | undefined => {
    const unit = record.types.flatMap(({ columns }) => columns).find((column) => column.name === name)?.unit;
    return unit && Number(sizeInCgs(unit, record)) * expansionFactor(unit, simulation.cosmology);
  };
  return {
    UnitLength_in_cm: system.centimetres,
    UnitMass_in_g: system.grams,
    UnitVelocity_in_cm_per_s: system.centimetresPerSecond,
    UnitTime_in_s: system.centimetres / system.centimetresPerSecond,
    UnitEnergy_in_cgs: system.grams * (proper('internal_energy') ?? system.centimetresPerSecond ** 2),
    UnitMagneticField_in_gauss: proper('magnetic_field'),
  };
}

/** What yt assumes for a GADGET file. Solar masses differ in their fourth digit from code to code. */
const YT_UNITS = { UnitLength_in_cm: 'kpc', UnitMass_in_g: '1e10 Msun', UnitVelocity_in_cm_per_s: 'km/s' };

/** By these, yt takes a file for AREPO's, GIZMO's or EAGLE's, and it refuses one that looks like OWLS's as well. */
function marksAnotherCode({ dataset = '', components }: ColumnRecord): boolean {
  return /^GFM_|^Chemi(stry|cal)Abundances$/.test(dataset) || (dataset === 'Metallicity' && components >= 11);
}

/**
 * yt reads /Units only from a file that has /Constants and /Parameters too, as those of OWLS do. It then derives no
 * temperature, so they are left out where its own assumptions hold.
 */
export function groupsForYt(record: ExtractRecord, simulation: Simulation): Record<string, AttributeValues> {
  const units = unitAttributes(record, simulation);
  const gas = record.types.find(({ group }) => group === 'PartType0');
  if (!units || gas?.columns.some(marksAnotherCode)) return {};
  const isNear = (value: unknown, unit: string): boolean =>
    Math.abs(Number(value) / parseUnit(unit).inCgs() - 1) < 1e-3;
  const isUsual =
    Object.entries(YT_UNITS).every(([name, unit]) => isNear(units[name], unit)) &&
    isNear(Number(units.UnitEnergy_in_cgs) / Number(units.UnitMass_in_g), 'km^2/s^2') &&
    (!simulation.cosmology || Boolean(simulation.cosmology.omegaLambda));
  return isUsual ? {} : { Constants: {}, Parameters: {} };
}

export function headerAttributes(record: ExtractRecord, simulation: Simulation): AttributeValues {
  const { cosmology, seconds, box, periodic, kernel, dimensions } = simulation;
  const numbers = record.types.map(({ group }) => Number(group.replace('PartType', '')));
  const counts = Array.from(
    { length: Math.max(5, ...numbers) + 1 },
    (_, n) => record.types[numbers.indexOf(n)]?.count ?? 0,
  );
  const units = unitAttributes(record, simulation);
  // GADGET's box is a cube at the origin. Given 0 for any other, yt takes the bounds of the particles.
  const isCube = periodic && box?.min.every((low, axis) => low === 0 && box.size[axis] === box.size[0]);
  const inUnitTime = seconds !== undefined && units ? seconds / Number(units.UnitTime_in_s) : record.header.time;
  return {
    NumPart_ThisFile: Uint32Array.from(counts),
    NumPart_Total: Uint32Array.from(counts),
    NumPart_Total_HighWord: Uint32Array.from(counts, (count) => count / 2 ** 32),
    MassTable: new Float64Array(counts.length),
    NumFilesPerSnapshot: { int: 1 },
    Time: cosmology?.scaleFactor ?? inUnitTime ?? 0,
    Time_GYR: (seconds ?? NaN) / parseUnit('Gyr').inCgs(),
    Redshift: record.header.redshift ?? 0,
    BoxSize: isCube ? box?.size[0] : 0,
    Omega0: cosmology?.omegaMatter ?? 0,
    OmegaLambda: cosmology?.omegaLambda ?? 0,
    w_0: cosmology?.w0,
    w_a: cosmology?.wa,
    OmegaBaryon: cosmology?.omegaBaryon,
    HubbleParam: cosmology?.hubble ?? 1,
    ComovingIntegrationOn: { int: Number(cosmology !== undefined) },
    PeriodicBoundariesOn: { int: Number(periodic) },
    Dimension: { int: dimensions },
    Kernel: kernel,
    ...units,
  };
}

/** The powers that leave the column's unit a product of GADGET's base units, if there are any. */
function inGadgetTerms(unit: UnitRecord, record: ExtractRecord): { a: number; h: number } {
  const { mass: m = 0, length = 0, time = 0 } = unit.dimension;
  const bases = [
    ['position', length + time, position],
    ['mass', m, mass],
    ['velocity', -time, velocity],
  ] as const;
  const power = (of: 'a' | 'h'): number =>
    bases.reduce((sum, [name, exponent, usual]) => {
      const own = record.types.flatMap(({ columns }) => columns).find((column) => column.name === name)?.unit;
      return sum + exponent * ({ a: 0, h: 0, ...usual }[of] - (own?.[of] ?? 0));
    }, unit[of]);
  return record.header.cosmological && !unit.fixed
    ? { a: tidyExponent(power('a')), h: tidyExponent(power('h')) }
    : unit;
}

/** As EAGLE's: a stored 1 is CGSConversionFactor × a^… × h^… in proper cgs. pynbody reads the description. */
export function datasetAttributes(
  { unit, description }: ColumnRecord,
  record: ExtractRecord,
  simulation: Simulation,
): AttributeValues {
  const size = unit && sizeInCgs(unit, record);
  if (!unit || size === undefined) return { Description: description };
  const { cosmology } = simulation;
  const system = gadgetSystem(simulation);
  const { dimension } = unit;
  const powers = inGadgetTerms(unit, record);
  const cgs = (size * expansionFactor(unit, cosmology)) / expansionFactor(powers, cosmology);
  const { mass: m = 0, length = 0, time = 0 } = dimension;
  const terms = Object.entries({ U_M: m, U_L: length + time, U_V: -time }).filter(([, power]) => power !== 0);
  const forms: [words: string, unit: Unit][] = [
    [terms.map(([base, power]) => `${base}^${power} `).join(''), unitInSystem(system, { mass: m, length, time })],
    ['[K]', Unit.cgs(DIMENSIONS.temperature)],
    ['solar masses / yr', parseUnit('Msun/yr')],
  ];
  const fits = ([, form]: (typeof forms)[number]): boolean =>
    sameDimension(form.dimension, dimension) && Math.abs(form.inCgs() / cgs - 1) < 1e-6;
  const words = system && forms.find(fits)?.[0];
  return {
    Description: description,
    VarDescription: words === undefined ? undefined : `${words || 'A pure number'} `,
    CGSUnit: Unit.cgs(dimension).toString() || '1',
    CGSConversionFactor: cgs,
    'aexp-scale-exponent': powers.a,
    'h-scale-exponent': powers.h,
  };
}
