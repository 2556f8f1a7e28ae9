// Discs whose properties are known, with G = 1 and a star of mass 1.
import { Particles } from '../../../dist/lib/index.js';
import { seeded } from '../numbers.js';

export const [INNER, OUTER, DISC_MASS] = [10, 100, 0.01];

/** Of Σ ∝ 1/R. */
export const sigmaAt = (R) => DISC_MASS / (2 * Math.PI * (OUTER - INNER) * R);

/** Turns z to the given tilt and twist, about the line of nodes. */
function leaning([x, y, z], tilt, twist) {
  const [c, s] = [Math.cos(twist), Math.sin(twist)];
  const [along, across] = [c * x + s * y, c * y - s * x];
  const turned = along * Math.cos(tilt) + z * Math.sin(tilt);
  return [c * turned - s * across, s * turned + c * across, z * Math.cos(tilt) - along * Math.sin(tilt)];
}

/**
 * Columns of a disc with Σ ∝ 1/a and a Gaussian of width `aspect` × a. `tilt` is a function of a. With a `wave`, Σ has
 * the factor 1 + wave × cos 2(φ − crest(a)).
 */
export function discColumns(count, options = {}) {
  const {
    aspect = 0.05,
    tilt = () => 0,
    twist = 0,
    e = 0,
    periapsis = 0,
    wave = 0,
    crest = () => 0,
    seed = 1,
  } = options;
  const random = seeded(seed);
  const [position, velocity, support] = [[], [], []];
  while (support.length < count) {
    const [a, mean] = [INNER + (OUTER - INNER) * random(), 2 * Math.PI * random()];
    if ((1 + wave) * random() > 1 + wave * Math.cos(2 * (mean - crest(a)))) continue;
    let anomaly = mean;
    for (let i = 0; i < 30 && e > 0; i++) anomaly = mean + e * Math.sin(anomaly);
    const [cos, sin, minor] = [Math.cos(anomaly), Math.sin(anomaly), Math.sqrt(1 - e * e)];
    const speed = 1 / (Math.sqrt(a) * (1 - e * cos));
    const z = aspect * a * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const placed = (x, y, up) => {
      const [c, s] = [Math.cos(periapsis), Math.sin(periapsis)];
      return leaning([c * x - s * y, s * x + c * y, up], tilt(a), twist);
    };
    position.push(...placed(a * (cos - e), a * minor * sin, z));
    velocity.push(...placed(-speed * sin, speed * minor * cos, 0));
    support.push(0.15 * a);
  }
  const columns = { position, velocity, support, mass: support.map(() => DISC_MASS / count) };
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, Float64Array.from(values)]));
}

export const discParticles = (count, options) => Particles.from(discColumns(count, options));

/** The arrays of a Phantom dump with the cubic kernel. */
export function dumpArrays({ position, velocity, support }) {
  const part = (vectors, axis) => Array.from(support, (_, i) => vectors[3 * i + axis]);
  const [x, y, z, vx, vy, vz] = [position, velocity].flatMap((vectors) => [0, 1, 2].map((axis) => part(vectors, axis)));
  return { x, y, z, vx, vy, vz, h: Array.from(support, (value) => value / 2) };
}

/** From rows of mass, position and velocity. */
export function sinkArrays(rows) {
  const names = ['m', 'x', 'y', 'z', 'vx', 'vy', 'vz'];
  return {
    ...Object.fromEntries(names.map((name, i) => [name, rows.map((row) => row[i] ?? 0)])),
    h: rows.map(() => 1),
  };
}
