// Particles for the tests of maps, and their true maps by brute force.
import { Particles } from '../../dist/lib/index.js';
import { seeded, sum } from './numbers.js';

const ramp = (x) => Math.max(0, x);

/** The kernels in their textbook forms, with unit mass and support. */
export const KERNELS = {
  cubic: (q) => (8 / Math.PI) * (q < 0.5 ? 1 - 6 * q * q + 6 * q * q * q : 2 * ramp(1 - q) ** 3),
  quartic: (q) => {
    const r = 2.5 * q;
    return (2.5 ** 3 / (20 * Math.PI)) * (ramp(2.5 - r) ** 4 - 5 * ramp(1.5 - r) ** 4 + 10 * ramp(0.5 - r) ** 4);
  },
  quintic: (q) =>
    (27 / (120 * Math.PI)) * (ramp(3 - 3 * q) ** 5 - 6 * ramp(2 - 3 * q) ** 5 + 15 * ramp(1 - 3 * q) ** 5),
  wendland2: (q) => (21 / (2 * Math.PI)) * ramp(1 - q) ** 4 * (1 + 4 * q),
  wendland4: (q) => (495 / (32 * Math.PI)) * ramp(1 - q) ** 6 * (1 + 6 * q + (35 / 3) * q * q),
  wendland6: (q) => (1365 / (64 * Math.PI)) * ramp(1 - q) ** 8 * (1 + 8 * q + 25 * q * q + 32 * q * q * q),
};

const STEPS = 8000;

/** The kernel, or its integral along a line, at many radii. */
function profileOf(kernel, projected) {
  return Float64Array.from({ length: STEPS + 1 }, (_, i) => {
    if (!projected) return KERNELS[kernel](i / STEPS);
    let column = 0;
    for (let z = 1 / 80; z < 1; z += 1 / 40) column += KERNELS[kernel](Math.hypot(i / STEPS, z)) / 20;
    return column;
  });
}

const profiles = new Map();

/** Adds the points of one row, each with the profile at the nearest radius. `across` is the row's squared distance. */
function addRow(values, start, columns, squares, across, share, profile) {
  if (across >= 1) return;
  for (let i = 0; i < columns.length; i++) {
    const squared = squares[i] + across;
    if (squared < 1) values[start + columns[i]] += share * profile[Math.floor(Math.sqrt(squared) * STEPS + 0.5)];
  }
}

/** The mean of Σ m W over each pixel of a map's own grid, along z, from a fine lattice of points in the pixel. */
export function bruteForce({ position, mass, support }, { kind, axes }, kernel = 'cubic') {
  const projected = kind === 'projection';
  const key = `${kernel} ${projected}`;
  if (!profiles.has(key)) profiles.set(key, profileOf(kernel, projected));
  const profile = profiles.get(key);
  const [nx, ny, nz = 1] = axes.map(({ pixels }) => pixels);
  const values = new Float64Array(nx * ny * nz);
  support.forEach((radius, p) => {
    const points = axes.map(({ pixels, min, max }, axis) => {
      const side = (max - min) / pixels;
      const parts = Math.ceil(((kind === 'cube' ? 24 : 60) * side) / radius);
      const at = position[3 * p + axis];
      const first = Math.max(0, Math.floor(((at - radius - min) * parts) / side));
      const end = Math.min(pixels * parts, Math.ceil(((at + radius - min) * parts) / side));
      return Array.from({ length: Math.max(0, end - first) }, (_, i) => ({
        pixel: Math.floor((first + i) / parts),
        squared: ((min + ((first + i + 0.5) * side) / parts - at) / radius) ** 2,
        share: 1 / parts,
      }));
    });
    points[2] ??= [{ pixel: 0, squared: projected ? 0 : (position[3 * p + 2] / radius) ** 2, share: 1 }];
    const scale = mass[p] / radius ** (projected ? 2 : 3);
    const columns = Int32Array.from(points[0], ({ pixel }) => pixel);
    const squares = Float64Array.from(points[0], ({ squared }) => squared);
    for (const z of points[2]) {
      for (const y of points[1]) {
        const share = scale * z.share * y.share * points[0][0]?.share;
        addRow(values, (z.pixel * ny + y.pixel) * nx, columns, squares, y.squared + z.squared, share, profile);
      }
    }
  });
  return values;
}

export const lone = (place, support, more = {}, options = {}) =>
  Particles.from({ position: place, mass: 1, support, ...more }, options);

/** Columns of clumpy particles within 1 of the origin, with supports spread evenly in the logarithm. */
export function clumps(count, seed, [least, most] = [0.002, 0.5]) {
  const random = seeded(seed);
  const centres = Array.from({ length: 15 }, () => 1.2 * random() - 0.6);
  const column = (value) => Float64Array.from({ length: count }, value);
  return {
    position: Float64Array.from({ length: 3 * count }, (_, i) => centres[i % 15] + 0.4 * (2 * random() - 1) ** 3),
    mass: column(() => 0.5 + random()),
    support: column(() => least * (most / least) ** random()),
    heat: column(() => 1 + 9 * random()),
  };
}

/** A lattice of `count`³ particles of total mass 8 in a periodic box of side 2. */
export function lattice(count, more = {}) {
  const at = (i) => ((Math.floor(Math.floor(i / 3) / count ** (i % 3)) % count) + 0.5) * (2 / count);
  const position = Float64Array.from({ length: 3 * count ** 3 }, (_, i) => at(i));
  return Particles.from({ position, mass: 8 / count ** 3, support: 4.8 / count, ...more }, { box: 2 });
}

/** The sum of the pixels times their area or volume. */
export function massOf({ values, axes }) {
  return axes.reduce((total, { min, max, pixels }) => (total * (max - min)) / pixels, sum(values));
}

export const peakOf = (values) => values.reduce((a, b) => Math.max(a, b));

export function l1Error(found, truth) {
  return sum(found.map((value, i) => Math.abs(value - truth[i]))) / sum(truth.map(Math.abs));
}

/** The coordinates of the map's centre of mass along its axes. */
export function centroidOf({ values, axes }) {
  let stride = 1;
  return axes.map(({ min, max, pixels }) => {
    const step = stride;
    stride *= pixels;
    const at = (i) => min + (((Math.floor(i / step) % pixels) + 0.5) * (max - min)) / pixels;
    return sum(values.map((value, i) => value * at(i))) / sum(values);
  });
}

export const bytesOf = ({ values }) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
