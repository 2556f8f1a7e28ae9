// The sentences on a map's distance, beam and noise.
import type { AnyMap } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { formatNumbers } from '../../scene/measures.js';
import { MEGAPARSEC } from '../../units/constants.js';
import { parseUnit } from '../../units/parse.js';
import { cosmologyText, measure, type Evidence } from './evidence.js';

const ARCSECONDS_PER_RADIAN = (180 * 3600) / Math.PI;

function observationOf({ observation, view, cosmology: ofRun }: Provenance, map: AnyMap | undefined): string[] {
  const { place, beam, noise, exposure } = observation ?? {};
  const sentences: string[] = [];
  if (place) {
    const { redshift, distanceMpc, cosmology } = place;
    const distance = distanceMpc < 0.1 ? measure(distanceMpc * 1e6, 'pc') : measure(distanceMpc, 'Mpc');
    const where = cosmology
      ? `redshift ${formatNumbers(redshift)}, an angular diameter distance of ${distance} for ${cosmologyText(cosmology)}`
      : `a distance of ${distance}`;
    sentences.push(`The source was placed at ${where}.`);
  }
  if (beam) {
    const unit = (map && map.kind !== 'sky' ? map.axes[0].unit : view?.unit) ?? '';
    const widths = beam.major === beam.minor ? [beam.major] : [beam.major, beam.minor];
    const shown = (scale: number): string => widths.map((width) => formatNumbers(width * scale)).join(' × ');
    const size = place && parseUnit(unit).inCgs(ofRun) / MEGAPARSEC;
    const angle = place && size ? ` (${shown((ARCSECONDS_PER_RADIAN * size) / place.distanceMpc)} arcsec)` : '';
    const turned = widths.length > 1 ? ` at a position angle of ${formatNumbers(beam.positionAngle)}°` : '';
    sentences.push(`The map was convolved with a Gaussian beam of FWHM ${shown(1)} ${unit}${angle}${turned}.`);
  }
  if (exposure) {
    const counts = exposure.seed === undefined ? 'the expected ones' : `Poisson deviates (seed ${exposure.seed})`;
    sentences.push(
      `The counts are ${counts} for an exposure of ${measure(exposure.seconds / 1e3, 'ks')}, without a background.`,
    );
  }
  if (noise)
    sentences.push(
      `Gaussian noise with an RMS of ${measure(noise.rms, map?.unit ?? "in the map's unit")} was added (seed ${noise.seed}).`,
    );
  return sentences;
}

export function observationSentences({ provenances, maps }: Evidence): string[] {
  return [...new Set(provenances.flatMap((provenance, i) => observationOf(provenance, maps[i])))];
}
