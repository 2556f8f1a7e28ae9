// The units of Tipsy's arrays, and its standard columns.
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { multiplied, renamed } from '../derived.js';
import type { DerivedColumn, StoredColumn, StoredUnit } from '../format.js';
import type { Settings } from '../settings.js';

/** In a comoving run, velocities are dx/dt and potentials come from comoving distances. Nothing is scaled by h. */
const UNITS: readonly (readonly [names: RegExp, unit: StoredUnit])[] = [
  [/^(mass|massform|[mM]assHot)$/, { dimension: DIMENSIONS.mass }],
  [/^(pos|eps|hsmooth|smoothlength|soft)$/, { dimension: DIMENSIONS.length, a: 1 }],
  [/^vel$/, { dimension: DIMENSIONS.velocity, a: 1 }],
  [/^(rho|den|GasDensity)$/, { dimension: DIMENSIONS.density, a: -3 }],
  [/^(phi|pot)$/, { dimension: DIMENSIONS.specificEnergy, a: -1 }],
  [/^(u|uHot)$/, { dimension: DIMENSIONS.specificEnergy }],
  [/^(tform|timeform|coolontime|dt|SPHdt)$/, { dimension: DIMENSIONS.time }],
  [/^(temp|temperature|tempEff|temperatureEff|Tinc)$/, { fixed: Unit.cgs(DIMENSIONS.temperature) }],
  [/^([mM]etals|\w+MassFrac|HI|HII|HeI|HeII|H2|iord|igasorder|(\w+\.)?grp|alpha)$/, { dimension: DIMENSIONS.none }],
];

export function tipsyUnit(name: string): StoredUnit | undefined {
  return UNITS.find(([names]) => names.test(name))?.[1];
}

const ALL_TYPES = { position: 'pos', velocity: 'vel', potential: 'phi', id: 'iord', time_step: 'dt' };
const STARS = { initial_mass: 'massform' };
const GAS = { temperature: 'temp', internal_energy: 'u' };

/** Gasoline and ChaNGa call half the support h, whatever the kernel. */
const SUPPORT_RATIO = 2;
const NEIGHBOURS = { least: 16, most: 600 };

const PLACEHOLDER: Assumption = {
  topic: 'density',
  message:
    'The gas has the same rho throughout, as in initial conditions that hold a placeholder there. Took it as the ' +
    'density; --weight mass and maps of column density do not rest on it.',
};

const COLD_PHASE: Assumption = {
  topic: 'phases',
  message:
    'The run has superbubble feedback. A particle with two phases is given the temperature and energy of the cold ' +
    'one; the arrays massHot and uHot hold the other, and tempEff their mean.',
};

function thermalNotes(name: string, stored: ReadonlyMap<string, StoredColumn>, settings?: Settings): Assumption[] {
  const notes = stored.has('massHot') || stored.has('MassHot') ? [COLD_PHASE] : [];
  if (name !== 'temperature' || !settings || (settings.text('dKpcUnit') && settings.text('dMsolUnit'))) return notes;
  const message =
    `${settings.name} sets no units, so the code wrote temp as (γ − 1) μ u / dGasConst. It is taken to be in kelvin, ` +
    'which holds only if dGasConst was chosen for that; no flag changes this.';
  return [...notes, { topic: 'temperature unit', message }];
}

/** The number of particles within 2 hsmooth, if that is about the same for all; a softening gives no such number. */
function steadyNeighbours(sample: (name: string) => number[]): number | undefined {
  const [lengths, densities, masses] = ['hsmooth', 'rho', 'mass'].map(sample);
  const counts = Float64Array.from(lengths, (length, i) => {
    return ((4 * Math.PI) / 3) * (SUPPORT_RATIO * length) ** 3 * (densities[i] / masses[i]);
  }).sort();
  const median = counts[counts.length >> 1];
  const near = counts.filter((count) => count > median / 2 && count < median * 2).length;
  const steady = counts[0] > 0 && near >= 0.9 * counts.length;
  return steady && median > NEIGHBOURS.least && median < NEIGHBOURS.most ? median : undefined;
}

function supportOf(stored: ReadonlyMap<string, StoredColumn>, sample: (name: string) => number[]): DerivedColumn[] {
  const own = stored.get('smoothlength');
  if (own) return [multiplied('support', own, SUPPORT_RATIO)];
  const neighbours = steadyNeighbours(sample);
  if (!neighbours) return [];
  const message =
    `Took hsmooth as a smoothing length and not a softening, since twice it holds about ${neighbours.toFixed(0)} ` +
    'particles throughout. A .smoothlength array beside the snapshot replaces it.';
  const support = multiplied('support', stored.get('hsmooth') as StoredColumn, SUPPORT_RATIO);
  return [{ ...support, assumptions: [{ topic: 'support', message }] }];
}

/** `sample` gives values from all over the family. Initial conditions leave rho and phi at zero: those are left out. */
export function standardColumns(
  isGas: boolean,
  columns: readonly StoredColumn[],
  sample: (name: string) => number[],
  settings: Settings | undefined,
): DerivedColumn[] {
  const stored = new Map(columns.map((column) => [column.name, column]));
  const isFilled = (name: string): boolean => sample(name).some((value) => value !== 0);
  const own = isGas ? GAS : stored.has('tform') ? STARS : {};
  const derived = Object.entries({ mass: 'mass', ...ALL_TYPES, ...own }).flatMap(([name, from]) => {
    const column = stored.get(from);
    if (!column || (from === 'phi' && !isFilled(from))) return [];
    const assumptions = Object.hasOwn(GAS, name) ? thermalNotes(name, stored, settings) : undefined;
    return { ...renamed(name, column), assumptions };
  });
  if (!isGas) return derived;
  const densities = sample('rho');
  const uniform = densities.length > 1 && densities.every((value) => value === densities[0]);
  const density = {
    ...renamed('density', stored.get('rho') as StoredColumn),
    assumptions: uniform ? [PLACEHOLDER] : [],
  };
  return [...derived, ...(isFilled('rho') ? [density] : []), ...supportOf(stored, sample)];
}
