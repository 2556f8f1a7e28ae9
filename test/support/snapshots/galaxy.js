// A model galaxy with known answers: tilted, moving, and across a corner of its periodic box.
import { GADGET_MASS, KPC, vectors, writeHdf5 } from './hdf5.js';

/** In kpc, km/s, M☉ and Gyr. */
export const MODEL = {
  ...{ center: [1, 399, 2], velocity: [50, -70, 20], normal: [0.36, 0.48, 0.8], box: 400, speed: 200 },
  ...{ gasScale: 3, slope: 1.4, gasMass: 1e10, formedMass: 2e10, returned: 0.3, yield: 0.006, darkMass: 1e11 },
  now: KPC / 1e5 / (1e9 * 365.25 * 86400),
};

const AXES = [[0.8, -0.6, 0], [0.48, 0.64, -0.6], MODEL.normal];
const SUNS = GADGET_MASS / 1.98840987e33;

/** Sequences of evenly spread numbers that have nothing in common with i / count, nor with each other. */
const spread = (i, which) => ((i + 0.5) * Math.sqrt([2, 3, 5, 7][which])) % 1;

/** The radius within which an exponential disc of scale 1 has this share of its mass. */
export function discRadius(share) {
  // Newton's method on x − ln(1 + x) = depth, from above.
  const depth = -Math.log1p(-share);
  let x = depth + Math.sqrt(2 * depth);
  for (let step = 0; step < 5; step++) x -= ((x - Math.log1p(x) - depth) * (1 + x)) / x;
  return x;
}

const each = (count, value) => Array.from({ length: count }, (_, i) => value(i));

const turned = (vector, offset) =>
  offset.map((x, k) => x + AXES.reduce((sum, axis, j) => sum + axis[k] * vector[j], 0));

/** `place` gives a cylindrical radius and a height. Particles come in opposite pairs, so that the centre is exact. */
function body(count, mass, place) {
  const rows = each(count, (i) => {
    const [pair, sign] = [i >> 1, i % 2 ? 1 : -1];
    const [[radius, height], phi] = [place(pair, (2 * pair + 1) / count), 2 * Math.PI * spread(pair, 0)];
    const [c, s] = [sign * Math.cos(phi), sign * Math.sin(phi)];
    return [
      turned([radius * c, radius * s, sign * height], MODEL.center).map((x) => (x + MODEL.box) % MODEL.box),
      turned([-MODEL.speed * s, MODEL.speed * c, 0], MODEL.velocity),
    ];
  });
  const [Coordinates, Velocities] = [0, 1].map((part) => vectors(rows.flatMap((row) => row[part])));
  return { Coordinates, Velocities, Masses: each(count, () => mass / count / SUNS) };
}

const disc = (scale) => (pair, share) => [scale * discRadius(share), 0.1 * (spread(pair, 1) - 0.5)];

/** Σ_SFR ∝ Σ_gas^1.4 at a constant rate, and a closed box. `changes` replace or remove columns and types. */
export function writeGalaxy(path, count, { gas, stars, ...groups } = {}) {
  const { gasScale, slope, gasMass, formedMass, returned, darkMass, box } = MODEL;
  const shell = (pair) => [Math.sqrt(1 - spread(pair, 1) ** 2), spread(pair, 1)].map((x) => 30 * x);
  return writeHdf5(path, {
    Header: {
      attributes: {
        NumFilesPerSnapshot: 1,
        Time: 1,
        Redshift: 0,
        BoxSize: box,
        Omega0: 0,
        OmegaLambda: 0,
        HubbleParam: 1,
      },
    },
    PartType0: {
      ...body(count, gasMass, disc(gasScale)),
      ...{ Temperature: each(count, (i) => (i % 2 ? 1e4 : 1e6)), SmoothingLength: each(count, () => 1), ...gas },
    },
    PartType1: body(200, darkMass, shell),
    PartType4: {
      ...body(count, formedMass * (1 - returned), disc(gasScale / slope)),
      InitialMass: each(count, () => formedMass / count / SUNS),
      StellarFormationTime: each(count, (i) => spread(i, 2)),
      Metallicity: each(count, (i) => -MODEL.yield * Math.log(spread(i, 3))),
      ...stars,
    },
    ...groups,
  });
}

/** Every population of 1 M☉ fades as 1/age, and is 0.5 mag brighter in each redder band. */
export const FADING_TABLE = ['age_Gyr Z B V I']
  .concat(
    [1e-9, 0.4].flatMap((z) =>
      [1e-6, 100].map((age) => [age, z, ...[5, 4.5, 4].map((m) => m + 2.5 * Math.log10(age))].join(' ')),
    ),
  )
  .join('\n');
