import t from 'tap';
import { analyseDisc, Particles } from '../../dist/lib/index.js';
import { close } from '../support/numbers.js';
import { discParticles } from '../support/snapshots/discs.js';

const ABOUT_STAR = { center: [0, 0, 0], centralMass: 1, bulkVelocity: [0, 0, 0], threads: 1 };

t.test('the maps of a sector are those of the whole circle at its azimuths, across 0 too', async (t) => {
  const particles = discParticles(4000, { wave: 0.5 });
  const options = { ...ABOUT_STAR, radius: [30, 60], quantity: 'none', midplane: 'none', edgeOnMaps: true, zlim: 1 };
  const whole = await analyseDisc(particles, { ...options, bins: [2, 8, 2], azimuths: 4 });
  const part = await analyseDisc(particles, { ...options, bins: [2, 3, 2], azimuths: 2, phi: '-45deg,45deg' });
  const eighths = (...counts) => counts.map((count) => (count * Math.PI) / 8);
  close(t, part.axes.azimuth_edges.values, eighths(-2, -1, 1, 2), { absolute: 1e-14 });
  const { values } = whole.species.gas.maps.sigma;
  close(t, part.species.gas.maps.sigma.values, [7, 0, 1, 15, 8, 9].map((at) => values[at]), { relative: 1e-9 }); // prettier-ignore
  t.same(part.species.gas.scalars, whole.species.gas.scalars);
  t.notOk(part.species.gas.profiles.amplitude_1);

  // Between them, the halves are averaged at 0°, 90°, 180° and 270°, as the whole is.
  const edgeOn = async (phi) =>
    (await analyseDisc(particles, { ...options, bins: [2, 2, 2], azimuths: 2, phi })).species.gas.edgeOn.density.values;
  const [first, second] = [await edgeOn('-45deg,135deg'), await edgeOn('135deg,315deg')];
  close(t, first.map((value, i) => (value + second[i]) / 2), whole.species.gas.edgeOn.density.values, { relative: 1e-9 }); // prettier-ignore
  t.notSame(first, second);
  for (const phi of ['0,90', '1,0']) await t.rejects(analyseDisc(particles, { ...options, phi }), /at most a turn/);
});

t.test("a sector of an even ring has the ring's surface density, even where the ring is tilted", async (t) => {
  const count = 3600;
  for (const tilt of [0, 1, 2.5]) {
    const at = (x, y) => [x, y * Math.cos(tilt), y * Math.sin(tilt)];
    const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * (i + 0.5)) / count);
    const ring = Particles.from({
      position: angles.flatMap((angle) => at(2 * Math.cos(angle), 2 * Math.sin(angle))),
      velocity: angles.flatMap((angle) => at(-Math.sin(angle), Math.cos(angle))),
      mass: 1 / count,
      support: 1,
    });
    const options = { ...ABOUT_STAR, radius: [0.5, 2.5], rings: 1, maps: false, phi: '-20deg,50deg' };
    const { profiles } = (await analyseDisc(ring, options)).species.gas;
    const sigma = 1 / (6 * Math.PI);
    // One particle more or less, of about 700.
    close(t, profiles.sigma_spherical.values, [sigma], { relative: 1 / 700 }, `tilt ${tilt}`);
    if (tilt === 0) close(t, [...profiles.sigma.values, ...profiles.count.values], [sigma, 700], { relative: 1e-12 });
  }
});
