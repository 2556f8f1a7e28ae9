// The standard columns of a table.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { constant, interleaved, multiplied, renamed } from '../derived.js';
import type { DerivedColumn } from '../format.js';
import { SUPPORT_RATIOS } from '../phantom/kernel.js';
import type { TableColumn, TableUnits } from './columns.js';
import { quote } from './layout.js';
import type { Role } from './names.js';

const SCALARS = [
  'mass',
  'density',
  'internal_energy',
  'temperature',
  'pressure',
  'potential',
  'electron_abundance',
  'mean_molecular_weight',
  'id',
] as const;

const VECTORS = {
  position: ['x', 'y', 'z'],
  velocity: ['vx', 'vy', 'vz'],
  magnetic_field: ['bx', 'by', 'bz'],
} as const;

/** A sphere of radius h holds 4 to 17 particles in codes whose kernels reach 2h or more, and a whole kernel over 30. */
const NEIGHBOURS = { least: 2, between: 22, most: 1000 };

const UNIT_MASS: Assumption = {
  topic: 'mass',
  message: 'The table has no column of masses. Gave each particle the mass 1; add a column "mass" to change that.',
};

export class StandardColumns {
  constructor(
    private readonly file: string,
    private readonly columns: readonly TableColumn[],
    private readonly units: TableUnits,
  ) {}

  find(role: Role): TableColumn | undefined {
    return this.columns.find((column) => column.role === role);
  }

  /** In a flat table the third may be absent. */
  private vector(name: string, roles: readonly Role[]): DerivedColumn[] {
    const parts = roles.flatMap((role) => this.find(role) ?? []);
    const complete = parts.length === 3 || (parts.length === 2 && !this.find(roles[2]) && !this.find('z'));
    if (!complete) return [];
    const stored = parts.map((part) => this.units.stored(part));
    return [{ ...interleaved(name, stored), assumptions: stored[0].assumptions }];
  }

  /** All but `support`. */
  common(): DerivedColumn[] {
    const scalars = SCALARS.flatMap((role) => this.find(role) ?? []);
    const unitMass = { ...constant('mass', 1, { dimension: DIMENSIONS.mass }), assumptions: [UNIT_MASS] };
    const almost = this.columns.find(({ name, role }) => !role && /^(m|mass)[\s_/.]/i.test(name));
    if (almost && !this.find('mass')) {
      throw new InputError(
        `${this.file} has no column of masses, unless it is ${quote(almost.name)}. Name it "mass [unit]".`,
      );
    }
    return [
      ...Object.entries(VECTORS).flatMap(([name, roles]) => this.vector(name, roles)),
      ...scalars.map((column) => renamed(column.role as string, this.units.stored(column))),
      ...(this.find('mass') ? [] : [unitMass]),
    ];
  }

  /** The median number of particles within the stored length of one, where mass and density tell it. */
  private neighbours(length: TableColumn, sample: (column: TableColumn) => Float64Array): number {
    const mass = this.find('mass');
    const density = this.find('density');
    if (!mass || !density || !this.find('z')) return NaN;
    const units = [length.unit ?? this.find('x')?.unit, density.unit, mass.unit];
    const [l, d, m] = units.map((unit) => unit?.comovingParts().cgs ?? NaN);
    const scale = density.unit ? (l ** 3 * d) / m : this.units.toLeader(length) ** 3;
    const [lengths, densities, masses] = [length, density, mass].map(sample);
    const counts = lengths.map((value, i) => ((4 * Math.PI) / 3) * value ** 3 * (densities[i] / masses[i]) * scale);
    const sorted = counts.filter((count) => count > 0).sort();
    return sorted[sorted.length >> 1] ?? NaN;
  }

  /** `inSmoothingLengths` says that the table holds h, so that another kernel has another support. */
  support(
    sample: (column: TableColumn) => Float64Array,
  ): { column: DerivedColumn; inSmoothingLengths: boolean } | undefined {
    const length = this.find('support') ?? this.find('hsml') ?? this.find('h');
    if (!length) return undefined;
    const scaled = (ratio: number): DerivedColumn => ({
      ...multiplied('support', this.units.stored(length), ratio * this.units.toLeader(length)),
      unit: this.units.stored(this.find('x') as TableColumn).unit,
    });
    if (length.role === 'support') return { column: scaled(1), inSmoothingLengths: false };

    const neighbours = this.neighbours(length, sample);
    const measured = neighbours > NEIGHBOURS.least && neighbours < NEIGHBOURS.most;
    const inSmoothingLengths = measured ? neighbours < NEIGHBOURS.between : length.role === 'h';
    const reading = inSmoothingLengths
      ? `a smoothing length, with the cubic kernel reaching to ${SUPPORT_RATIOS.cubic} times it`
      : 'the radius at which the kernel reaches zero';
    const reason = measured ? `, since masses and densities put ${neighbours.toFixed(0)} particles within it` : '';
    const message =
      `Read column ${quote(length.name)} as ${reading}${reason}. ` +
      'A column named "support" is taken as that radius as it stands; --kernel sets the kernel.';
    const column = scaled(inSmoothingLengths ? SUPPORT_RATIOS.cubic : 1);
    return { column: { ...column, assumptions: [{ topic: 'support', message }] }, inSmoothingLengths };
  }
}
