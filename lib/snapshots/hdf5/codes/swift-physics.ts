// What SWIFT's header says of the universe, of the gas, and of the particles that were left out.
import { InputError } from '../../../core/errors.js';
import type { EquationOfState, GasModel } from '../../../particles/source.js';
import { beyondLambdaCdm, neutrinoEnergy, type Background, type Neutrino } from '../../../units/background.js';
import { BOLTZMANN, CMB_TEMPERATURE, ELECTRON_VOLT } from '../../../units/constants.js';
import type { TypeName } from '../../format.js';
import { gadgetTypeName } from '../../gadget/conventions.js';
import type { Attributes } from '../storage/attributes.js';
import type { Evidence } from '../evidence.js';

export const SWIFT_TYPE_NAMES: Readonly<Record<number, TypeName>> = { 2: 'dm_background', 3: 'sinks', 6: 'neutrinos' };

/** kT today, as SWIFT takes it unless a run sets its own. */
const NEUTRINO_EV = (Math.cbrt(4 / 11) * BOLTZMANN * CMB_TEMPERATURE) / ELECTRON_VOLT;

/** The mass that is taken where a file gives only the density of its neutrinos. */
const USUAL_NEUTRINO_MASS_EV = 0.06;

/** The file's density of massive neutrinos today, shared among their species. */
function neutrinosOf({ settings }: Evidence): Neutrino[] {
  const omega = settings.number('Omega_nu_0') ?? 0;
  if (!(omega > 0)) return [];
  const temperature = settings.number('T_nu_0 [eV]') || NEUTRINO_EV;
  const masses = (settings.numbers('M_nu_eV') ?? [USUAL_NEUTRINO_MASS_EV]).map((mass) => mass / temperature);
  const degeneracies = settings.numbers('deg_nu');
  const weights = masses.map((mass, i) => (degeneracies?.[i] ?? 1) * neutrinoEnergy(mass));
  const total = weights.reduce((sum, weight) => sum + weight);
  return masses.map((massOverTemperature, i) => ({ omega: (omega * weights[i]) / total, massOverTemperature }));
}

/** Tools that re-pack a galaxy copy Ωr but not the neutrinos, which weigh far more. Part of the sum is no better than none. */
export function hasRadiationAlone({ header, settings }: Evidence): boolean {
  return Boolean(header.number('Omega_r')) && !settings.has('Omega_nu_0');
}

/** SWIFT's Ωm leaves out the neutrinos, and its curvature is what closes the sum. */
export function expansionOf(evidence: Evidence): Background {
  const { settings } = evidence;
  return beyondLambdaCdm({
    w0: settings.number('w_0', 'Cosmology:w_0'),
    wa: settings.number('w_a', 'Cosmology:w_a'),
    omegaRadiation: hasRadiationAlone(evidence) ? undefined : settings.number('Omega_r'),
    neutrinos: neutrinosOf(evidence),
  });
}

/** The number that was meant by one in single precision, as 5/3 by 1.66666663. */
function meant(value: number | undefined): number | undefined {
  const near = value && Math.round(value * 3000) / 3000;
  return near && Math.abs(near - value) < 2e-7 ? near : value;
}

/** The materials of a planetary run, as far as its parameters name them. */
function materialsOf({ settings }: Evidence): string[] {
  const switches = settings.names.filter((name) => name.startsWith('EoS:planetary_use_') && settings.number(name));
  return switches.map((name) => name.replace('EoS:planetary_use_', ''));
}

function equationOf(evidence: Evidence, scheme: Attributes): EquationOfState {
  const stated = scheme.text('Equation of state');
  // Older files do not name it.
  const hasMaterials =
    /multiple materials|planetary/i.test(scheme.text('Scheme') ?? '') || evidence.hasDataset(/^MaterialIDs?$/, 0);
  const name = stated ?? (hasMaterials ? 'Planetary' : 'Ideal gas');
  // The isothermal equation of state is the ideal one with a fixed internal energy.
  if (/^(Ideal|Isothermal) gas$/i.test(name)) return { kind: 'ideal' };
  if (name !== 'Planetary') return { kind: 'unsupported', name };
  const materials = materialsOf(evidence);
  if (materials.join() === 'idg_def') return { kind: 'ideal' };
  return { kind: 'unsupported', name: `not an ideal gas, but ${materials.join(', ') || 'planetary materials'}` };
}

export function swiftGasModel(evidence: Evidence, scheme: Attributes): GasModel {
  return {
    equationOfState: equationOf(evidence, scheme),
    adiabaticIndex: meant(scheme.number('Adiabatic index')),
    hydrogenFraction: meant(scheme.number('Hydrogen mass fraction')),
  };
}

/** By type, the share that was written, where it is not all. */
export function sampleFractionsOf({ file, header, groups }: Evidence): Record<string, number> | undefined {
  const stated = header.numbers('SubSampleFractions') ?? [];
  const fractions: Record<string, number> = {};
  for (const { type, group } of groups) {
    const fraction = stated[type] ?? 1;
    // The parameter file has 0 for a type that is written whole.
    if (fraction === 0 || fraction >= 1) continue;
    if (fraction < 0) {
      throw new InputError(`SubSampleFractions in ${file.name} is ${fraction} for ${group}. The header is damaged.`);
    }
    // It is stored in single precision.
    fractions[SWIFT_TYPE_NAMES[type] ?? gadgetTypeName(type)] = Number(fraction.toPrecision(7));
  }
  return Object.keys(fractions).length > 0 ? fractions : undefined;
}
