// The blocks that GADGET-2, -3, -4, OpenGadget3 and AREPO write.
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import type { StoredUnit } from '../format.js';
import { GADGET_COLUMN_UNITS as UNITS } from './conventions.js';
import type { FileHeader } from './header.js';

/** Whether a block holds the particles of a type. */
export type HoldsType = (type: number, header: FileHeader) => boolean;

export const HOLDERS = {
  all: () => true,
  withoutTableMass: (type, header) => header.masses[type] === 0,
  gas: (type) => type === 0,
  stars: (type) => type === 4,
  bh: (type) => type === 5,
  gasAndStars: (type) => type === 0 || type === 4,
  starsAndBh: (type) => type === 4 || type === 5,
} as const satisfies Record<string, HoldsType>;

export interface BlockKind {
  /** The likeliest first. */
  readonly holders: readonly HoldsType[];
  readonly description?: string;
  /** Default: 1. */
  readonly components?: readonly number[];
  readonly integer?: boolean;
  /** GADGET-4 can write it in half precision. */
  readonly half?: boolean;
  readonly unit?: StoredUnit;
  /** The standard column that it is. */
  readonly column?: string;
  /** A wrong length is an error. Any other block with a wrong length is treated as an unknown one. */
  readonly essential?: boolean;
}

const { all, withoutTableMass, gas, stars, bh, gasAndStars, starsAndBh } = HOLDERS;
const pure = { dimension: DIMENSIONS.none };
const elements = Array.from({ length: 32 }, (_, i) => i + 1);

const core = (column: keyof typeof UNITS, ...holders: HoldsType[]): BlockKind => {
  return { holders, column, unit: UNITS[column], essential: true };
};
const other = (description: string, unit: StoredUnit | undefined, ...holders: HoldsType[]): BlockKind => {
  return { holders, description, unit };
};
const fixed = (unit: string): StoredUnit => ({ fixed: parseUnit(unit) });
const INITIAL_MASS: BlockKind = { ...other('initial mass', UNITS.mass, stars), column: 'initial_mass' };

export const BLOCKS: ReadonlyMap<string, BlockKind> = new Map<string, BlockKind>([
  ['POS', { ...core('position', all), components: [3] }],
  ['IPOS', { holders: [all], components: [3], integer: true, essential: true, unit: pure }],
  ['VEL', { ...core('velocity', all), components: [3], half: true }],
  ['ID', { holders: [all], column: 'id', integer: true, essential: true, unit: pure }],
  ['MASS', core('mass', withoutTableMass, all)],
  ['U', core('internal_energy', gas)],
  // No code writes this label. In --blocks it stands for a U that is an energy whatever the header's flag says.
  ['ENERGY', core('internal_energy', gas)],
  ['RHO', core('density', gas, all)],
  ['HSML', core('support', gas, all, gasAndStars)],
  ['POT', { ...other('potential', UNITS.potential, all), column: 'potential' }],
  ['NE', { ...other('electrons per hydrogen nucleus', pure, gas), column: 'electron_abundance' }],
  ['NH', other('neutral fraction of hydrogen', pure, gas)],
  ['SFR', { ...other('star formation rate', fixed('Msun/yr'), gas), column: 'star_formation_rate' }],
  ['TEMP', { ...other('temperature', fixed('K'), gas), column: 'temperature' }],
  ['HOTT', other('temperature of the hot phase', fixed('K'), gas)],
  ['CLDX', other('mass fraction of the cold phase', pure, gas)],
  ['COOR', { ...other('cooling rate', { dimension: { length: 2, time: -3 }, h: 1 }, gas), column: 'cooling_rate' }],
  ['VOL', other('cell volume', { dimension: DIMENSIONS.volume, a: 3, h: -3 }, gas)],
  ['AGE', other('time or scale factor of formation', undefined, stars, starsAndBh)],
  ['Z', { ...other('metallicity or element masses', undefined, gasAndStars, gas, stars), components: elements }],
  ['Zs', { ...other('element masses', UNITS.mass, gasAndStars), components: elements }],
  ['iM', INITIAL_MASS],
  ['IniM', INITIAL_MASS],
  ['HSMS', other('radius over which metals are spread', UNITS.support, stars)],
  ['BHMA', other('mass of the black hole itself', UNITS.mass, bh)],
  ['BHMD', other('accretion rate', { dimension: DIMENSIONS.massRate }, bh)],
  ['SOFT', other('gravitational softening', UNITS.support, all)],
  ['ACCE', { ...other('acceleration', undefined, all), components: [3], half: true }],
  ['ENTR', other('entropic function P/ρ^γ', undefined, gas)],
  ['ENDT', other('rate of change of the entropic function', undefined, gas)],
  ['MACH', other('Mach number of the shock', pure, gas)],
  ['SHOB', other('angle between field and shock normal, in radians', pure, gas)],
  ['SHNR', { ...other('normal of the shock', pure, gas), components: [3] }],
  // The units of these depend on the code or the run; see columns.ts.
  ['TSTP', { ...other('time step', undefined, all, gas), column: 'time_step' }],
  ['PRES', { ...other('pressure', undefined, gas), column: 'pressure' }],
  ['BFLD', { ...other('magnetic field', undefined, gas), column: 'magnetic_field', components: [3] }],
]);

export const UNKNOWN_BLOCK: BlockKind = { holders: [gas, all, gasAndStars, stars, bh, starsAndBh], components: [1, 3] };

/** The particles that a block holds in one file, or those of them with a type number below `before`. */
export function countHeld(holders: HoldsType, header: FileHeader, before = Infinity): number {
  return header.counts.reduce((sum, count, type) => (type < before && holders(type, header) ? sum + count : sum), 0);
}
