// X-ray emissivity as fields: bremsstrahlung, or a user's table.
import { basename } from 'node:path';
import { declarePortable, partial } from '../../../threads/portable.js';
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Definition, Scope } from '../../fields/definition.js';
import type { Radiation } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { greater } from '../../fields/loops.js';
import { applied, pureNumber, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { parseUnit } from '../../units/parse.js';
import { modelField } from '../entry.js';
import { given } from '../choices.js';
import { bandRecord, givenBandKeV, sourceRedshift } from '../light.js';
import type { Band } from '../light-options.js';
import { freeFreeScale, freeFreeShape, freeFreeShapeThrough, KELVIN_PER_KEV, type Gaunt } from './bremsstrahlung.js';
import { describeTable, fromTable } from './table-field.js';
import * as terms from './terms.js';
import { PHOTON_EMISSIVITY, weightingOf, type Weighting } from './weighting.js';

const NAME = 'the X-ray emission';

const boltzmannFactor: Loop = (out, [kelvin], [threshold]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(-threshold / kelvin[i]);
};

const shapeInBand = (band: Band, gaunt: Gaunt, kelvin: number): number => freeFreeShape(kelvin, band, gaunt);

function temperatureShape(scope: Scope, band: Band, { label, passband }: Weighting): Term {
  const gaunt = given(scope, 'gaunt') ?? 'born';
  const exact = passband ? partial(freeFreeShapeThrough, passband, gaunt) : partial(shapeInBand, band, gaunt);
  const shape = terms.ofTemperature(scope, `free-free ${gaunt} ${band.join()}${label}`, exact);
  // For cold gas behind a thick column it falls so steeply that its interpolant can dip below zero.
  return passband ? applied(greater, [shape, pureNumber(0)], { stored: false }) : shape;
}

function freeFree(scope: Scope, weighting: Weighting): Term {
  const band = terms.restBand(scope, givenBandKeV(scope) ?? [0, Infinity]);
  const inputs = [scope.field('electron_density'), volumeDensity(scope)];
  const factors = [
    powerLaw(freeFreeScale, inputs, parseUnit(weighting.unit).dimension),
    temperatureShape(scope, band, weighting),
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

function emissivity(scope: Scope, weighting: Weighting): Term {
  const table = given(scope, 'xrayTable');
  return terms.requireEmission(table ? fromTable(scope, NAME, weighting) : freeFree(scope, weighting), 'X-rays');
}

function radiation(scope: Scope, { kind, nhPerCm2 }: Weighting): Radiation {
  const table = given(scope, 'xrayTable');
  const gaunt = table ? undefined : (given(scope, 'gaunt') ?? 'born');
  const source = table ? describeTable(scope, table) : `bremsstrahlung, ${gaunt} Gaunt factor`;
  const gas = given(scope, 'excludeStarForming') ? ', without star-forming gas' : '';
  const area = kind === 'counts' ? `, through ${basename(given(scope, 'arf') ?? '')}` : '';
  const light = { redshift: sourceRedshift(scope), ...bandRecord(scope), ...(nhPerCm2 && { nhPerCm2 }) };
  return implying({ kind, ...light, model: source + gas + area }, { gaunt });
}

function xrayField(name: string, asked: 'energy' | 'photons', unit: string, description: string): Definition {
  return {
    ...modelField({
      name,
      unit,
      description,
      way: (scope) => emissivity(scope, weightingOf(scope, asked)),
      radiation: (scope) => radiation(scope, weightingOf(scope, asked)),
    }),
    unitFor: (scope) => weightingOf(scope, asked).unit.replace('sr', 'arcsec^2'),
  };
}

export const XRAY_FIELDS = [
  xrayField('xray', 'energy', terms.EMISSIVITY, 'X-ray emissivity in --band, or bolometric; with --arf, counts'),
  xrayField('xray_photons', 'photons', PHOTON_EMISSIVITY, 'X-ray photons in --band'),
];

declarePortable('lib/emission/thermal/xray-field', { boltzmannFactor, shapeInBand, freeFreeShapeThrough });
