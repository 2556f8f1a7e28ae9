// What other programs, and habit, call our fields.

const COLUMN = ' "density" gives a column density on a map, and the density itself in a slice or a cube.';
const meant = (name: string): string => ` Did you mean "${name}"?`;

/** By the name in lower case. */
const HINTS: ReadonlyMap<string, string> = new Map([
  ...['rho', 'dens', 'sigma', 'surface_density', 'column_density'].map((name) => [name, COLUMN] as const),
  ...['t', 'temp'].map((name) => [name, meant('temperature')] as const),
  ...['sz', 'tsz'].map((name) => [name, meant('sz_thermal')] as const),
  ['ksz', meant('sz_kinetic')],
  ['sfr', meant('star_formation_rate')],
  ['rm', meant('rotation_measure')],
  ['dust_density', ' For the density of the dust, give --type dust.'],
]);

/** A sentence with a space before it, or undefined. */
export function hintForOtherName(name: string): string | undefined {
  return HINTS.get(name.toLowerCase());
}
