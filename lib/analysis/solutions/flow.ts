/** Ideal gas, in any one system of units. */
export interface GasState {
  readonly density: number;
  readonly velocity: number;
  readonly pressure: number;
}

export interface FlowPoint extends GasState {
  readonly position: number;
}

/**
 * A solution, as points in order of position that straight lines join. A jump is two points at one position. Beyond its
 * ends the gas stays as it is there.
 */
export type Flow = readonly FlowPoint[];

/** Along each smooth part of a flow. The lines between them stay within about 10⁻⁶ of its peak. */
export const FLOW_POINTS = 4000;

export const VACUUM: GasState = { density: 0, velocity: 0, pressure: 0 };

export function mirrored<State extends GasState>(state: State): State {
  return { ...state, velocity: -state.velocity };
}

/** The same flow, seen from the other side of position 0. */
export function mirroredFlow(flow: Flow): Flow {
  return flow.map((point) => ({ ...mirrored(point), position: -point.position })).reverse();
}
