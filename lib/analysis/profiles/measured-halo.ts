// The radii of a halo that no catalogue gives.
import { InputError } from '../../core/errors.js';
import { pickOptions } from '../../core/options/table.js';
import { warn } from '../../core/warnings.js';
import { scaled, type Vector } from '../../geometry/vector.js';
import { describeHalo } from '../../halos/for-job.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import { unitOfColumn } from '../../scene/measures.js';
import { SCENE, type HaloFrame, type SceneOptions } from '../../scene/options.js';
import { draftScene } from '../../scene/scene.js';
import { BACKGROUND } from '../../units/background.js';
import { PARSEC, SOLAR_MASS } from '../../units/constants.js';
import { gravityAt, gravitySource } from './gravity.js';
import { densityThresholds, MIN_HALO_PARTICLES, overdenseSpheres } from './overdensity.js';
import { maxPeriodicRadius, SPHERES } from './shells.js';

/** Adds the radii and masses of overdensities, from all types that have mass. Also gives the centre, in stored units. */
export async function measureRadii(
  source: Source,
  given: SceneOptions,
  names: readonly string[],
): Promise<[HaloFrame, Vector]> {
  const options = pickOptions({ ...SCENE, ...BACKGROUND }, given);
  const { halo: known, assumptions: earlier = [] } = options.haloFrame ?? {};
  const subject = `${names.join(' and ')} of ${describeHalo(known)}`;
  const request = { ...options, gravity: 'all', overdensity: names.map((name) => name.slice(1)) };
  const massive = gravitySource(source, request, `To measure ${subject}, sphmap`) ?? source;
  const { thresholds, notes } = densityThresholds(source, request);
  const view = { faceOn: undefined, edgeOn: undefined, bulkVelocity: undefined, onWarning() {} };
  const scene = await draftScene(source, { ...options, ...view }).settle([], Infinity, {
    supports: false,
    census: false,
  });
  const gravity = gravityAt({ scene, notes: [] }, request, subject);
  const spheres = await overdenseSpheres(gravity, thresholds);

  const kpc = unitOfColumn(source, 'position').inCgs() / (1e3 * PARSEC);
  const radii = { ...known?.radii };
  const masses = { ...known?.masses };
  for (const [i, { radius, mass, holdsAll }] of spheres.entries()) {
    const name = `${names[i]} of ${describeHalo(known)}`;
    if (Number.isNaN(radius)) {
      throw new InputError(
        `The ${name} cannot be measured: no sphere of ${MIN_HALO_PARTICLES} or more particles is that dense. ` +
          'Check --center, or use a length such as 500kpc.',
      );
    }
    if (holdsAll)
      warn(options, `The ${name} lies beyond the last particle, so it is too small if the file is a cut-out.`);
    if (radius > maxPeriodicRadius(SPHERES, scene.context.periods)) {
      warn(options, `The ${name} reaches beyond half the periodic box, so it is too small.`);
    }
    radii[names[i]] = radius * kpc;
    masses[`M${thresholds[i].name}`] = (mass * gravity.grams) / SOLAR_MASS;
  }
  const said: Assumption = {
    topic: 'halo-radius',
    message:
      `${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} not from a catalogue, but measured about the centre ` +
      `from the mass of ${describeSource(massive)}.`,
  };
  const { center } = scene.context;
  const measured = [...(known?.measured ?? []), ...names];
  const halo = { center: scaled(center, kpc), ...known, radii, masses, measured };
  return [{ ...options.haloFrame, halo, assumptions: [...earlier, ...notes, said] }, center];
}
