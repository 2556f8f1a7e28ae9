// The convergence of a thin lens as a field.
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Definition, Scope } from '../../fields/definition.js';
import { over } from '../../fields/expressions/arithmetic.js';
import { MissingInput } from '../../fields/missing.js';
import { assuming, measure, type Term } from '../../fields/term.js';
import type { Assumption } from '../../particles/source.js';
import { parseUnit } from '../../units/parse.js';
import { choicesOf, given } from '../choices.js';
import { modelField } from '../entry.js';
import { sourceRedshift } from '../light.js';
import { chooseCosmology, LEAST_OWN_REDSHIFT } from '../universe.js';
import { criticalSurfaceDensity } from './critical-density.js';

const brief = (value: number): number => Number(value.toPrecision(6));

function redshifts(scope: Scope): { lens: number; source: number } {
  const lens = sourceRedshift(scope);
  const source = given(scope, 'sourceRedshift');
  if (source === undefined)
    throw new MissingInput('needs --source-redshift', 'Give that of the lensed light, such as 2.');
  if (lens < (given(scope, 'redshift') ? 0 : LEAST_OWN_REDSHIFT)) {
    throw new MissingInput('needs a lens beyond redshift 0', 'Place the particles with --redshift, such as 0.3.');
  }
  if (source > lens) return { lens, source };
  throw new MissingInput(
    `needs a source behind the lens, and redshift ${source} is not beyond ${brief(lens)}`,
    'Raise --source-redshift, or move the lens with --redshift.',
  );
}

function criticalDensity(scope: Scope): Term {
  const { toObserver, cameraDistance, codeUnits } = scope.context;
  if (!toObserver || cameraDistance !== undefined) {
    throw new MissingInput('is that of a thin lens, seen from afar', 'Use "sphmap map", without --camera-distance.');
  }
  if (codeUnits) throw new MissingInput('needs proper lengths', 'Leave out --code-units.');
  const { lens, source } = redshifts(scope);
  const notes: Assumption[] = [];
  const universe = chooseCosmology(scope.source.simulation.cosmology, choicesOf(scope)?.background ?? {}, notes);
  const grams = criticalSurfaceDensity(universe, lens, source);
  const unit = parseUnit('g/cm^2');
  const message =
    `The ${scope.source.origin?.type ?? 'given'} particles alone are a thin lens at redshift ${brief(lens)}, with a critical ` +
    `density of ${brief(grams * unit.to(parseUnit('Msun/pc^2')))} Msun/pc^2 for a source at redshift ${source}, and the ` +
    'mean density is not taken off; --type adds other particles.';
  return assuming(measure(grams, unit), { topic: 'lens', message }, ...notes);
}

export const LENSING_FIELDS: readonly Definition[] = [
  modelField({
    name: 'convergence',
    unit: 'Mpc^-1',
    pathUnit: 'Mpc',
    description: 'Lensing convergence per length, for --source-redshift',
    way: (s) => over(volumeDensity(s), criticalDensity(s)),
    radiation(s) {
      const { lens, source } = redshifts(s);
      return { kind: 'lensing', redshift: lens, model: `thin lens, source at redshift ${source}` };
    },
  }),
  {
    name: 'einstein_area',
    unit: 'kpc^2',
    prefersUnit: true,
    framed: true,
    kind: 'per-particle',
    description: 'Mass over the critical density of lensing, which convergence adds up',
    ways: [(s) => over(s.field('mass'), criticalDensity(s))],
  },
];
