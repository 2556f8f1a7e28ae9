// The cards of an observed map: its celestial coordinates, beam, noise and radiation.
import type { AnyMap, GridMap } from '../../maps/map.js';
import { totalLuminosity } from '../../maps/observe/luminosity.js';
import { pixelSide, radiansPerLength } from '../../maps/observe/map-description.js';
import { integratedY } from '../../maps/observe/totals.js';
import { fitsUnit } from '../unit-text.js';
import { real, type Card } from './cards.js';

function degreesPerLength(map: GridMap): number | undefined {
  const place = map.provenance.observation?.place;
  return place && (radiansPerLength(map, place) * 180) / Math.PI;
}

/** For the first two axes; none without a distance. The right ascension falls to the right, so no pixel moves. */
export function celestialCards(map: GridMap): Card[] {
  const position = map.provenance.observation?.place?.skyPosition;
  const scale = degreesPerLength(map);
  if (!position || !scale) return [];
  const axes = ['RA---TAN', 'DEC--TAN'].flatMap((type, i): Card[] => [
    [`CTYPE${i + 1}`, type, 'gnomonic projection'],
    [`CUNIT${i + 1}`, 'deg'],
    [`CRPIX${i + 1}`, real((map.axes[i].pixels + 1) / 2), 'pixel at the centre of the frame'],
    [`CRVAL${i + 1}`, real(position[i]), 'coordinate at the centre of the frame'],
    [`CDELT${i + 1}`, real((i === 0 ? -scale : scale) * pixelSide(map.axes[i])), 'size of a pixel'],
  ]);
  return [...axes, ['RADESYS', 'ICRS']];
}

export function beamCards(map: GridMap): Card[] {
  const beam = map.provenance.observation?.beam;
  const scale = degreesPerLength(map);
  if (!beam) return [];
  return [
    ['BMAJ', real(scale && scale * beam.major), '[deg] FWHM of the beam'],
    ['BMIN', real(scale && scale * beam.minor), '[deg]'],
    ['BPA', real(beam.positionAngle), '[deg] from north (up) through east (left)'],
    ['BMAJLEN', real(beam.major), 'FWHM of the beam, in the linear axes unit'],
    ['BMINLEN', real(beam.minor)],
  ];
}

export function observationCards(map: AnyMap): Card[] {
  const { radiation, observation: { place, noise, exposure } = {}, cosmology } = map.provenance;
  const luminosity = totalLuminosity(map);
  const y = integratedY(map);
  const restBand = radiation?.bandKeV?.map((keV) => Number((keV * (1 + radiation.redshift)).toPrecision(15)));
  return [
    ['RADIATN', radiation?.kind, 'kind of radiation'],
    ['MODEL', radiation?.model, 'emission model'],
    ['FREQ', real(radiation?.frequencyHz), '[Hz] as observed'],
    ['E_MIN', real(radiation?.bandKeV?.[0]), '[keV] band as observed'],
    ['E_MAX', real(radiation?.bandKeV?.[1]), '[keV]'],
    ['E_MIN_RF', real(restBand?.[0]), '[keV] band in the rest frame, as LUMINOS is'],
    ['E_MAX_RF', real(restBand?.[1]), '[keV]'],
    ['NH', real(radiation?.nhPerCm2), '[cm-2] absorbing column, in LUMINOS too'],
    ['ZSOURCE', real(place?.redshift ?? radiation?.redshift), 'redshift at which the source is seen'],
    ['DIST_ANG', real(place?.distanceMpc), '[Mpc] angular diameter distance'],
    ['DIST_LUM', real(place && place.distanceMpc * (1 + place.redshift) ** 2), '[Mpc] luminosity distance'],
    ['LUMINOS', real(luminosity?.value), 'rest-frame luminosity within the frame'],
    ['LUMUNIT', luminosity && fitsUnit(luminosity.unit, cosmology), 'unit of LUMINOS'],
    ['YINT', real(y?.value), 'Compton y integrated over the frame'],
    ['YINTUNIT', y && fitsUnit(y.unit, cosmology), 'unit of YINT'],
    ['EXPOSURE', real(exposure?.seconds), '[s]'],
    ['NOISE', real(noise?.rms), 'RMS of the added noise, in the unit of the map'],
    ['SEED', noise?.seed ?? exposure?.seed, 'of the noise'],
  ];
}
