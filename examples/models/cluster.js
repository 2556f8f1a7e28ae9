// A cluster that merges with a smaller one, in a periodic box. Lengths are in comoving Mpc and masses in M☉.
import { ParticleCollection, Particles } from 'sphmap';
import { columnsOf, randomFrom } from './random.js';

const BOX = 20;
const COSMOLOGY = { hubble: 0.7, omegaMatter: 0.3, omegaLambda: 0.7 };
const UNITS = { position: 'cMpc', mass: 'Msun', velocity: 'km/s' };
/** All matter in the box, and the share of it that is gas. */
const [MASS, GAS_SHARE] = [2e15, 0.15];
/** Haloes end here, in their scale radii. */
const EDGE = 14;
const NEIGHBOURS = 100;
const SPHERE = (4 * Math.PI) / 3;

/** The digits of i behind the point, in reverse. Halton's points of these fill a cube more evenly than random ones. */
const halton = (i, base) => (i === 0 ? 0 : ((i % base) + halton(Math.floor(i / base), base)) / base);

const distance = (a, b) => Math.hypot(...a.map((x, axis) => x - b[axis]));

/** Each has its share of the mass, a scale radius, a central temperature and a velocity. The second falls in. */
const haloesAt = (redshift) => [
  { share: 0.56, at: [10, 10, 10], scale: 0.36, kelvin: 9e7, velocity: [-150, -80, 0] },
  {
    share: 0.14,
    at: [10.4 + 3 * redshift, 10.2 + 2 * redshift, 10],
    scale: 0.27,
    kelvin: 4e7,
    velocity: [-900, -600, 500],
  },
  { share: 0.03, at: [8.5, 11.2, 10.4], scale: 0.19, kelvin: 1.6e7, velocity: [600, -500, -300] },
  { share: 0.02, at: [9.2, 8.3, 9.5], scale: 0.16, kelvin: 1.2e7, velocity: [300, 700, 200] },
];

/** The mass within r goes as (r / (r + scale))^power: 3 gives a core, and 2 the cusp of Hernquist's profile. */
function placeOf(haloes, i, count, power) {
  const [u, v, w] = [2, 3, 5].map((base) => halton(i + 1, base));
  let lot = (i + 0.5) / count;
  const halo = haloes.find(({ share }) => (lot -= share) < 0);
  if (!halo) return { position: [u * BOX, v * BOX, w * BOX], velocity: [0, 0, 0] };
  const x = (u ** (1 / power) * EDGE) / (EDGE + 1);
  const [radius, cos, angle] = [(halo.scale * x) / (1 - x), 2 * v - 1, 2 * Math.PI * w];
  const direction = [Math.cos(angle), Math.sin(angle)].map((part) => part * Math.sqrt(1 - cos ** 2)).concat(cos);
  return { position: halo.at.map((center, axis) => center + radius * direction[axis]), velocity: halo.velocity };
}

/** The gas at a place. A shock runs out of the main cluster, on the far side from the intruder. */
function gasAt(haloes, position, count) {
  /** The share of the gas that lies in a cubic Mpc. */
  let density = haloes.reduce((rest, { share }) => rest - share, 1) / BOX ** 3;
  let heat = 1e5 * density;
  for (const { share, at, scale, kelvin } of haloes) {
    const x = distance(position, at) / scale;
    const part = x > EDGE ? 0 : (share * (1 + 1 / EDGE) ** 3) / (SPHERE * scale ** 3 * (1 + x) ** 4);
    density += part;
    heat += (part * kelvin) / (1 + (x / 4) ** 2) ** 0.7;
  }
  const radius = distance(position, haloes[0].at);
  const ahead = (20 - position[0] - position[1]) / (Math.SQRT2 * radius);
  const mach = 1 + 2.2 * Math.exp(-(((radius - 1.2) / 0.12) ** 2) - ((1 - ahead) / 0.3) ** 2);
  const microgauss = 5 * density ** 0.25;
  return {
    density: MASS * GAS_SHARE * density,
    support: Math.cbrt(NEIGHBOURS / (SPHERE * count * density)),
    temperature: (heat / density) * (1 + 0.6 * (mach - 1)),
    mach_number: mach,
    magnetic_field: [1, 2, 0].map((other) => microgauss * Math.sin(4 * position[other] + other)),
    metallicity: 0.002 + (0.006 * density) / (density + 0.2),
  };
}

/** `count` particles of gas, and half as many of dark matter. */
export function mergingCluster(count, redshift) {
  const haloes = haloesAt(redshift);
  const { normal } = randomFrom(9);
  const gas = columnsOf(count, (i) => {
    const place = placeOf(haloes, i, count, 3);
    return { ...place, ...gasAt(haloes, place.position, count) };
  });
  const dark = columnsOf(count >> 1, (i) => {
    const { position, velocity } = placeOf(haloes, i, count >> 1, 2);
    return { position, velocity: velocity.map((part) => part + 700 * normal()) };
  });
  const typeOf = (columns, total, firstId, units) => {
    const id = Uint32Array.from({ length: columns.position.length / 3 }, (_, i) => firstId + i);
    const options = { units: { ...UNITS, ...units }, box: BOX, redshift, ...COSMOLOGY };
    return Particles.from({ ...columns, id, mass: total / id.length }, options);
  };
  return ParticleCollection.from({
    gas: typeOf(gas, MASS * GAS_SHARE, 1, { temperature: 'K', magnetic_field: 'uG' }),
    dm: typeOf(dark, MASS * (1 - GAS_SHARE), count + 1),
  });
}
