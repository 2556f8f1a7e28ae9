import { undefinedIfInvalid, UsageError } from '../core/errors.js';
import { exponentText } from '../units/dimension.js';
import { knownUnit } from '../units/parse.js';
import { Unit, type Expansion } from '../units/unit.js';

/** "Mpc/h" or "solMass kpc-2 h", for a factor that has no value to fold in. Undefined where none remains. */
function withRemainingFactors(unit: Unit, expansion: Expansion | undefined): string | undefined {
  const remains = { a: !unit.isPhysical, h: expansion?.keepsHubble };
  const names = (['a', 'h'] as const).filter((name) => remains[name] && unit.powerOf(name) !== 0);
  if (names.length === 0) return undefined;
  const rest = fitsUnit(unit.without(...names).toString(), expansion);
  const factors = names.map((name) => {
    const power = unit.powerOf(name);
    if (power === -1 && rest) return `/${name}`;
    return ` ${name}${power === 1 ? '' : exponentText(power)}`;
  });
  return [rest, ...factors].join('').trim();
}

/** As `fitsUnit`, for CUNIT, which takes no size in cgs. */
export function fitsAxisUnit(text: string, expansion: Expansion | undefined): string | undefined {
  const unit = knownUnit(text);
  return unit && (withRemainingFactors(unit, expansion) ?? (unit.isPhysical ? unit.toFits() : undefined));
}

/**
 * A unit for FITS readers: the standard's spelling, or else its proper size in cgs ("1.89813E+30 g"). Undefined where
 * that needs an a or h that is not known, since those readers would take "h" for an hour; but a factor that a
 * snapshot's results keep is written, as no other label would be true.
 */
export function fitsUnit(text: string, expansion: Expansion | undefined): string | undefined {
  const unit = knownUnit(text);
  if (!unit) return text;
  const standard = unit.toFits() ?? withRemainingFactors(unit, expansion);
  // Radio tools know "Jy/beam" and its kin only with the slash, which the standard allows too.
  if (standard !== undefined) return standard.replace(/^(\w?Jy) (beam|pixel|sr)-1$/, '$1/$2');
  const size = undefinedIfInvalid(() => unit.inCgs(expansion));
  if (size === undefined) return undefined;
  const base = unit.isPhysical ? Unit.cgs(unit.dimension) : Unit.code(unit.dimension);
  const factor = Number(size.toPrecision(15)).toExponential().toUpperCase();
  return base.times(size).toFits() ?? `${factor} ${base.toFits()}`.trim();
}

/** As `fitsUnit`, but refuses a unit that another program would misread, or not read at all. */
export function standardUnit(text: string, expansion: Expansion | undefined): string {
  const unit = knownUnit(text);
  const isStandard = unit?.isPhysical && withRemainingFactors(unit, expansion) === undefined;
  const standard = isStandard ? fitsUnit(text, expansion) : undefined;
  if (standard !== undefined) return standard;
  throw new UsageError(
    `The unit "${text}" has no known size. Give the units of the particles, and --hubble if it holds an h.`,
  );
}
