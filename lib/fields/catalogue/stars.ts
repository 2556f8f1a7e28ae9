// When star particles formed, and from what.
import { declarePortable } from '../../../threads/portable.js';
import { cosmicTimeTable, scaleFactorAtSeconds, secondsAtScaleFactor } from '../../units/cosmic-time.js';
import { Cosmology } from '../../units/cosmology.js';
import type { CosmologyParameters } from '../../particles/source.js';
import type { Source } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { unitInSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { minus, toPower } from '../expressions/arithmetic.js';
import { compared } from '../expressions/conditions.js';
import type { Definition, Scope, Derivation } from '../definition.js';
import type { Loop } from '../graph.js';
import { greater } from '../loops.js';
import { MissingInput, unitsNeeded } from '../missing.js';
import { numbersIn, particleTypeNames, widthOf } from '../stored.js';
import { applied, assuming, audited, converted, hasDimension, measure, pureNumber, type Term } from '../term.js';

/** `epoch` is a scale factor in a cosmological run, and else a time. */
type Meaning = 'time' | 'scale factor' | 'epoch';

/** The columns that say when a star formed, best first. */
const FORMATION_COLUMNS: readonly (readonly [column: string, meaning: Meaning])[] = [
  ['formation_time', 'time'],
  ['formation_scale_factor', 'scale factor'],
  ['BirthScaleFactors', 'scale factor'],
  ['BirthTimes', 'time'],
  ['GFM_StellarFormationTime', 'epoch'],
  ['StellarFormationTime', 'epoch'],
  ['StarFormationTime', 'epoch'],
  ['BirthTime', 'epoch'],
  ['AGE', 'epoch'],
  ['tform', 'time'],
];

/** A compressed column may round a formation to this much after the snapshot. */
const ROUNDING = 2e-3;

const SECOND = Unit.cgs(DIMENSIONS.time);

const timeTables = new WeakMap<CosmologyParameters, number[]>();

const cosmicTime: Loop = (out, [a], table) => {
  for (let i = 0; i < out.length; i++) out[i] = secondsAtScaleFactor(table, a[i]);
};

const cosmicScaleFactor: Loop = (out, [seconds], table) => {
  for (let i = 0; i < out.length; i++) out[i] = scaleFactorAtSeconds(table, seconds[i]);
};

function expansionOf({ source }: Scope): CosmologyParameters {
  if (source.simulation.cosmology) return source.simulation.cosmology;
  throw new MissingInput('has no meaning in a run that is not cosmological', 'If it is one, give --cosmological.');
}

function timeTable(scope: Scope): number[] {
  const parameters = expansionOf(scope);
  const cosmology = Cosmology.from(parameters);
  if (!cosmology?.reachesScaleFactor(parameters.scaleFactor)) {
    throw new MissingInput(
      'needs the expansion of the universe, which the snapshot does not state in full',
      'Give --hubble, --omega-matter and --omega-lambda.',
    );
  }
  const table = timeTables.get(parameters) ?? cosmicTimeTable(cosmology, parameters.scaleFactor);
  timeTables.set(parameters, table);
  return table;
}

/** The time of the run, or the age of the universe. */
function presentTime(scope: Scope): Term {
  const { simulation, origin } = scope.source;
  if (simulation.cosmology) return measure(timeTable(scope).at(-2) ?? NaN, SECOND);
  if (simulation.seconds !== undefined) return measure(simulation.seconds, SECOND);
  if (origin?.time !== undefined && !simulation.units) return measure(origin.time, Unit.code(DIMENSIONS.time));
  throw new MissingInput('needs the time of the snapshot, which is not known', 'Give a column "age" with its unit.');
}

function noFormation(scope: Scope): MissingInput {
  const types = particleTypeNames(scope.source);
  const remedies = [
    [scope.has('age'), 'The column "age" needs a unit of time.'],
    [types.includes('gas') || types.includes('dm'), 'Use --type stars.'],
    [
      types.includes('disk') || types.includes('bulge'),
      'The types disk and bulge are stars of the initial conditions, which have no ages. For their light, give one ' +
        'with --stellar-age.',
    ],
  ] as const;
  const remedy = remedies.find(([applies]) => applies)?.[1] ?? 'For their light, give an age with --stellar-age.';
  return new MissingInput('is not stored', remedy);
}

/** Says how many stars formed before the run began, or after the snapshot. */
function watchingFormation(term: Term, column: string, now: Term | undefined, cosmological: boolean): Term {
  const early = compared(term, '<=', { ...pureNumber(0), unit: term.unit });
  const fate = cosmological ? 'be as old as the universe' : 'have formed then';
  const watched = audited(term, {
    topic: 'initial stars',
    sums: [early],
    verdict: ([some], count) =>
      some > 0
        ? `${some} of the ${count} particles have ${column} ≤ 0, as stars of initial conditions do, and are ` +
          `taken to ${fate}. --select "formation_time > 0" leaves them out.`
        : undefined,
  });
  if (!now) return watched;
  return audited(watched, {
    topic: 'future stars',
    sums: [compared(term, '>', { ...now, factor: now.factor + ROUNDING * Math.abs(now.factor) })],
    verdict: ([some], count) =>
      some > 0
        ? `${some} of the ${count} particles have their ${column} later than the snapshot, and are given an age of 0. ` +
          `It may not be a ${cosmological ? 'scale factor' : 'time'} of formation; check --cosmological.`
        : undefined,
  });
}

function presentIfKnown(scope: Scope): Term | undefined {
  try {
    return presentTime(scope);
  } catch (error) {
    if (error instanceof MissingInput) return undefined;
    throw error;
  }
}

/** The column that says when stars formed, and what its numbers are: scale factors, or times in this unit. */
export function formationColumn(source: Source): { column: string; timeUnit?: Unit } | undefined {
  const [column, meaning] = FORMATION_COLUMNS.find(([name]) => widthOf(source, name) === 1) ?? [];
  if (column === undefined) return undefined;
  const { cosmology, units } = source.simulation;
  if (meaning === 'scale factor' || (meaning === 'epoch' && cosmology)) return { column };
  const stated = source.columns.get(column)?.unit;
  const hasUnit = meaning === 'time' && hasDimension({ unit: stated }, DIMENSIONS.time);
  return { column, timeUnit: hasUnit ? stated : unitInSystem(units, DIMENSIONS.time) };
}

/** The stored moment of formation: a time with its unit, or a scale factor. */
function storedFormation(scope: Scope): Term | undefined {
  const { column, timeUnit } = formationColumn(scope.source) ?? {};
  if (column === undefined) return undefined;
  if (particleTypeNames(scope.source).includes('wind'))
    throw new MissingInput('has no meaning for wind', 'Use --type stars.');
  const numbers = numbersIn(scope.source, column);
  if (!timeUnit) return watchingFormation(numbers, column, pureNumber(expansionOf(scope).scaleFactor), true);
  return watchingFormation({ ...numbers, unit: timeUnit }, column, presentIfKnown(scope), false);
}

const hasAges = ({ source }: Scope): boolean =>
  hasDimension({ unit: source.columns.get('age')?.unit }, DIMENSIONS.time);

const notBelowZero = (term: Term): Term =>
  applied(greater, [term, pureNumber(0)], { unit: term.unit, stored: term.stored });

const formationTime: Derivation = (scope) => {
  const stored = storedFormation(scope);
  if (!stored && hasAges(scope)) return minus(presentTime(scope), scope.field('age'));
  if (!stored) throw noFormation(scope);
  if (hasDimension(stored, DIMENSIONS.time)) return stored;
  return applied(cosmicTime, [stored], { unit: SECOND, stored: false }, timeTable(scope));
};

const formationScaleFactor: Derivation = (scope) => {
  const stored = storedFormation(scope);
  if (stored && !hasDimension(stored, DIMENSIONS.time)) return notBelowZero(stored);
  const time = scope.field('formation_time');
  const table = timeTable(scope);
  if (!time.unit?.isPhysical) throw unitsNeeded();
  return applied(cosmicScaleFactor, [converted(time, SECOND)], {}, table);
};

const formationRedshift: Derivation = (s) => minus(toPower(s.field('formation_scale_factor'), -1), pureNumber(1));

const age: Derivation = (scope) => {
  const formed = scope.field('formation_time');
  return notBelowZero(minus(presentTime(scope), formed));
};

const presentMass: Derivation = (scope) => {
  if (particleTypeNames(scope.source).some((type) => ['gas', 'dm', 'bh'].includes(type))) return undefined;
  const message =
    'No initial masses are stored, so the present ones stand for them. Where stars lose mass, that understates ' +
    'their formation and their light; for the light, --magnitude-offset can make up for it.';
  return assuming(scope.field('mass'), { topic: 'initial mass', message });
};

const ROWS: readonly (readonly [name: string, unit: string, description: string, way?: Derivation])[] = [
  ['formation_time', 's', "When a star formed: the run's time, or the age of the universe", formationTime],
  ['formation_scale_factor', '', 'The scale factor at which a star formed', formationScaleFactor],
  ['formation_redshift', '', 'The redshift at which a star formed', formationRedshift],
  ['age', 's', 'Time since a star formed', age],
  ['birth_density', 'g/cm^3', 'Proper density of the gas from which a star formed'],
];

export const STELLAR_FIELDS: readonly Definition[] = [
  ...ROWS.map(([name, unit, description, way]): Definition => {
    return { name, unit, kind: 'intensive', description, ways: way ? [way] : [] };
  }),
  { name: 'initial_mass', unit: 'g', kind: 'per-particle', description: 'Mass at formation', ways: [presentMass] },
];

declarePortable('lib/fields/catalogue/stars', { cosmicTime, cosmicScaleFactor });
