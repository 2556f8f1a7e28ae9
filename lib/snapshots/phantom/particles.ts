// The standard columns of a dump's particle types.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { multiplied } from '../derived.js';
import type { DerivedColumn, ReadOptions, StoredColumn, StoredType, TypeName } from '../format.js';
import { firstDustType, countParticlesByType } from './census.js';
import { Arrays, filledColumn } from './columns.js';
import type { Dump } from './dump.js';
import { carriedGrains, dustRatios, dustSpecies, phaseColumns } from './dust.js';

const RELATIVISTIC: Assumption = {
  topic: 'relativity',
  message:
    'The run is relativistic: density is the conserved one, mass per coordinate volume, and derived fields are ' +
    'Newtonian. For the density in the rest frame, give -q rest_density.',
};

const HYBRID: Assumption = {
  topic: 'dust',
  message: 'The type dust holds only the dust particles. For the grains that the gas carries, add --type small_dust.',
};

/** A column that has one value for each itype. */
function byType(
  name: string,
  dimension: keyof typeof DIMENSIONS,
  itypes: readonly number[],
  valueOf: (itype: number) => number,
): DerivedColumn {
  const table = new Float64Array(256);
  for (const itype of itypes) table[itype] = valueOf(itype);
  return filledColumn(name, DIMENSIONS[dimension], itypes.length > 1 ? ['itype'] : [], (values, itype) => {
    if (!itype) values.fill(table[itypes[0]]);
    else for (let i = 0; i < values.length; i++) values[i] = table[Math.abs(itype[i])];
  });
}

function massColumns({ header, name, particles }: Dump, itypes: readonly number[]): DerivedColumn[] {
  const typeMass = byType('mass', 'mass', itypes, (itype) => {
    const mass = header.get('massoftype')?.[itype - 1];
    if (mass !== undefined && mass > 0 && mass < Infinity) return mass;
    throw new InputError(
      `${name} has live particles of type ${itype}, but its header gives them the mass ${mass ?? '(none)'} ` +
        '(massoftype); expected one above zero. Write the dump again.',
    );
  });
  if (!particles.arrays.has('apr_level')) return [typeMass];
  // Each level of refinement beyond the first halves the mass.
  const refined = filledColumn('mass', DIMENSIONS.mass, ['mass', 'apr_level'], (values, mass, level) => {
    for (let i = 0; i < values.length; i++) {
      if (level[i] < 1) throw new InputError(`${name} is damaged: apr_level is ${level[i]}, below 1. Copy it again.`);
      values[i] = mass[i] / 2 ** (level[i] - 1);
    }
  });
  return [typeMass, refined];
}

function densityColumn(hfact: number): DerivedColumn {
  return filledColumn('density', DIMENSIONS.density, ['mass', 'h'], (density, mass, smoothing) => {
    for (let i = 0; i < density.length; i++) {
      const perLength = hfact / smoothing[i];
      density[i] = mass[i] * perLength * perLength * perLength;
    }
  });
}

/** `poten` is the particle's share of the energy of self-gravity, ½ m φ. */
const POTENTIAL = filledColumn(
  'potential',
  DIMENSIONS.specificEnergy,
  ['poten', 'mass'],
  (potential, energy, mass) => {
    for (let i = 0; i < potential.length; i++) potential[i] = (2 * energy[i]) / mass[i];
  },
  'potential of self-gravity, per mass',
);

function commonColumns(dump: Dump, arrays: Arrays, itypes: readonly number[], supportRatio: number): DerivedColumn[] {
  const restDensity = arrays.scalar('rest_density', 'dens prim', 'gr_density');
  const density = densityColumn(dump.header.number('hfact') as number);
  return [
    ...arrays.vector('position', ''),
    ...arrays.vector('velocity', 'v'),
    ...massColumns(dump, itypes),
    multiplied('support', arrays.find('h') as StoredColumn, supportRatio),
    restDensity.length > 0 ? { ...density, assumptions: [RELATIVISTIC] } : density,
    ...restDensity,
    ...arrays.scalar('id', 'iorig'),
    ...arrays.scalar('time_step', 'dt'),
    ...(arrays.find('poten') ? [POTENTIAL] : []),
  ];
}

function gasColumns(arrays: Arrays): DerivedColumn[] {
  return [
    ...arrays.scalar('internal_energy', 'u'),
    ...arrays.scalar('temperature', 'temperature', 'T', 'temp', 'T_gas_cool'),
    ...arrays.scalar('mean_molecular_weight', 'mu'),
    ...arrays.scalar('hydrogen_fraction', 'H fraction'),
    ...arrays.scalar('electron_abundance', 'abeq'),
    ...arrays.vector('magnetic_field', 'B'),
  ];
}

/** The header lists the small grains first. Where grains grow, it holds only their initial size. */
function grainColumns({ header }: Dump, arrays: Arrays, itypes: readonly number[]): DerivedColumn[] {
  const skipped = (header.number('ndustsmall') ?? 0) - firstDustType(header);
  const fromHeader = (name: string, dimension: 'length' | 'density', tag: string): DerivedColumn[] => {
    const valueOf = (itype: number): number => header.get(tag)?.[itype + skipped] ?? 0;
    return itypes.every((itype) => valueOf(itype) > 0) ? [byType(name, dimension, itypes, valueOf)] : [];
  };
  const grows = arrays.find('grainsize') || arrays.find('grainmass');
  if (grows) return [...arrays.scalar('grain_size', 'grainsize'), ...arrays.scalar('grain_density', 'graindens')];
  return [...fromHeader('grain_size', 'length', 'grainsize'), ...fromHeader('grain_density', 'density', 'graindens')];
}

/** `thermal` are further columns of the gas, which may need its density. */
export function particleTypes(
  dump: Dump,
  supportRatio: number,
  thermal: readonly DerivedColumn[],
  options: ReadOptions,
): Map<TypeName, StoredType> {
  const arrays = new Arrays(dump.particles);
  const species = dustSpecies(dump);
  const census = countParticlesByType(dump, options);
  const oneFluid = species.carried.length > 0 && census.has('gas');
  const types = new Map<TypeName, StoredType>();
  for (const [name, { itypes, count, parts }] of census) {
    const common = commonColumns(dump, arrays, itypes, supportRatio);
    const typeWith = (...derived: DerivedColumn[]): StoredType => ({ count, parts, stored: arrays.stored, derived });
    if (name === 'gas' || name === 'boundary') {
      const mixture = [...common, ...dustRatios(species), ...carriedGrains(dump, species)];
      const own = oneFluid ? phaseColumns('gas', common, species, arrays) : [];
      types.set(name, typeWith(...mixture, ...own, ...gasColumns(arrays), ...thermal));
      if (name !== 'gas' || !oneFluid) continue;
      const dust = typeWith(...mixture, ...phaseColumns('dust', common, species, arrays));
      types.set(census.has('dust') ? 'small_dust' : 'dust', { ...dust, carriedBy: 'gas' });
    } else if (name === 'dust') {
      const noted = (column: DerivedColumn): DerivedColumn =>
        oneFluid && column.name === 'mass' ? { ...column, assumptions: [HYBRID] } : column;
      types.set(name, typeWith(...common.map(noted), ...grainColumns(dump, arrays, itypes)));
    } else {
      types.set(name, typeWith(...common));
    }
  }
  return types;
}
