// A cosmic web by the Zel'dovich approximation: particles leave a lattice along a Gaussian field of displacements.
import FFT from 'fft.js';
import { evaluate, Particles } from 'sphmap';
import { columnsOf, randomFrom } from './random.js';

/** In comoving Mpc. */
const BOX = 50;
const COSMOLOGY = { hubble: 0.7, omegaMatter: 0.3, omegaLambda: 0.7 };
/** The mean density of baryons, in M☉ per comoving Mpc³. */
const MEAN_DENSITY = 6.2e9;
/** Shorter waves than this many to the box are damped, or they would smear what the long ones gather. */
const DAMPING = 10;
/** The standard deviation of the linear overdensity today. */
const CONTRAST = 2.1;

/** Turns a cube of complex amplitudes into its field, in place. */
function transform(cube, side) {
  const fft = new FFT(side);
  const [line, result] = [fft.createComplexArray(), fft.createComplexArray()];
  for (const stride of [1, side, side ** 2]) {
    for (let row = 0; row < side ** 2; row++) {
      const start = (row % stride) + Math.floor(row / stride) * stride * side;
      const at = (i) => 2 * (start + (i >> 1) * stride) + (i & 1);
      for (let i = 0; i < 2 * side; i++) line[i] = cube[at(i)];
      fft.transform(result, line);
      for (let i = 0; i < 2 * side; i++) cube[at(i)] = result[i];
    }
  }
}

const cellOf = (index, side) => [index % side, Math.floor(index / side) % side, Math.floor(index / side ** 2)];

/** Along each axis, as the real parts of a complex cube. The power spectrum falls as k^−1.5. */
function displacements(side) {
  const { normal } = randomFrom(11);
  const cubes = [0, 1, 2].map(() => new Float32Array(2 * side ** 3));
  let variance = 0;
  for (let index = 1; index < side ** 3; index++) {
    const wave = cellOf(index, side).map((i) => (i < side / 2 ? i : i - side));
    const k = Math.hypot(...wave);
    const amplitude = k ** -0.75 * Math.exp(-0.5 * (k / DAMPING) ** 2);
    const parts = [normal(), normal()];
    variance += amplitude ** 2;
    wave.forEach((along, axis) =>
      cubes[axis].set(
        parts.map((part) => (part * amplitude * along) / k ** 2),
        2 * index,
      ),
    );
  }
  cubes.forEach((cube) => transform(cube, side));
  return cubes.map((cube) => cube.map((value) => (value * CONTRAST * BOX) / (2 * Math.PI * Math.sqrt(variance))));
}

/** Thin gas lies on a power law; denser gas may have been shocked, and the densest may have cooled. */
function temperatures(overdensities) {
  const { uniform, normal } = randomFrom(5);
  return Float32Array.from(overdensities, (delta) => {
    const [cold, shocked] = [1e4 * Math.min(delta ** 0.6, 4 * delta ** -0.2), 5e4 * delta ** 1.1];
    const isShocked = uniform() < (0.85 * delta ** 2) / (delta ** 2 + 9);
    return isShocked ? cold + shocked * 10 ** (0.4 * normal()) : cold * 10 ** (0.04 * normal());
  });
}

/** Gives the gas at any redshift. `side`, the particles along the box, is a power of two. */
export function cosmicWeb(side) {
  const shifts = displacements(side);
  return async (redshift) => {
    const { uniform } = randomFrom(3);
    const place = (cell, shift) => (((cell + 0.5 * uniform()) * BOX) / side + shift / (1 + redshift) + BOX) % BOX;
    const columns = columnsOf(side ** 3, (i) => ({
      position: cellOf(i, side).map((cell, axis) => place(cell, shifts[axis][2 * i])),
      velocity: shifts.map((shift) => (100 * COSMOLOGY.hubble * shift[2 * i]) / Math.sqrt(1 + redshift)),
    }));
    const gas = Particles.from(
      { ...columns, mass: MEAN_DENSITY * (BOX / side) ** 3 },
      { units: { position: 'cMpc', mass: 'Msun', velocity: 'km/s' }, box: BOX, redshift, ...COSMOLOGY },
    );
    const { values } = await evaluate(gas, 'density', { unit: 'Msun/cMpc^3' });
    const temperature = temperatures(values.map((density) => density / MEAN_DENSITY));
    return gas.with({ temperature }, { units: { temperature: 'K' } });
  };
}
