// The Riemann problem of an ideal gas in one dimension (Toro 2009, chapter 4). A state without density is a vacuum.
import { FLOW_POINTS, mirrored, mirroredFlow, type Flow, type GasState } from './flow.js';

function soundSpeed({ density, pressure }: GasState, gamma: number): number {
  return Math.sqrt((gamma * pressure) / density);
}

/** How much velocity the gas on the left loses in the shock or rarefaction that takes it to `pressure`. */
function velocityLoss(gas: GasState, pressure: number, gamma: number): number {
  if (pressure === gas.pressure) return 0;
  if (pressure < gas.pressure) {
    const ratio = (pressure / gas.pressure) ** ((gamma - 1) / (2 * gamma));
    return (2 * soundSpeed(gas, gamma) * (ratio - 1)) / (gamma - 1);
  }
  return (pressure - gas.pressure) / massFlux(gas, pressure, gamma);
}

/** Through a shock. */
function massFlux(gas: GasState, pressure: number, gamma: number): number {
  return Math.sqrt((gas.density * ((gamma + 1) * pressure + (gamma - 1) * gas.pressure)) / 2);
}

/** The pressure between the two waves, by bisection. It is 0 where they leave a vacuum. */
export function starPressure(left: GasState, right: GasState, gamma: number): number {
  const gap = (pressure: number): number =>
    velocityLoss(left, pressure, gamma) + velocityLoss(right, pressure, gamma) + right.velocity - left.velocity;
  if (left.density === 0 || right.density === 0 || gap(0) >= 0) return 0;
  let low = 0;
  let high = Math.max(left.pressure, right.pressure) || 1;
  while (gap(high) < 0) high *= 2;
  for (let middle = high / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (gap(middle) < 0) low = middle;
    else high = middle;
  }
  return high;
}

/** From the untouched gas on the left to the contact, at time 1. */
function leftWave(gas: GasState, pressure: number, gamma: number): Flow {
  if (gas.density === 0) return [];
  const velocity = gas.velocity - velocityLoss(gas, pressure, gamma);
  if (pressure === gas.pressure) return [{ ...gas, position: velocity }];
  if (pressure > gas.pressure) {
    const flux = massFlux(gas, pressure, gamma);
    const shock = gas.velocity - flux / gas.density;
    const behind = { density: flux / (velocity - shock), velocity, pressure };
    return [
      { ...gas, position: shock },
      { ...behind, position: shock },
      { ...behind, position: velocity },
    ];
  }
  // Across the fan, the speed of sound falls evenly to this share of the gas's own.
  const lastShare = (pressure / gas.pressure) ** ((gamma - 1) / (2 * gamma));
  const sound = soundSpeed(gas, gamma);
  const fan = Array.from({ length: FLOW_POINTS + 1 }, (_, i) => {
    const share = lastShare + (1 - lastShare) * (1 - i / FLOW_POINTS);
    const moving = gas.velocity + (2 * sound * (1 - share)) / (gamma - 1);
    return {
      position: moving - share * sound,
      density: gas.density * share ** (2 / (gamma - 1)),
      velocity: moving,
      pressure: gas.pressure * share ** ((2 * gamma) / (gamma - 1)),
    };
  });
  return [...fan, { ...fan[FLOW_POINTS], position: velocity }];
}

/** The two states met at position 0 at time 0. A vacuum has the velocity of its edge, or changes evenly between two. */
export function riemannFlow(left: GasState, right: GasState, gamma: number, time: number): Flow {
  const pressure = starPressure(left, right, gamma);
  const sides = [leftWave(left, pressure, gamma), mirroredFlow(leftWave(mirrored(right), pressure, gamma))];
  // Gas without pressure does not thin out towards a vacuum, but ends at once.
  const edges = [sides[0].at(-1), sides[1].at(0)].flatMap((edge) => {
    return edge && pressure === 0 ? { ...edge, density: 0 } : [];
  });
  let last = -Infinity;
  return [...sides[0], ...edges, ...sides[1]].map((point) => {
    // The two sides of the contact may differ by rounding.
    last = Math.max(last, point.position * time);
    return { ...point, position: last };
  });
}
