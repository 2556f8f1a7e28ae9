// The tables from which the exact deposit integrates a kernel of unit mass and support.
import { KERNELS, type KernelName } from '../kernels.js';
import { column, cut, lookUp, tabulate, type Footprint } from '../profiles.js';
import { sharedArray, toShared } from '../shared.js';

export interface ExactTables {
  /** The profile against r², as from `tabulate`. */
  readonly profile: Float64Array;
  /**
   * The profile's integral over 0 … u, 0 … v, at (`steps` + 1)² even points, u running fastest. A slice has such a
   * layer for each step in depth; a cube's layers are integrated over depth too.
   */
  readonly corners: Float64Array;
  readonly steps: number;
  /** The profile's variance along an axis. */
  readonly variance: number;
}

const PROFILE_STEPS = 8192;

/**
 * The mass of each kernel's table in 3D, when it is interpolated linearly in r². It is written out, since versions of Node
 * round the powers in its integral differently, and the last bit can decide the outermost pixel of a mean.
 */
const SOLID_MASSES: Readonly<Record<KernelName, number>> = {
  cubic: 0.39269909792332475,
  quartic: 0.27973835508839995,
  quintic: 0.21155508074835142,
  wendland2: 0.29919931984851705,
  wendland4: 0.20309287921987568,
  wendland6: 0.1472981399779693,
};

/** The same for a table in 2D. */
function flatMass(table: Float64Array): number {
  let mass = 0;
  for (let i = 0; i < PROFILE_STEPS; i++) {
    const from = i / PROFILE_STEPS;
    const to = (i + 1) / PROFILE_STEPS;
    const slope = (table[i + 1] - table[i]) * PROFILE_STEPS;
    mass += Math.PI * ((table[i] - slope * from) * (to - from) + slope * ((to * to - from * from) / 2));
  }
  return mass;
}

/** Fills one layer of corners from the profile at the cells' centres, in the plane at `depth`. */
function fillLayer(layer: Float64Array, steps: number, profile: Float64Array, depth: number): void {
  for (let j = 0; j < steps; j++) {
    let inRow = 0;
    for (let i = 0; i < steps; i++) {
      inRow += lookUp(profile, ((i + 0.5) ** 2 + (j + 0.5) ** 2) / steps ** 2 + depth * depth) / steps ** 2;
      const corner = (j + 1) * (steps + 1) + i + 1;
      layer[corner] = layer[corner - steps - 1] + inRow;
    }
  }
}

function build(kernel: KernelName, footprint: Footprint): ExactTables {
  const solid = footprint === 'slice' || footprint === 'cube';
  const radial = footprint === 'column' ? (r: number) => column(kernel, r) : cut(kernel, 0);
  const profile = toShared(tabulate((square) => radial(Math.sqrt(square)), PROFILE_STEPS));
  const profileMass = solid ? SOLID_MASSES[kernel] : flatMass(profile);
  for (let i = 0; i < profile.length; i++) profile[i] /= profileMass;

  const steps = solid ? 128 : 512;
  const size = (steps + 1) ** 2;
  const corners = sharedArray(Float64Array, size * (solid ? steps + 1 : 1));
  const layer = (k: number): Float64Array => corners.subarray(k * size, (k + 1) * size);
  if (footprint === 'cube') {
    for (let k = 1; k <= steps; k++) {
      fillLayer(layer(k), steps, profile, (k - 0.5) / steps);
      for (let at = k * size; at < (k + 1) * size; at++) corners[at] = corners[at - size] + corners[at] / steps;
    }
  } else {
    for (let k = 0; k * size < corners.length; k++) fillLayer(layer(k), steps, profile, k / steps);
  }
  if (footprint !== 'slice') {
    const mass = corners[corners.length - 1] * (solid ? 8 : 4);
    for (let at = 0; at < corners.length; at++) corners[at] /= mass;
  }
  const variance = KERNELS[kernel][footprint === 'flat' ? 'variance2D' : 'variance3D'];
  return { profile, corners, steps, variance };
}

const known = new Map<string, ExactTables>();

export function exactTables(kernel: KernelName, footprint: Footprint): ExactTables {
  const key = `${kernel} ${footprint}`;
  const tables = known.get(key) ?? build(kernel, footprint);
  known.set(key, tables);
  return tables;
}
