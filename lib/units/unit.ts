import { UsageError } from '../core/errors.js';
import {
  asFraction,
  combineDimensions,
  describeDimension,
  exponentText,
  sameDimension,
  tidyExponent,
  type Dimension,
} from './dimension.js';
import { remainingFactor, SYMBOLS, type UnitSymbol } from './symbols.js';

/** What turns a comoving or h-scaled unit into a proper one. */
export type Expansion = {
  readonly scaleFactor: number;
  /** H₀ in units of 100 km/s/Mpc; undefined where the snapshot does not give it. */
  readonly hubble: number | undefined;
  /** Set where the file's units hold an h that is not known. It then stays in the results' units, and counts as 1. */
  readonly keepsHubble?: boolean;
};

type Term = readonly [symbol: UnitSymbol, power: number];

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** A number times powers of named units. Immutable. */
export class Unit {
  /** @internal */
  static readonly one = new Unit(1, []);

  /** @internal */
  readonly dimension: Dimension;

  private constructor(
    /** @internal */ readonly multiplier: number,
    private readonly terms: readonly Term[],
  ) {
    this.dimension = terms.reduce((sum, [symbol, power]) => combineDimensions(sum, symbol.dimension, power), {});
  }

  /** @internal */
  static of(symbol: UnitSymbol): Unit {
    return new Unit(1, [[symbol, 1]]);
  }

  /** @internal The product of g, cm, s, K and rad that has this dimension. */
  static cgs(dimension: Dimension): Unit {
    return Unit.ofBases(dimension, ['g', 'cm', 's']);
  }

  /** @internal The product of a simulation's own units, of unknown size, that has this dimension. */
  static code(dimension: Dimension): Unit {
    return Unit.ofBases(dimension, ['code_mass', 'code_length', 'code_time']);
  }

  private static ofBases(dimension: Dimension, mechanical: string[]): Unit {
    const { mass, length, time, temperature, angle, beam, pixel, light, magnitude, count } = dimension;
    const powers = [mass, length, time, temperature, angle, beam, pixel, light, magnitude, count];
    const terms = [...mechanical, 'K', 'rad', 'beam', 'pixel', 'Lzero', 'mag', 'count'].map((name, i): Term => {
      return [SYMBOLS.get(name) as UnitSymbol, powers[i] ?? 0];
    });
    return Unit.one.times(new Unit(1, terms));
  }

  /** @internal False for code units, which convert only to each other. */
  get isPhysical(): boolean {
    return !this.terms.some(([symbol]) => symbol.code);
  }

  /** @internal The name of a halo's radius that it holds, such as R500c. */
  get haloRadius(): string | undefined {
    return this.terms.find(([symbol]) => symbol.ofHalo)?.[0].name;
  }

  /** @internal */
  times(other: Unit | number): Unit {
    if (typeof other === 'number') return new Unit(this.multiplier * other, this.terms);
    const powers = new Map(this.terms);
    for (const [symbol, power] of other.terms) powers.set(symbol, tidyExponent((powers.get(symbol) ?? 0) + power));
    const terms = [...powers].filter(([, power]) => power !== 0);
    return new Unit(this.multiplier * other.multiplier, terms);
  }

  /** @internal */
  over(other: Unit): Unit {
    return this.times(other.pow(-1));
  }

  /** @internal */
  pow(exponent: number): Unit {
    const terms = this.terms.map(([symbol, power]): Term => [symbol, power * exponent]);
    return Unit.one.times(new Unit(this.multiplier ** exponent, terms));
  }

  /**
   * @internal This unit times powers of the scale factor and of the Hubble parameter. An unknown h stays by name, and
   * so does a beside a code unit, whose proper size is not known.
   */
  withFactors({ a = 0, h = 0 }: { a?: number; h?: number }, { scaleFactor, hubble, keepsHubble }: Expansion): Unit {
    const folded = this.times((this.isPhysical ? scaleFactor ** a : 1) * (hubble ?? 1) ** h);
    const terms: Term[] = [];
    if (!this.isPhysical) terms.push([remainingFactor('a', scaleFactor), a]);
    if (keepsHubble) terms.push([remainingFactor('h', 1), h]);
    return folded.times(new Unit(1, terms));
  }

  /** @internal The power with which a or h stands in it by name. */
  powerOf(name: 'a' | 'h'): number {
    return this.terms.reduce((sum, [symbol, power]) => (symbol.name === name ? sum + power : sum), 0);
  }

  /** @internal */
  without(...names: ('a' | 'h')[]): Unit {
    const kept = this.terms.filter(([symbol]) => !names.some((name) => name === symbol.name));
    return new Unit(this.multiplier, kept);
  }

  /** @internal This unit with the factors that remain in `other`, in place of its own. No conversion removes an unknown h. */
  keeping(other: Unit, names: readonly string[] = ['h']): Unit {
    const isNamed = ([{ name }]: Term): boolean => names.includes(name);
    const added = other.terms.filter((term) => term[0].remains && isNamed(term));
    const kept = this.terms.filter((term) => !isNamed(term) || (!term[0].remains && added.length === 0));
    if (added.length === 0 && kept.length === this.terms.length) return this;
    return new Unit(this.multiplier, [...kept, ...added]);
  }

