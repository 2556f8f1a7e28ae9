// Two states that meet on a circle or a sphere. That has no closed solution, so it is integrated along the radius:
// a Lagrangian Godunov scheme with limited slopes, in shells much thinner than any particle. The contact stays sharp.
import { UsageError } from '../../core/errors.js';
import type { Flow, GasState } from './flow.js';
import { riemannFlow } from './riemann.js';

const SHELLS = 2000;
const COURANT = 0.6;
const MOST_STEPS = 50_000;
/** The grid reaches this much farther than the waves of the planar problem. */
const MARGIN = 1.2;
/** The start heats so many shells on each side of the contact too much. They are left out of the result. */
const OVERHEATED = 4;

export interface Explosion {
  readonly inside: GasState;
  readonly outside: GasState;
  readonly radius: number;
  readonly dimensions: number;
  readonly gamma: number;
}

/** Half the change across a shell (van Leer's limiter). */
function halfChange(values: Float64Array, i: number): number {
  if (i === 0 || i === values.length - 1) return 0;
  const before = values[i] - values[i - 1];
  const after = values[i + 1] - values[i];
  return before * after > 0 ? (before * after) / (before + after) : 0;
}

/** Both states need a pressure and a density, and the outer one must be at rest. */
export function explosionFlow({ inside, outside, radius, dimensions, gamma }: Explosion, time: number): Flow {
  const planar = riemannFlow(inside, outside, gamma, time);
  const reach = MARGIN * (radius + Math.max(0, planar[planar.length - 1].position));
  const inner = Math.ceil((SHELLS * radius) / reach);
  // Areas and volumes are per unit angle.
  const area = (r: number): number => (dimensions === 3 ? r * r : dimensions === 2 ? r : 1);
  const volume = (r: number): number => (r * area(r)) / dimensions;
  const edges = Float64Array.from({ length: SHELLS + 1 }, (_, i) => (radius * i) / inner);
  const perShell = (value: (gas: GasState, i: number) => number): Float64Array =>
    Float64Array.from({ length: SHELLS }, (_, i) => value(i < inner ? inside : outside, i));
  const density = perShell((gas) => gas.density);
  const velocity = perShell((gas) => gas.velocity);
  const pressure = perShell((gas) => gas.pressure);
  const mass = perShell((gas, i) => gas.density * (volume(edges[i + 1]) - volume(edges[i])));
  const energy = perShell((gas) => gas.pressure / ((gamma - 1) * gas.density) + gas.velocity ** 2 / 2);
  const impedance = new Float64Array(SHELLS);
  const edgeVelocity = new Float64Array(SHELLS + 1);
  const edgePressure = new Float64Array(SHELLS + 1);

  /** Sets the impedances, which grow in a shock, and gives the longest stable step. */
  function stableStep(): number {
    let step = Infinity;
    for (let i = 0; i < SHELLS; i++) {
      const closing = Math.max(0, (i > 0 ? velocity[i - 1] : 0) - (i < SHELLS - 1 ? velocity[i + 1] : 0));
      const speed = Math.sqrt((gamma * pressure[i]) / density[i]) + ((gamma + 1) / 2) * closing;
      impedance[i] = density[i] * speed;
      step = Math.min(step, (COURANT * mass[i]) / (impedance[i] * area(edges[i + 1])));
    }
    return step;
  }

  /** Half a step ahead, from the sound waves that meet at each edge. The centre and the far end are walls. */
  function solveEdges(step: number): void {
    let lastVelocity = 0;
    let lastPressure = 0;
    for (let i = 0; i < SHELLS; i++) {
      const width = edges[i + 1] - edges[i];
      const du = halfChange(velocity, i);
      const dp = halfChange(pressure, i);
      const divergence = (2 * du) / width + ((dimensions - 1) * velocity[i]) / (edges[i] + width / 2);
      const u = velocity[i] - (step * dp) / (density[i] * width);
      const p = pressure[i] * (1 - (step * gamma * divergence) / 2);
      if (i > 0) {
        const push = impedance[i - 1] * lastVelocity + impedance[i] * (u - du) + lastPressure - (p - dp);
        edgeVelocity[i] = push / (impedance[i - 1] + impedance[i]);
      }
      edgePressure[i] = p - dp + impedance[i] * (edgeVelocity[i] - (u - du));
      lastVelocity = u + du;
      lastPressure = p + dp;
    }
    edgePressure[SHELLS] = lastPressure;
  }

  function advance(step: number): void {
    let innerArea = area(0);
    for (let i = 0; i < SHELLS; i++) {
      const outerArea = area(edges[i + 1] + (step * edgeVelocity[i + 1]) / 2);
      const work =
        outerArea * edgePressure[i + 1] * edgeVelocity[i + 1] - innerArea * edgePressure[i] * edgeVelocity[i];
      velocity[i] -= (step * (innerArea + outerArea) * (edgePressure[i + 1] - edgePressure[i])) / (2 * mass[i]);
      energy[i] -= (step * work) / mass[i];
      edges[i + 1] += step * edgeVelocity[i + 1];
      density[i] = mass[i] / (volume(edges[i + 1]) - volume(edges[i]));
      pressure[i] = (gamma - 1) * density[i] * (energy[i] - (velocity[i] * velocity[i]) / 2);
      innerArea = outerArea;
    }
  }

  for (let remaining = time, steps = 0; remaining !== 0; steps++) {
    // The first steps are short, since no velocity yet tells how strong the shock will be.
    const step = Math.min(remaining, stableStep() * Math.min(1, (steps + 1) / 20));
    const hasReachedWall = velocity[SHELLS - 1] ** 2 > (1e-12 * outside.pressure) / outside.density;
    if (!(step > 0) || hasReachedWall || steps > MOST_STEPS || inner < SHELLS / 50) {
      throw new UsageError(
        `The radial shock tube cannot be followed to the time ${time}: it is too late, or --left and --right differ ` +
          'too much. Give your own solution with --curve-table.',
      );
    }
    solveEdges(step);
    advance(step);
    remaining -= step;
  }
  const points = Array.from(mass, (_, i) => {
    return {
      position: (edges[i] + edges[i + 1]) / 2,
      density: density[i],
      velocity: velocity[i],
      pressure: pressure[i],
    };
  });
  const [within, beyond] = [points.slice(0, inner - OVERHEATED), points.slice(inner + OVERHEATED)];
  const contact = [within[within.length - 1], beyond[0]].map((point) => ({ ...point, position: edges[inner] }));
  return [...within, ...contact, ...beyond];
}
