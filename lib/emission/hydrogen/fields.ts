// Atomic and molecular hydrogen as fields, and the 21 cm line. The terms here are shares of the gas's mass.
import { declarePortable, remade } from '../../../threads/portable.js';
import { implying } from '../../core/implied.js';
import { requireGas, volumeDensity } from '../../fields/catalogue/composition.js';
import { numberPerCm3 } from '../../fields/catalogue/physics.js';
import type { Definition, Scope } from '../../fields/definition.js';
import { minus, over, plus, powerLaw, times, toPower } from '../../fields/expressions/arithmetic.js';
import { compared } from '../../fields/expressions/conditions.js';
import type { Loop } from '../../fields/graph.js';
import { greater, lesser } from '../../fields/loops.js';
import { MissingInput } from '../../fields/missing.js';
import { applied, assuming, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { BOLTZMANN } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { given } from '../choices.js';
import { inCgs, modelField } from '../entry.js';
import { ownRedshift, sourceRedshift } from '../light.js';
import { OctaveTable } from '../thermal/octaves.js';
import { EMISSIVITY, kelvins, labelledTerm } from '../thermal/terms.js';
import * as formulas from './formulas.js';
import type { HydrogenOptions } from './options.js';
import { ownMolecules, storedHydrogen } from './stored.js';

const WARM_KELVIN = 1e4;

function fitLoop(redshift: number, fit: formulas.NeutralFit): Loop {
  const recombining = new OctaveTable(formulas.recombination);
  const colliding = new OctaveTable(formulas.collisionalIonisation);
  const photoionising = new OctaveTable(formulas.photoionisation(redshift, fit));
  return (out, [hydrogen, kelvin]) => {
    for (let i = 0; i < out.length; i++) {
      out[i] = formulas.balancedShare(
        recombining.at(kelvin[i]),
        colliding.at(kelvin[i]),
        photoionising.at(hydrogen[i]),
      );
    }
  };
}

const coldPhase: Loop = (out, [hydrogen, energy, fraction]) => {
  for (let i = 0; i < out.length; i++) out[i] = formulas.coldPhaseFraction(hydrogen[i], energy[i], fraction[i]);
};

const whereTrue: Loop = (out, [condition, chosen, other]) => {
  for (let i = 0; i < out.length; i++) out[i] = condition[i] ? chosen[i] : other[i];
};

const nuclei = (scope: Scope): Term => inCgs(scope.field('hydrogen_density'));

/** A note on a choice, which records the option that makes it. */
function noting(term: Term, topic: string, message: string, options: HydrogenOptions): Term {
  return assuming(term, implying({ topic, message }, { ...options }));
}

/** The background is that of the snapshot's own time, wherever --redshift puts the source. */
function fitted(scope: Scope, kelvin: Term): Term {
  const fit = given(scope, 'neutralFraction') === 'rahmati-a1' ? 'rahmati-a1' : 'rahmati';
  const redshift = Math.max(0, ownRedshift(scope.source));
  if (redshift > formulas.LAST_FITTED_REDSHIFT + 0.01) {
    throw new MissingInput(
      `needs Rahmati's fit, which ends at redshift ${formulas.LAST_FITTED_REDSHIFT}, and the snapshot is at ${redshift.toFixed(2)}`,
      'Use a snapshot that stores its neutral hydrogen, with --star-forming-gas two-phase or unchanged.',
    );
  }
  const share = labelledTerm(fit, remade(fitLoop, redshift, fit), [nuclei(scope), kelvin]);
  return times(share, scope.field('hydrogen_fraction'));
}

/** Undefined where the user asks for the fit. */
function storedIfWanted(scope: Scope): ReturnType<typeof storedHydrogen> {
  const asked = given(scope, 'neutralFraction');
  const stored = asked === undefined || asked === 'stored' ? storedHydrogen(scope) : undefined;
  if (stored || asked !== 'stored') return stored;
  throw new MissingInput('needs a stored neutral fraction, and there is none', 'Give --neutral-fraction rahmati.');
}

function formsStars(scope: Scope): Term {
  return scope.has('star_formation_rate')
    ? compared(scope.column('star_formation_rate'), '>', pureNumber(0))
    : compared(nuclei(scope), '>', pureNumber(formulas.STAR_FORMING_PER_CM3));
}

function withStarFormingGas(scope: Scope, neutral: Term, hasSpecies: boolean): Term {
  const hasRate = scope.has('star_formation_rate');
  const asked = given(scope, 'starFormingGas');
  const treatment = asked ?? (hasRate && !hasSpecies ? 'warm' : 'unchanged');
  const which =
    hasRate || treatment === 'unchanged'
      ? 'Star-forming gas'
      : `Gas above ${formulas.STAR_FORMING_PER_CM3} hydrogen atoms per cm³`;
  const note = (term: Term, fact: string): Term =>
    noting(term, 'star-forming gas', `${which} ${fact}; --star-forming-gas changes that.`, {
      starFormingGas: treatment,
    });
  if (treatment === 'unchanged') return note(neutral, 'is treated as all other gas is');
  if (treatment === 'warm') {
    const warm = applied(whereTrue, [formsStars(scope), fitted(scope, pureNumber(WARM_KELVIN)), neutral]);
    return note(warm, "is taken to be at 10⁴ K, and neutral as Rahmati's fit says");
  }
  const hydrogen = scope.field('hydrogen_fraction');
  const cold = times(applied(coldPhase, [nuclei(scope), inCgs(scope.field('internal_energy')), hydrogen]), hydrogen);
  return note(
    applied(whereTrue, [formsStars(scope), cold, neutral]),
    "is neutral in the cold phase of IllustrisTNG's model",
  );
}

/** Atoms and molecules together. */
function neutralShare(scope: Scope): Term {
  const stored = storedIfWanted(scope);
  if (stored) {
    const message = "Neutral hydrogen is the snapshot's own; --neutral-fraction rahmati replaces it by a fit.";
    const own = noting(stored.neutral, 'neutral hydrogen', message, { neutralFraction: 'stored' });
    return withStarFormingGas(scope, own, stored.hasSpecies);
  }
  requireGas(scope);
  const neutralFraction = given(scope, 'neutralFraction') ?? 'rahmati';
  const redshift = ownRedshift(scope.source);
  const table =
    neutralFraction !== 'rahmati' || redshift >= 1 ? 'A1' : redshift > 0 ? 'A1, with A2 for redshift 0' : 'A2';
  const message =
    `Neutral hydrogen follows Rahmati's fit (Table ${table}), for the ` +
    `ultraviolet background at redshift ${Number(redshift.toFixed(3))}; --neutral-fraction changes that.`;
  return withStarFormingGas(
    scope,
    noting(fitted(scope, kelvins(scope)), 'neutral hydrogen', message, { neutralFraction }),
    false,
  );
}

/** Undefined where the user asks for a model. */
function moleculesIfWanted(scope: Scope): Term | undefined {
  return given(scope, 'molecules') === undefined ? ownMolecules(scope) : undefined;
}

/** H₂/HI. The pressure is the neutral gas's share of the whole. */
function molecularRatio(scope: Scope, neutral: Term): Term {
  const molecules = given(scope, 'molecules') ?? 'leroy';
  if (molecules === 'none') return pureNumber(0);
  const { kelvinPerCm3, exponent } = formulas.PRESSURE_LAWS[molecules];
  const pressure = times(inCgs(scope.field('pressure')), over(neutral, scope.field('hydrogen_fraction')));
  const base = applied(greater, [scaledBy(pressure, 1 / (BOLTZMANN * kelvinPerCm3)), pureNumber(0)]);
  const message = `H₂/HI is (P/${kelvinPerCm3} K cm⁻³)^${exponent}, for the neutral gas's pressure P/k; --molecules changes that.`;
  return noting(toPower(base, exponent), 'molecular hydrogen', message, { molecules });
}

function atomicShare(scope: Scope): Term {
  const neutral = neutralShare(scope);
  const own = moleculesIfWanted(scope);
  if (own) return applied(greater, [minus(neutral, own), pureNumber(0)]);
  return over(neutral, plus(molecularRatio(scope, neutral), pureNumber(1)));
}

function molecularShare(scope: Scope): Term {
  const own = moleculesIfWanted(scope);
  if (own) return own;
  const neutral = neutralShare(scope);
  const ratio = molecularRatio(scope, neutral);
  return times(neutral, over(ratio, plus(ratio, pureNumber(1))));
}

/** The temperature of star-forming gas stands for a pressure, and would make its line far too wide. */
function atomicTemperature(scope: Scope): Term {
  const isKnown = scope.has('star_formation_rate') || (given(scope, 'starFormingGas') ?? 'unchanged') !== 'unchanged';
  if (!isKnown) return scope.field('temperature');
  const kelvin = kelvins(scope);
  const capped = applied(lesser, [kelvin, pureNumber(WARM_KELVIN)]);
  return applied(whereTrue, [formsStars(scope), capped, kelvin], { unit: parseUnit('K'), stored: false });
}

function speciesFields(name: string, noun: string, nucleons: number, share: (scope: Scope) => Term): Definition[] {
  const count = (s: Scope): Term =>
    powerLaw(numberPerCm3, [volumeDensity(s), scaledBy(share(s), 1 / nucleons)], DIMENSIONS.numberDensity);
  const mass = (s: Scope): Term => times(s.field('mass'), share(s));
  return [
    {
      name: `${name}_density`,
      unit: 'cm^-3',
      kind: 'per-volume',
      description: `Hydrogen ${noun} per volume`,
      ways: [count],
    },
    { name: `${name}_mass`, unit: 'g', kind: 'per-particle', description: `Mass of hydrogen ${noun}`, ways: [mass] },
  ];
}

export const HYDROGEN_FIELDS: readonly Definition[] = [
  ...speciesFields('HI', 'atoms', 1, atomicShare),
  ...speciesFields('H2', 'molecules', 2, molecularShare),
  {
    name: 'neutral_fraction',
    unit: '',
    kind: 'intensive',
    description: 'Share of the hydrogen that is atomic or molecular',
    ways: [(s) => over(neutralShare(s), s.field('hydrogen_fraction'))],
  },
  {
    name: 'HI_temperature',
    unit: 'K',
    kind: 'intensive',
    description: 'Temperature, but at most 10⁴ K in star-forming gas',
    ways: [atomicTemperature],
  },
  modelField({
    name: 'hi_21cm',
    unit: EMISSIVITY,
    description: 'Emissivity of the 21 cm line of atomic hydrogen',
    way: (s) => powerLaw(formulas.hiEmissivity, [s.field('HI_density')], parseUnit(EMISSIVITY).dimension),
    radiation(s) {
      const redshift = sourceRedshift(s);
      return {
        kind: 'line',
        redshift,
        frequencyHz: formulas.HI_HERTZ / (1 + redshift),
        model: '21 cm line, optically thin',
      };
    },
  }),
];

declarePortable('lib/emission/hydrogen/fields', { fitLoop, coldPhase, whereTrue });
