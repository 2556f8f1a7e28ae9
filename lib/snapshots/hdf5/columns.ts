// From the datasets of a type to its columns, under the file's names and the standard ones.
import { InputError } from '../../core/errors.js';
import { combineDimensions, DIMENSIONS, sameDimension, type Dimension } from '../../units/dimension.js';
import { unitInSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { component, computed, constant, multiplied, renamed, sizeOf } from '../derived.js';
import type { DerivedColumn, Header, StoredColumn, StoredType, StoredUnit } from '../format.js';
import type { Code } from './codes/codes.js';
import type { Evidence } from './evidence.js';
import { unlessDamaged, type TypeGroup } from './inventory.js';
import type { Run } from './run.js';
import { statedUnit, type DatasetUnit } from './stated-unit.js';

const element = (name: string): string[] =>
  ['ElementMassFractions', 'ElementAbundance', 'SmoothedElementMassFractions', 'SmoothedElementAbundance'].map(
    (group) => `${group}/${name}`,
  );

/** The datasets that may hold each standard column, best first. `position` is the type's coordinates. */
const STANDARD_NAMES: Readonly<Record<string, readonly string[]>> = {
  velocity: ['Velocities', 'Velocity'],
  mass: ['Masses', 'Mass', 'DynamicalMasses'],
  id: ['ParticleIDs', 'ParticleID'],
  support: ['SmoothingLengths', 'SmoothingLength', 'KernelMaxRadius'],
  density: ['Densities', 'Density'],
  internal_energy: ['InternalEnergies', 'InternalEnergy'],
  temperature: ['Temperatures', 'Temperature'],
  pressure: ['Pressures', 'Pressure'],
  potential: ['Potentials', 'Potential'],
  magnetic_field: ['MagneticFluxDensities', 'MagneticField'],
  electron_abundance: ['ElectronAbundance'],
  hydrogen_fraction: element('Hydrogen'),
  helium_fraction: element('Helium'),
  mean_molecular_weight: ['ChimesMu'],
  star_formation_rate: ['StarFormationRates', 'StarFormationRate', 'SFR'],
  time_step: ['TimeSteps', 'TimeStep'],
  cooling_rate: ['CoolingRate'],
  initial_mass: ['InitialMasses', 'InitialMass', 'GFM_InitialMass', 'BirthMasses', 'StarInitMass'],
  birth_density: ['BirthDensities', 'BirthDensity'],
};

const SPECIES = ['HI', 'HII', 'HM', 'HeI', 'HeII', 'HeIII', 'H2I', 'H2II', 'DI', 'DII', 'HDI', 'e'];
const VECTORS = ['position', 'velocity', 'magnetic_field'];
const PURE_STANDARD = /^(X_|id$|electron_abundance|mean_molecular_weight|.*_fraction$)/;

/** Other datasets whose attributes may not give their dimension, and a standard column that has the same. */
const LIKE: readonly (readonly [name: RegExp, standard: string])[] = [
  [/^BH_Mass$/, 'mass'],
  [/Abundance(\/|$)|MassFractions?(\/|$)|^(GFM_Metallicity|GFM_Metals|SmoothedMetallicity)$/, 'electron_abundance'],
];

/** What the dataset states, completed by the convention. A statement of another dimension is a slip of the writer. */
function unitOf(stated: DatasetUnit, convention: StoredUnit | undefined, header: Header): StoredUnit | undefined {
  const usual = convention && ('fixed' in convention ? convention.fixed.dimension : convention.dimension);
  const dimension = stated.dimension ?? usual;
  if (!dimension || (usual && !sameDimension(dimension, usual))) return convention;
  const powers = { a: stated.a ?? convention?.a, h: stated.h ?? convention?.h };
  if (stated.cgs === undefined) {
    if (convention) return { ...convention, ...powers };
    return sameDimension(dimension, DIMENSIONS.none) ? { dimension } : undefined;
  }
  // A unit of the run's own system follows an override of that system; one such as Msun/yr does not.
  const factor = stated.cgs / unitInSystem(header.units, dimension).inCgs();
  if (Math.abs(factor - 1) < 1e-2) return { dimension, factor: Math.abs(factor - 1) < 1e-7 ? 1 : factor, ...powers };
  return { fixed: Unit.cgs(dimension).times(stated.cgs), ...powers };
}

/** The codes label densities and pressures of a 2D run as if they were per volume. They are per area. */
function perArea(unit: StoredUnit | undefined): StoredUnit | undefined {
  if (!unit || 'fixed' in unit) return undefined;
  const dimension: Dimension = combineDimensions(unit.dimension, DIMENSIONS.length);
  return { ...unit, dimension, a: unit.a && unit.a + 1, h: unit.h && unit.h - 1 };
}

/** For each standard column that the type has, the dataset or named column that holds it. */
function standardNames({ coordinates }: TypeGroup, present: readonly string[], code: Code): Map<string, string> {
  const species = SPECIES.map((name) => [`X_${name}`, code.speciesPrefixes?.map((prefix) => prefix + name) ?? []]);
  const rows = [['position', [coordinates]], ...Object.entries(STANDARD_NAMES), ...species] as [string, string[]][];
  const found = new Map<string, string>();
  for (const [standard, names] of rows) {
    const name = names.find((candidate) => present.includes(candidate));
    if (name) found.set(standard, name);
  }
  // Beside a HeatingRate, GIZMO's CoolingRate is another quantity.
  if (present.includes('HeatingRate')) found.delete('cooling_rate');
  return found;
}

/** Throws unless a dataset has one row for each particle. */
export function checkShape(
  file: { readonly name: string },
  dataset: { readonly path: string; readonly rows: number; readonly components: number },
  rows: number,
  components: number,
): void {
  if (dataset.rows === rows && dataset.components === components) return;
  throw new InputError(
    `Dataset ${dataset.path} of ${file.name} has ${dataset.rows} rows of ${dataset.components}, but ${rows} rows of ` +
      `${components} were expected from the coordinates. The file is inconsistent; write or copy it again.`,
  );
}

function storedColumn(group: TypeGroup, name: string, standard: string | undefined, run: Run): StoredColumn[] {
  const [{ file, rows }] = group.shares;
  const path = `${group.group}/${name}`;
  const dataset = standard ? file.dataset(path) : unlessDamaged(() => file.dataset(path));
  if (standard && dataset) checkShape(file, dataset, rows, VECTORS.includes(standard) ? 3 : 1);
  if (dataset && !standard && (!dataset.isNumeric || dataset.shape.length === 0)) return [];
  const attributes = dataset && unlessDamaged(() => file.attributes(path));

  const stated = run.correct(attributes ? statedUnit(attributes, run.header.units) : {}, standard);
  const like = standard ?? LIKE.find(([pattern]) => pattern.test(name))?.[1] ?? '';
  const convention = PURE_STANDARD.test(like) ? { dimension: DIMENSIONS.none } : run.conventions[like];
  const unit = unitOf(stated, convention, run.header);
  const flat = run.header.dimensions === 2 && (standard === 'density' || standard === 'pressure');
  const total =
    standard === 'pressure' && run.totalPressure?.surely ? `Pressure with ${run.totalPressure.includes}` : undefined;
  const doubt = stated.cgs === undefined ? run.doubts?.[like] : undefined;
  return [
    {
      name,
      components: dataset?.components ?? 1,
      unit: flat ? perArea(unit) : unit,
      description: attributes?.text('Description', 'VarDescription') ?? total,
      assumptions: doubt && [doubt],
    },
  ];
}

/** The names of a dataset's columns, where SWIFT or GEAR lists them. */
function columnNames({ file, header }: Evidence, { name, components }: StoredColumn): readonly (string | number)[] {
  const group = 'SubgridScheme/NamedColumns';
  if (file.list(group).includes(name)) return file.values(`${group}/${name}`);
  // GEAR's list may run on into what was in memory after it.
  const labels = /^(Star)?Metals$/.test(name) ? header.text('ChimieLabels') : undefined;
  return labels?.trim().split(/\s*,\s*/, components) ?? [];
}

/** Each named column becomes "Dataset/Name". */
function namedColumns(evidence: Evidence, stored: readonly StoredColumn[]): DerivedColumn[] {
  return stored.flatMap((column) => {
    const names = columnNames(evidence, column);
    return names.length === column.components
      ? names.map((name, i) => component(`${column.name}/${name}`, column, i))
      : [];
  });
}

function standardColumn(name: string, column: StoredColumn, known: Map<string, StoredColumn>, run: Run): DerivedColumn {
  const { header } = run;
  if (name === 'position' && column.name === 'IntCoordinates') {
    // GADGET-4's integer positions state their step as a factor to cgs.
    const position = { ...column, unit: run.conventions.position };
    return multiplied(name, position, sizeOf(column, header) / sizeOf(position, header));
  }
  if (name === 'support') {
    const position = known.get('position');
    const ratio = sizeOf(column, header) / sizeOf(position, header);
    return multiplied(
      name,
      { ...column, unit: position?.unit },
      run.supportRatio * (Math.abs(ratio - 1) > 1e-6 ? ratio : 1),
    );
  }
  // A negative rate is SWIFT's note of when the particle last formed stars.
  if (name === 'star_formation_rate')
    return computed(name, column.unit, [column.name], ([rate], i) => Math.max(rate[i], 0));
  return renamed(name, column);
}

/** Initial conditions may hold A = P/ρ^γ where the internal energy belongs. */
function energyFromEntropy(entropy: StoredColumn, { header, conventions }: Run): DerivedColumn {
  const power = (header.gas.adiabaticIndex ?? 5 / 3) - 1;
  const unit = conventions.internal_energy && { ...conventions.internal_energy, a: -3 * power };
  const energy = computed(
    'internal_energy',
    unit,
    [entropy.name, 'density'],
    ([A, rho], i) => (A[i] * rho[i] ** power) / power,
  );
  const message = `The header's Flag_Entropy_ICs is set, so ${entropy.name} is taken to hold P/ρ^γ, not an energy.`;
  return { ...energy, assumptions: [{ topic: 'entropy', message }] };
}

/** None where the stored one is known to be more than thermal, and the internal energy can give it. */
function thermalPressure(column: StoredColumn, known: Map<string, StoredColumn>, run: Run): DerivedColumn[] {
  const pressure = renamed('pressure', column);
  if (!run.totalPressure) return [pressure];
  const { includes, surely } = run.totalPressure;
  if (surely && known.has('internal_energy')) return [];
  const message =
    `The pressure is the stored ${column.name}, which ${surely ? 'includes' : 'may include'} ${includes}; ` +
    'that of an ideal gas alone is (γ − 1) × density × internal_energy.';
  return [{ ...pressure, assumptions: [...(pressure.assumptions ?? []), { topic: 'pressure', message }] }];
}

export function hdf5Columns(
  group: TypeGroup,
  evidence: Evidence,
  code: Code,
  run: Run,
): Pick<StoredType, 'stored' | 'derived'> {
  const standardOf = new Map([...standardNames(group, group.names, code)].map(([standard, name]) => [name, standard]));
  const stored = group.names.flatMap((name) => storedColumn(group, name, standardOf.get(name), run));
  const known = new Map(stored.map((column) => [column.name, column]));
  const derived: DerivedColumn[] = [];
  const add = (...columns: DerivedColumn[]): void => {
    for (const column of columns) known.set(column.name, column);
    derived.push(...columns);
  };

  add(...namedColumns(evidence, stored));
  for (const [standard, name] of standardNames(group, [...known.keys()], code)) {
    const column = known.get(name) as StoredColumn;
    // The snapshot's scale factor does not make proper what was comoving at another time.
    if (standard === 'birth_density' && column.unit?.a && run.header.cosmological) continue;
    if (standard === 'pressure') {
      add(...thermalPressure(column, known, run));
    } else if (standard !== 'internal_energy' || evidence.header.number('Flag_Entropy_ICs') !== 1) {
      add(standardColumn(standard, column, known, run));
    } else if (known.has('density')) {
      add(energyFromEntropy(column, run));
    }
  }
  const tableMass = group.shares[0].file.attributes('Header').numbers('MassTable')?.[group.type] ?? 0;
  if (!known.has('mass') && tableMass > 0) add(constant('mass', tableMass, run.conventions.mass));
  for (const rule of code.columnRules ?? []) add(...rule(known, run.header, evidence));
  return { stored, derived };
}
