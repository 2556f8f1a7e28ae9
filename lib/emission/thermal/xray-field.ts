// X-ray emissivity as a field: bremsstrahlung, or a user's table.
import { declarePortable, partial } from '../../../threads/portable.js';
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Scope } from '../../fields/definition.js';
import type { Radiation } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { applied, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { parseUnit } from '../../units/parse.js';
import { modelField } from '../entry.js';
import { given } from '../choices.js';
import { givenBandKeV, sourceRedshift } from '../light.js';
import type { Band } from '../light-options.js';
import { freeFreeScale, freeFreeShape, KELVIN_PER_KEV, type Gaunt } from './bremsstrahlung.js';
import { describeTable, fromTable } from './table-field.js';
import * as terms from './terms.js';

const NAME = 'the X-ray emission';

const boltzmannFactor: Loop = (out, [kelvin], [threshold]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(-threshold / kelvin[i]);
};

const shapeInBand = (band: Band, gaunt: Gaunt, kelvin: number): number => freeFreeShape(kelvin, band, gaunt);

function freeFree(scope: Scope): Term {
  const gaunt = given(scope, 'gaunt') ?? 'born';
  const band = terms.restBand(scope, givenBandKeV(scope) ?? [0, Infinity]);
  const inputs = [scope.field('electron_density'), volumeDensity(scope)];
  const factors = [
    powerLaw(freeFreeScale, inputs, parseUnit(terms.EMISSIVITY).dimension),
    terms.ofTemperature(scope, `free-free ${gaunt} ${band.join()}`, partial(shapeInBand, band, gaunt)),
    ...(band[0] > 0 ? [applied(boltzmannFactor, [terms.kelvins(scope)], {}, [band[0] * KELVIN_PER_KEV])] : []),
  ];
  const emissivity = terms.handleStarFormingGas(scope, factors.reduce(times), NAME);
  return terms.warnAboutShare(scope, emissivity, 'cool emission', terms.isCool(scope), (share) => {
    return (
      `${share} of ${NAME} comes from gas below ${terms.COOL_KEV} keV, where the lines that bremsstrahlung lacks ` +
      'matter. Give a table with --xray-table, or leave that gas out with --select.'
    );
  });
}

function emissivity(scope: Scope): Term {
  const table = given(scope, 'xrayTable');
  return terms.requireEmission(table ? fromTable(scope, NAME) : freeFree(scope), 'X-rays');
}

function radiation(scope: Scope): Radiation {
  const table = given(scope, 'xrayTable');
  const gaunt = table ? undefined : (given(scope, 'gaunt') ?? 'born');
  const source = table ? describeTable(scope, table) : `bremsstrahlung, ${gaunt} Gaunt factor`;
  const model = source + (given(scope, 'excludeStarForming') ? ', without star-forming gas' : '');
  return implying({ kind: 'energy', redshift: sourceRedshift(scope), bandKeV: givenBandKeV(scope), model }, { gaunt });
}

export const XRAY = modelField({
  name: 'xray',
  unit: terms.EMISSIVITY,
  description: 'X-ray emissivity in --band, or bolometric',
  way: emissivity,
  radiation,
});

declarePortable('lib/emission/thermal/xray-field', { boltzmannFactor, shapeInBand });
