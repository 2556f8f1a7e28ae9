// How an X-ray field weights the spectrum, by the job's options: as energy, as photons, or as a telescope's counts.
import type { Scope } from '../../fields/definition.js';
import { choicesOf, given } from '../choices.js';
import { observedBand, sourceRedshift } from '../light.js';
import { parseHydrogenColumn } from './options.js';
import { passbandOf, type Passband } from './passband.js';
import { EMISSIVITY } from './terms.js';

export const PHOTON_EMISSIVITY = 'photon/s/cm^3';

export interface Weighting {
  readonly kind: 'energy' | 'photons' | 'counts';
  /** Per path length, in cgs. */
  readonly unit: string;
  /** Tells it from the job's other weightings. */
  readonly label: string;
  readonly nhPerCm2?: number;
  /** None where all energy in the band counts alike. */
  readonly passband?: Passband;
}

/** `asked` is the field's own kind. An effective area turns energy into counts, and leaves photons as they are. */
export function weightingOf(scope: Scope, asked: 'energy' | 'photons'): Weighting {
  const nh = given(scope, 'nh');
  const nhPerCm2 = (nh !== undefined && parseHydrogenColumn(nh, '--nh')) || undefined;
  const kind: Weighting['kind'] = asked === 'energy' && given(scope, 'arf') !== undefined ? 'counts' : asked;
  if (kind === 'energy' && !nhPerCm2) return { kind, unit: EMISSIVITY, label: '' };

  const redshift = sourceRedshift(scope);
  const area = kind === 'counts' ? choicesOf(scope)?.effectiveArea : undefined;
  const bandKeV = observedBand(scope, '0.5keV,2keV');
  const passband = passbandOf({ bandKeV, redshift, nhPerCm2, area }, kind !== 'energy');
  const common = { kind, label: ` ${kind} through ${nhPerCm2}`, nhPerCm2 };
  if (kind !== 'counts') return { ...common, passband, unit: kind === 'energy' ? EMISSIVITY : PHOTON_EMISSIVITY };
  // Counts exist only at the telescope, so their line integral is the dimmed surface brightness itself.
  const weights = passband.weights.map((weight) => weight / (4 * Math.PI * (1 + redshift) ** 3));
  return { ...common, passband: { ...passband, weights }, unit: 'count/s/sr/cm' };
}
