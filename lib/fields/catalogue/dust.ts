// How much dust there is, and how well it is coupled to the gas.
import { declarePortable } from '../../../threads/portable.js';
import type { Assumption } from '../../particles/source.js';
import { over, plus, times, toPower } from '../expressions/arithmetic.js';
import { volumeDensity } from './composition.js';
import type { Definition, Scope, Derivation } from '../definition.js';
import type { Loop } from '../graph.js';
import { MissingInput } from '../missing.js';
import { applied, assuming, scaledBy, type Term } from '../term.js';
import { adiabaticIndex } from './thermal.js';

const EPSTEIN: Assumption = {
  topic: 'drag',
  message:
    'The stopping time is that of subsonic Epstein drag, with the density of gas and dust together; no flag changes this.',
};

/** The inputs are weights and values in turn. Where all weights are zero, they count alike. */
const meanOverSpecies: Loop = (out, inputs) => {
  for (let i = 0; i < out.length; i++) {
    let weights = 0;
    let weighted = 0;
    let plain = 0;
    for (let at = 0; at < inputs.length; at += 2) {
      weights += inputs[at][i];
      weighted += inputs[at][i] * inputs[at + 1][i];
      plain += inputs[at + 1][i];
    }
    out[i] = weights > 0 ? weighted / weights : plain / (inputs.length / 2);
  }
};

/** The densities of the gas and of the dust, where one of them is interpolated from the other's particles. */
function twoFluids(scope: Scope): { gas: Term; dust: Term } | undefined {
  const type = scope.source.origin?.type;
  if (type === 'dust' && scope.has('gas_density'))
    return { gas: scope.column('gas_density'), dust: scope.field('density') };
  if (scope.has('dust_density')) return { gas: scope.field('density'), dust: scope.column('dust_density') };
  return undefined;
}

const dustToGas: Derivation = (s) => {
  const fluids = twoFluids(s);
  return fluids && over(fluids.dust, fluids.gas);
};

const dustFraction: Derivation = (s) => {
  const fluids = twoFluids(s);
  return fluids && over(fluids.dust, plus(fluids.gas, fluids.dust));
};

/** A run with one fluid stores a stopping time for each grain size. */
const carriedStoppingTime: Derivation = (s) => {
  const inputs: Term[] = [];
  for (
    let suffix = '';
    s.has('mixture_mass', `tstop${suffix}`, `dustfrac${suffix}`);
    suffix = `_${inputs.length / 2 + 1}`
  ) {
    inputs.push(s.column(`dustfrac${suffix}`), s.column(`tstop${suffix}`));
  }
  return inputs.length > 0 && applied(meanOverSpecies, inputs, { unit: inputs[1].unit });
};

/** √(πγ/8) ρ_grain s/(ρ c_s), as Phantom has it. */
function epsteinTime(scope: Scope): Term {
  if (!scope.has('grain_size', 'grain_density')) {
    const hasParticles = scope.has('dust_density');
    throw new MissingInput(
      'needs a stored stopping time, or the size and the density of the grains, and there is neither',
      hasParticles ? 'Use --type dust.' : '',
    );
  }
  const own = volumeDensity(scope);
  const isOneFluid = scope.has('mixture_density');
  const density = isOneFluid ? scope.column('mixture_density') : plus(own, scope.column('gas_density'));
  const soundSpeed = isOneFluid ? scope.field('sound_speed') : scope.column('gas_sound_speed');
  const perThermalSpeed = over(toPower(scaledBy(adiabaticIndex(scope), Math.PI / 8), 1 / 2), soundSpeed);
  const grains = times(scope.column('grain_density'), scope.column('grain_size'));
  return assuming(times(over(grains, density), perThermalSpeed), EPSTEIN);
}

function intensive(name: string, unit: string, description: string, ...ways: Derivation[]): Definition {
  return { name, unit, kind: 'intensive', description, ways };
}

export const DUST_FIELDS: readonly Definition[] = [
  intensive('dust_fraction', '', "Dust's share of the mass of gas and dust", dustFraction),
  intensive('dust_to_gas', '', 'Mass of dust per mass of gas', dustToGas),
  { ...intensive('grain_size', 'cm', 'Radius of the grains'), prefersUnit: true },
  { ...intensive('grain_density', 'g/cm^3', "Density of the grains' material"), prefersUnit: true },
  intensive('stopping_time', 's', 'Stopping time of the dust', carriedStoppingTime, epsteinTime),
  intensive(
    'stokes_number',
    '',
    'Stopping time times the Keplerian frequency',
    (s) => s.has('St') && !s.has('dust_density') && s.column('St'),
    (s) => times(s.field('stopping_time'), s.field('keplerian_frequency')),
  ),
];

declarePortable('lib/fields/catalogue/dust', { meanOverSpecies });
