// The jump conditions of a shock of Mach number M > 1 in a gas of adiabatic index 5/3.

/** r, the ratio of densities. */
export function compressionRatio(mach: number): number {
  return (4 * mach * mach) / (mach * mach + 3);
}

/** Π, the ratio of pressures. */
export function pressureJump(mach: number): number {
  return (5 * mach * mach - 1) / 4;
}

/** r^(5/3), the ratio of pressures that compression alone would give. */
function adiabaticJump(mach: number): number {
  const r = compressionRatio(mach);
  return r * Math.cbrt(r * r);
}

/** d, the share of the thermal energy behind the shock that was dissipated in it. */
export function dissipatedShare(mach: number): number {
  // It vanishes as (M − 1)³, so rounding could make it negative.
  return Math.max(0, 1 - adiabaticJump(mach) / pressureJump(mach));
}

/** δ/d: the thermal energy that leaves the shock, as a share of the kinetic energy that enters it. */
export function thermalPerKineticFlux(mach: number): number {
  return (9 * pressureJump(mach)) / (5 * mach * mach * compressionRatio(mach));
}

/** δ, the share of the flux of kinetic energy that is turned into heat. */
export function thermalisedShare(mach: number): number {
  return thermalPerKineticFlux(mach) * dissipatedShare(mach);
}

export function downstreamMach(mach: number): number {
  return Math.sqrt((mach * mach + 3) / (5 * mach * mach - 1));
}

/** s in N(E) ∝ E⁻ˢ, for test particles. */
export function electronSlope(mach: number): number {
  return 2 + 4 / (mach * mach - 1);
}

export function machOfSlope(slope: number): number {
  return Math.sqrt((slope + 2) / (slope - 2));
}

/** The cosmic rays' share of the pressure behind a shock that gives them a share ζ of the energy it dissipates. */
export function cosmicRayPressureFraction(mach: number, zeta: number): number {
  if (mach <= 1) return 0;
  const r = compressionRatio(mach);
  const adiabatic = adiabaticJump(mach);
  const xi = zeta / (1 - zeta);
  const b = (xi * (7 - r)) / 2;
  const thermal = (4 * r - 1 + b * adiabatic) / (4 - r + b);
  const cosmic = (xi * (thermal - adiabatic)) / 2;
  return cosmic / (thermal + cosmic);
}
