import * as option from '../../core/options/kinds.js';
import type { AnyMap } from '../../maps/map.js';
import type { Luminosity } from '../../scene/observation.js';
import type { Reporter } from '../command.js';

export const OBSERVING = {
  distance: option.text('Of a source at rest, such as 140pc. This or --redshift gives the map celestial coordinates'),
  skyPosition: option.text("RA,DEC of the frame's middle, in degrees or as 12:30:49,+12:23:28. Default: 180,0"),
  beam: option.text('FWHM or MAJOR,MINOR,PA of a Gaussian, as in 15arcsec or 20kpc,10kpc,30. PA: north through east'),
  noise: option.text("The RMS of Gaussian noise; a bare number is in the result's unit"),
  seed: option.number('Chooses the noise. Default: 0'),
  radiation: option.choice(
    'energy, spectral, photons or sz-temperature: what an expression holds, so that it can take an observed unit',
    ['energy', 'spectral', 'photons', 'sz-temperature'],
  ),
};

export function noteLuminosity({ quantity }: AnyMap, total: Luminosity | undefined, job: Reporter): void {
  if (total) job.note(`total luminosity of ${quantity} in the frame: ${total.value.toExponential(5)} ${total.unit}`);
}
