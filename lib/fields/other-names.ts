// The names that other programs use for our fields.

/** Each field with its other names, in lower case and without "_". */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  temperature: ['t', 'temp'],
  sound_speed: ['cs', 'csound', 'csnd', 'spsound'],
  pressure: ['p', 'pres', 'press', 'prs'],
  internal_energy: ['u', 'eint', 'utherm'],
  mass: ['m', 'masses'],
  position: ['pos', 'coordinates'],
  velocity: ['vel', 'velocities'],
  potential: ['pot'],
  plasma_beta: ['beta'],
  alfven_speed: ['va', 'valfven', 'alfvenvelocity'],
  magnetic_energy: ['emag'],
  metallicity: ['metals', 'met'],
  electron_density: ['ne'],
  hydrogen_density: ['nh'],
  mean_molecular_weight: ['mu'],
  star_formation_rate: ['sfr'],
  id: ['ids', 'pid'],
  sz_thermal: ['sz', 'tsz'],
  sz_kinetic: ['ksz'],
  rotation_measure: ['rm'],
  HI_density: ['hi', 'nhi'],
  convergence: ['kappa'],
};

const ABOUT_DENSITY = ' Did you mean "density"? On a map, "density" gives a column density.';

const ABOUT_SUPPORT =
  ' Did you mean "support"? It is the radius at which the kernel ends: GADGET\'s smoothing length, or 2 h for the ' +
  'cubic spline.';

const HINTS = new Map([['dustdensity', ' For the density of the dust, give --type dust.']]);
for (const name of ['shear', 'shear1', 'shear2']) {
  HINTS.set(name, ' The shear follows from a whole map: give shear_1, shear_2 or shear alone to "sphmap map".');
}
for (const name of ['rho', 'dens', 'sigma', 'surfacedensity', 'columndensity']) HINTS.set(name, ABOUT_DENSITY);
for (const name of ['h', 'hsml', 'smooth', 'smoothinglength', 'smoothinglengths']) HINTS.set(name, ABOUT_SUPPORT);
for (const [field, names] of Object.entries(OTHER_NAMES)) {
  for (const name of names) HINTS.set(name, ` Did you mean "${field}"?`);
}

/** A sentence with a space before it, or undefined. */
export function hintForOtherName(name: string): string | undefined {
  return HINTS.get(name.toLowerCase().replaceAll('_', ''));
}