  /** Its proper size in cgs. Code units count as 1. */
  inCgs(expansion?: Expansion): number {
    let size = this.multiplier;
    let a = 0;
    let h = 0;
    for (const [symbol, power] of this.terms) {
      size *= symbol.cgs ** power;
      a += (symbol.a ?? 0) * power;
      h += (symbol.h ?? 0) * power;
    }
    if (a !== 0 && !expansion) {
      throw new UsageError(`"${this}" is comoving, but there is no scale factor here. Give a proper unit.`);
    }
    if (h !== 0 && !expansion?.hubble && !expansion?.keepsHubble) {
      throw new UsageError(`"${this}" needs the Hubble parameter h, which is not known here. Give a unit without h.`);
    }
    return size * (expansion?.scaleFactor ?? 1) ** a * (expansion?.hubble ?? 1) ** h;
  }

  /** @internal The powers of the scale factor and of h in a unit such as ckpc/h, and its size in cgs without them. */
  comovingParts(): { cgs: number; a: number; h: number } {
    const cgs = this.inCgs({ scaleFactor: 1, hubble: 1 });
    const power = (scaleFactor: number, hubble: number): number =>
      tidyExponent(Math.log2(this.inCgs({ scaleFactor, hubble }) / cgs));
    return { cgs, a: power(2, 1), h: power(1, 2) };
  }

  /** @internal How many of `target` make one of this unit. */
  to(target: Unit, expansion?: Expansion): number {
    if (!sameDimension(this.dimension, target.dimension)) {
      const isBand = this.dimension.light && !target.dimension.light;
      const remedy = isBand
        ? 'Light in a band has units of its own, such as Lsun_V'
        : 'Give a unit of the same dimension';
      throw new UsageError(
        `Cannot convert ${this.quoted()} (${describeDimension(this.dimension)}) to ${target.quoted()} ` +
          `(${describeDimension(target.dimension)}). ${remedy}.`,
      );
    }
    const ratio = this.over(target);
    const unsized = ratio.terms.find(([symbol]) => symbol.ofHalo && symbol.code)?.[0].name;
    if (unsized) throw new UsageError(`The size of ${unsized} is not known here. Give a unit such as kpc.`);
    if (!ratio.isPhysical) {
      throw new UsageError(
        `Cannot convert ${this.quoted()} to ${target.quoted()}: the particles' units are not known. ` +
          'State them with --length-unit, --mass-unit and --velocity-unit, or give a bare number.',
      );
    }
    if (this.dimension.magnitude && this.dimension.angle && Math.abs(ratio.inCgs(expansion) - 1) > 1e-12) {
      throw new UsageError(
        `No factor converts ${this.quoted()} to ${target.quoted()}, which are logarithms. Convert the luminosity itself.`,
      );
    }
    return ratio.inCgs(expansion);
  }

  private quoted(): string {
    return `"${this.toString() || '1'}"`;
  }

  /** As `parseUnit` reads it: "Msun/pc^2". A pure number's unit is ''. */
  toString(): string {
    const names = asFraction(this.factorsLast().map(([symbol, power]) => [symbol.name, power]));
    return this.multiplier === 1 ? names : `${this.multiplier} ${names}`.trim();
  }

  /** @internal As a figure prints it: "M☉ pc⁻²". */
  toLabel(): string {
    const terms = this.positiveFirst().map(([{ label }, power]) => {
      if (power === 1) return label;
      if (!Number.isInteger(power)) return `${label}^${exponentText(power)}`;
      return label + String(power).replace(/./g, (digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)]));
    });
    return [...(this.multiplier === 1 ? [] : [String(Number(this.multiplier.toPrecision(6)))]), ...terms].join(' ');
  }

  /**
   * @internal As the FITS standard spells it: "solMass pc-2". Undefined where the standard cannot: for a multiplier that is not a
   * power of ten, or a symbol that it lacks. Code units keep their own names.
   */
  toFits(): string | undefined {
    const decades = Math.round(Math.log10(this.multiplier));
    if (Math.abs(this.multiplier / 10 ** decades - 1) > 1e-14) return undefined;
    if (this.terms.some(([symbol]) => !symbol.fits)) return undefined;
    const terms = this.positiveFirst().map(([{ fits }, power]) => fits + (power === 1 ? '' : exponentText(power)));
    return [...(decades === 0 ? [] : [`10**${decades}`]), ...terms].join(' ');
  }

  private factorsLast(): Term[] {
    return this.terms.toSorted(([first], [second]) => Number(first.remains ?? 0) - Number(second.remains ?? 0));
  }

  private positiveFirst(): Term[] {
    return [...this.terms.filter(([, power]) => power > 0), ...this.terms.filter(([, power]) => power < 0)];
  }
}
