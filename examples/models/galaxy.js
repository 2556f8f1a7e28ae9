// A barred spiral galaxy of gas, stars and dark matter, with a flat rotation curve. Lengths are in kpc.
import { ParticleCollection, Particles } from 'sphmap';
import { columnsOf, randomFrom } from './random.js';

/** Half of the bar's length; the arms start from its ends. */
const BAR = 3.6;
const PITCH = (17 * Math.PI) / 180;
const UNITS = { position: 'kpc', mass: 'Msun', velocity: 'km/s' };
/** Light per mass in red, green and blue. */
const COLOURS = { old: [1, 0.82, 0.62], middle: [0.9, 0.9, 1], young: [1.4, 2.1, 3.3], nebula: [6, 2.4, 3.8] };
/** The least and the greatest, in Gyr. */
const AGES = { old: [3, 12], middle: [0.8, 5], young: [0, 2.5], nebula: [0, 0.6] };
/** The dark halo is an isothermal sphere. */
const HALO = { radius: 60, mass: 4e11 };

const armAngle = (radius) => (radius < BAR ? 0 : -Math.log(radius / BAR) / Math.tan(PITCH));

/** The share of light that gets through the lanes of dust, on the inner side of the arms and along the bar. */
function throughDust([x, y]) {
  const radius = Math.hypot(x, y);
  const lane = radius < BAR ? 1.2 * (1 - radius / BAR) ** 2 - 0.12 : armAngle(radius) - 0.12;
  const ragged = 0.05 * Math.sin(3.1 * radius) + 0.03 * Math.sin(7.7 * radius);
  const across = radius * Math.sin(Math.atan2(y, x) - lane - ragged) * (radius < BAR ? 1 : Math.sin(PITCH));
  return 1 - 0.8 * Math.exp(-((across / 0.14) ** 2) - (radius / 14) ** 2) * Math.min(1, radius ** 2);
}

/** `run` has further options of `Particles.from`, such as a redshift. */
export function barredSpiral(count, run = {}) {
  const { uniform, normal } = randomFrom(20);
  const history = randomFrom(21);
  /** Metals fall outwards, and with age. */
  const metalsAt = (place, age) => 0.03 * 10 ** (-0.025 * Math.hypot(...place) - 0.04 * age + 0.12 * history.normal());
  const about = (place, size) => place.map((coordinate, axis) => coordinate + size[axis] * normal());

  /** `scatter` is the angular spread about an arm. A few weaker arms branch off in the outer disc. */
  function inArm(scatter, height) {
    const radius = BAR * 0.9 + Math.abs(-2.7 * Math.log(uniform() * uniform()) - 1.2);
    const branch = radius > 7 && uniform() < 0.3 ? 0.22 * (radius - 7) : 0;
    const angle = (uniform() < 0.5 ? 0 : Math.PI) + armAngle(radius) + branch + scatter * normal();
    return [radius * Math.cos(angle), radius * Math.sin(angle), height * (1 + radius / 10) * normal()];
  }
  function inDisc(scale, height) {
    const [radius, angle] = [-scale * Math.log(uniform() * uniform()), 2 * Math.PI * uniform()];
    return [radius * Math.cos(angle), radius * Math.sin(angle), height * normal()];
  }
  const inBulge = (size = 0.1 + 0.6 * uniform()) => about([0, 0, 0], [size, 0.85 * size, 0.7 * size]);
  const inBar = () => about([0, 0, 0], [0.48 * BAR, 0.5, 0.25]);
  const clumps = (number, scatter, largest) => {
    const all = Array.from({ length: number }, () => ({
      place: inArm(scatter, 0.05),
      size: largest * (0.25 + uniform()),
    }));
    return () => {
      const { place, size } = all[Math.floor(uniform() ** 2 * number)];
      return about(place, [size, size, size / 2]);
    };
  };

  /** Each part is its share, how to find a place in it, and its further columns there. */
  function mixture(number, total, parts, units) {
    const columns = columnsOf(number, () => {
      let lot = uniform();
      const [, place, more] = parts.find(([share]) => (lot -= share) < 0) ?? parts[0];
      const [x, y, z] = place();
      const spin = 220 / Math.hypot(x, y, 1.5);
      return { position: [x, y, z], velocity: about([-spin * y, spin * x, 0], [9, 9, 6]), ...more([x, y]) };
    });
    return Particles.from({ ...columns, mass: total / number }, { ...run, units: { ...UNITS, ...units } });
  }
  /** Stars thin out with the radius, so the supports of a smooth part grow. */
  const shining =
    (kind, size, scale = 7) =>
    (place) => {
      const [red, green, blue] = COLOURS[kind].map((light, band) => light * throughDust(place) ** (0.7 + 0.3 * band));
      const age = AGES[kind][0] + (AGES[kind][1] - AGES[kind][0]) * history.uniform();
      const support = Math.min(3, size * Math.exp(Math.hypot(...place) / scale));
      const metallicity = metalsAt(place, age);
      return { red, green, blue, support, age, metallicity, Fe_fraction: metallicity * (0.1 - 0.004 * age) };
    };
  const stars = [
    [0.36, () => inDisc(3.1, 0.3), shining('old', 0.26)],
    [0.12, inBulge, shining('old', 0.08, 0.8)],
    [0.16, inBar, shining('old', 0.18, 3)],
    [0.2, () => inArm(0.42, 0.2), shining('middle', 0.2)],
    [0.09, () => inArm(0.17, 0.08), shining('young', 0.13)],
    [0.055, clumps(1400, 0.25, 0.09), shining('young', 0.09, 30)],
    [0.015, clumps(260, 0.12, 0.05), shining('nebula', 0.08, 30)],
  ];
  const at = (temperature) => (place) => ({ temperature, metallicity: metalsAt(place, 0) });
  const gas = [
    [0.4, () => inDisc(4.2, 0.2), at(1e4)],
    [0.04, inBar, at(1e4)],
    [0.36, () => inArm(0.25, 0.07), at(3e3)],
    [0.2, clumps(1200, 0.25, 0.13), at(100)],
  ];
  const dark = columnsOf(count >> 2, () => {
    const [direction, velocity] = [1, 155].map((size) => [0, 1, 2].map(() => size * history.normal()));
    const stretch = (HALO.radius * history.uniform()) / Math.hypot(...direction);
    return { position: direction.map((part) => part * stretch), velocity };
  });
  return ParticleCollection.from({
    gas: mixture(count >> 1, 8e9, gas, { temperature: 'K' }),
    stars: mixture(count, 5e10, stars, { age: 'Gyr' }),
    dm: Particles.from({ ...dark, mass: HALO.mass / (count >> 2) }, { ...run, units: UNITS }),
  });
}
