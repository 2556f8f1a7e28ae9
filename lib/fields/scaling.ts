import type { FieldKind } from '../particles/kinds.js';

/** The powers with which a quantity follows the amount of matter. They add in a product, and so decide its kind. */
export interface Scaling {
  /** Of a particle's share of the gas, at fixed density: 1 for its mass and volume, 1/3 for its support. */
  readonly share: number;
  /** Of the matter in a fixed volume, at fixed temperature: 1 for mass, density and pressure. */
  readonly matter: number;
  /** As `matter`, but 0 for what is averaged by custom although it grows with density, as pressure is. */
  readonly amount: number;
}

export const SCALINGS: Readonly<Record<FieldKind, Scaling>> = {
  intensive: { share: 0, matter: 0, amount: 0 },
  'per-volume': { share: 0, matter: 1, amount: 1 },
  'per-particle': { share: 1, matter: 1, amount: 1 },
};

const ROUNDING = 1e-9;

/** The scaling of a × b^power. */
export function combineScalings(a: Scaling, b: Scaling, power: number): Scaling {
  return {
    share: a.share + power * b.share,
    matter: a.matter + power * b.matter,
    amount: a.amount + power * b.amount,
  };
}

export function kindOf({ share, matter, amount }: Scaling): FieldKind {
  if (Math.abs(share - 1) < ROUNDING) return 'per-particle';
  return Math.abs(share) < ROUNDING && Math.min(matter, amount) > ROUNDING ? 'per-volume' : 'intensive';
}
