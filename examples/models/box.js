// Clusters of many masses and shapes in a periodic box, and their catalogue. Lengths are in proper Mpc and masses in M☉.
import { ParticleCollection, Particles } from 'sphmap';
import { columnsOf, randomFrom } from './random.js';

const REDSHIFT = 0.2;
const COSMOLOGY = { hubble: 0.7, omegaMatter: 0.3, omegaLambda: 0.7 };
const CRITICAL_DENSITY = 2.775e11 * 0.7 ** 2 * (0.3 * (1 + REDSHIFT) ** 3 + 0.7);
const BOX = 100;
const HALOES = 12;
const GAS_SHARE = 0.15;
/** Haloes end here, in their R500c. */
const EDGE = 3;
const NEIGHBOURS = 64;
const SPHERE = (4 * Math.PI) / 3;

/** The mass within x R500c, in units of M500c, goes as (x / (x + core))³. */
const enclosed = (x, core) => ((x * (1 + core)) / (x + core)) ** 3;

/** They stand on a loose grid, so that none hides another along z. Each is longer along one axis, at the same volume. */
function makeHaloes() {
  const { uniform, normal } = randomFrom(123457);
  return Array.from({ length: HALOES }, (_, i) => {
    const mass = 1e15 * (i + 1) ** -0.7;
    const stretch = 1 + 0.3 * uniform();
    return {
      mass,
      radius: Math.cbrt(mass / (500 * CRITICAL_DENSITY * SPHERE)),
      at: [((i % 4) + 0.4 + 0.2 * uniform()) / 4, ((i >> 2) + 0.4 + 0.2 * uniform()) / 3, uniform()].map(
        (x) => x * BOX,
      ),
      velocity: [0, 1, 2].map(() => 300 * normal()),
      core: 0.2 + 0.25 * uniform(),
      axes: [0, 1, 2].map((axis) => (axis === i % 3 ? stretch : stretch ** -0.5)),
      kelvin: 1.3e8 * (mass / 1e15) ** (2 / 3) * Math.exp(0.1 * normal()),
    };
  });
}

/** `count` particles of gas, and half as many of dark matter. */
export function boxOfClusters(count) {
  const haloes = makeHaloes();
  const { uniform, normal } = randomFrom(765431);
  const total = haloes.reduce((sum, { mass, core }) => sum + mass * enclosed(EDGE, core), 0);
  function place(i, among) {
    let lot = (total * (i + 0.5)) / among;
    const halo = haloes.find(({ mass, core }) => (lot -= mass * enclosed(EDGE, core)) < 0);
    const ratio = (Math.cbrt(uniform()) * EDGE) / (EDGE + halo.core);
    const x = (halo.core * ratio) / (1 - ratio);
    const direction = [normal(), normal(), normal()];
    const reach = (x * halo.radius) / Math.hypot(...direction);
    const position = halo.at.map((center, axis) => (center + reach * direction[axis] * halo.axes[axis] + BOX) % BOX);
    return { halo, x, position, velocity: halo.velocity.map((part) => part + 400 * normal()) };
  }
  const gas = columnsOf(count, (i) => {
    const { halo, x, position, velocity } = place(i, count);
    const { mass, radius, core, kelvin } = halo;
    const density = (GAS_SHARE * mass * core * (1 + core) ** 3) / (SPHERE * radius ** 3 * (x + core) ** 4);
    const support = Math.cbrt((NEIGHBOURS * GAS_SHARE * total) / (SPHERE * count * density));
    return { position, velocity, density, support, temperature: kelvin / (1 + x ** 2) ** 0.7 };
  });
  const dark = columnsOf(count >> 1, (i) => {
    const { position, velocity } = place(i, count >> 1);
    return { position, velocity };
  });
  const typeOf = (columns, mass, firstId, units) => {
    const id = Uint32Array.from({ length: columns.position.length / 3 }, (_, i) => firstId + i);
    const options = { units: { position: 'Mpc', mass: 'Msun', velocity: 'km/s', ...units }, box: BOX };
    return Particles.from({ ...columns, id, mass: mass / id.length }, { ...options, redshift: REDSHIFT, ...COSMOLOGY });
  };
  return ParticleCollection.from({
    gas: typeOf(gas, total * GAS_SHARE, 1, { temperature: 'K' }),
    dm: typeOf(dark, total * (1 - GAS_SHARE), count + 1),
  });
}

/** As CSV. */
export function catalogueOfClusters() {
  const heading = 'x [Mpc],y [Mpc],z [Mpc],vx [km/s],vy [km/s],vz [km/s],R500c [Mpc],M500c [Msun]';
  const rows = makeHaloes().map(({ at, velocity, radius, mass }) => [...at, ...velocity, radius, mass]);
  return [heading, ...rows.map((row) => row.map((value) => value.toPrecision(7)).join()), ''].join('\n');
}
