import { join } from 'node:path';
import { project, writeTable as writeResult, type GridOptions } from '../lib/index.js';
import { loadHdf5 } from '../lib/snapshots/hdf5/storage/library.js';
import { bestSeconds, particlesOf, printTable, times, VIEW, WORK } from './measure.js';

const WORKLOAD = 'cluster 1e6';

/** An invented table in the layout of yt's APEC file or, with densities, of its Cloudy file. */
async function writeTable(name: string, densities: number): Promise<string> {
  const path = join(WORK, name);
  const steps = (count: number, first: number, step: number): Float64Array =>
    Float64Array.from({ length: count }, (_, i) => first + i * step);
  const axes = { log_T: steps(61, 4, 0.1), E: steps(101, 0.1, 0.1) };
  const shape = [...(densities ? [densities] : []), 61, 100];
  const file = new (await loadHdf5()).File(path, 'w');
  for (const [name, data] of Object.entries({ ...axes, ...(densities > 0 && { log_nH: steps(densities, -8, 0.5) }) })) {
    file.create_dataset({ name, data });
  }
  for (const name of ['emissivity_primordial', 'emissivity_metals']) {
    file.create_dataset({ name, data: steps((densities || 1) * 6100, 1e-24, 1e-28), shape });
  }
  file.close();
  return path;
}

/** An invented effective area, in as many bins as that of XMM-Newton's pn camera. */
async function writeArea(): Promise<string> {
  const path = join(WORK, 'area.fits');
  const lows = Float64Array.from({ length: 2000 }, (_, i) => 0.05 + 0.005 * i);
  const columns = [
    { name: 'ENERG_LO', unit: 'keV', values: lows },
    { name: 'ENERG_HI', unit: 'keV', values: lows.map((keV) => keV + 0.005) },
    { name: 'SPECRESP', unit: 'cm^2', values: lows.map((keV) => 1500 * keV * Math.exp(-keV / 2)) },
  ];
  await writeResult(path, { kind: 'table', columns, provenance: { software: 'the benchmark' } });
  return path;
}

/** The models of thermal gas, of hydrogen and of lensing against a map of the density. */
export async function thermal(): Promise<void> {
  const particles = await particlesOf(WORKLOAD, ['mass', 'support', 'density', 'internal_energy', 'velocity']);
  const xray = { quantity: 'xray', band: '0.5keV,2keV' };
  const rate = { ...xray, arf: await writeArea(), nh: '2e20cm^-2', redshift: 0.2 };
  const cases: Record<string, GridOptions> = {
    '`compton_y`': { quantity: 'compton_y' },
    '`sz_thermal`, relativistic': { quantity: 'sz_thermal', frequency: '150GHz', relativistic: true },
    '`sz_kinetic`': { quantity: 'sz_kinetic' },
    '`xray`': xray,
    '`xray`, APEC layout': { ...xray, xrayAbundance: 0.3, xrayTable: await writeTable('apec.h5', 0) },
    '`xray`, Cloudy layout': { ...xray, xrayAbundance: 0.3, xrayTable: await writeTable('cloudy.h5', 21) },
    '`xray`, count rate': rate,
    '`xray`, Poisson counts': { ...rate, exposure: '100ks' },
    '`HI_density`': { quantity: 'HI_density' },
    '`hi_21cm`': { quantity: 'hi_21cm', starFormingGas: 'warm', redshift: 0.1, unit: 'Jy km/s' },
    '`convergence`': { quantity: 'convergence', redshift: 0.3, sourceRedshift: 2 },
    '`shear`': { quantity: 'shear', redshift: 0.3, sourceRedshift: 2 },
    '`gamma_ray`': { quantity: 'gamma_ray' },
    '`rotation_measure`': { quantity: 'rotation_measure', magneticField: '0,0,(1 uG)*vz/(300 km/s)' },
  };
  const common = { ...VIEW, threads: 2, onWarning: () => undefined };
  const maps = [{}, ...Object.values(cases)].map((job) => () => project(particles, { ...common, ...job }));
  const seconds = await bestSeconds(9, ...maps);
  printTable(`${WORKLOAD}, 1024²: time against a map of the density`, [
    Object.keys(cases),
    seconds.slice(1).map((each) => times(each / seconds[0])),
  ]);
}
