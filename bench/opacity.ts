import { Particles, project, type GridMap } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { bytesOf } from './cubes-and-stokes.js';
import { bestSeconds, figure, particlesOf, printTable, SIDE, times, VIEW } from './measure.js';

const UNITS = { position: 'kpc', mass: '1e10 Msun', velocity: 'km/s', temperature: 'K' };

/** Most of the light then comes through an optical depth of 3 to 30. */
const OPACITY = '1000 cm^2/g';

/** The workload with a temperature that falls as 1/√r, as around a star. */
async function heated(name: string): Promise<Particles> {
  const columns = ['position', 'mass', 'support', 'density'];
  const { position, ...others } = await readColumns(await particlesOf(name, columns.slice(1)), columns);
  const temperature = Float64Array.from({ length: position.length / 3 }, (_, i) => {
    const offsets = [0, 1, 2].map((axis) => Number(position[3 * i + axis]) - SIDE / 2);
    return 20 * Math.sqrt(1000 / Math.hypot(...offsets, 30));
  });
  return Particles.from({ position, ...others, temperature }, { units: UNITS });
}

/** Maps with absorption, over a density map. The aims are 2× for the optical depth and 15× for an opaque map. */
export async function opacity(): Promise<void> {
  const cases = {
    optical_depth: { quantity: ['optical_depth'] },
    dust_continuum: { quantity: ['dust_continuum'], frequency: '230 GHz' },
    'temperature at τ = 1': { quantity: ['temperature'], surface: true },
  };
  const rows = [['', 'layers', 'one thread', 'two threads', 'seconds on two', 'same bytes']];
  for (const name of ['disc 1e6', 'cluster 1e6']) {
    const particles = await heated(name);
    for (const [title, options] of Object.entries(cases)) {
      console.error(`${name}, ${title}…`);
      const made: GridMap[][] = [];
      const jobs = [1, 2].flatMap((threads, i) => [
        () => project(particles, { ...VIEW, threads }),
        async () => (made[i] = await project(particles, { ...VIEW, ...options, opacity: OPACITY, threads })),
      ]);
      const [plainOnOne, one, plainOnTwo, two] = await bestSeconds(3, ...jobs);
      const [, layers = ''] = /through (\d+) layer/.exec(JSON.stringify(made[0][0].provenance.assumptions)) ?? [];
      const same = bytesOf(made[0]).equals(bytesOf(made[1])) ? 'yes' : 'NO';
      rows.push([`${name}, ${title}`, layers, times(one / plainOnOne), times(two / plainOnTwo), figure(two, 3), same]);
    }
  }
  printTable('1024²: time over that of a density map', rows);
}
