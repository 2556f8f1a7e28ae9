// npm run bench [-- SECTION...] prints the tables of docs/performance.md. Run it while nothing else does.
import { cpus } from 'node:os';
import { cores } from './cores.js';
import { cubesAndStokes } from './cubes-and-stokes.js';
import { deposit } from './deposit.js';
import { figures } from './figures.js';
import { disc } from './disc.js';
import { edges } from './edges.js';
import { halos } from './halos.js';
import { fields, jobs } from './jobs.js';
import { hasModule } from './measure.js';
import { memory } from './memory.js';
import { movie } from './movie.js';
import { meshes } from './meshes.js';
import { opacity } from './opacity.js';
import { particles } from './particles.js';
import { potential } from './potential.js';
import { startUp, wholeProcess } from './process.js';
import { profiles } from './profiles.js';
import { projection } from './projection.js';
import { pythonClient } from './python-client.js';
import { radio } from './radio.js';
import { region } from './region.js';
import { scaling } from './scaling.js';
import { scatter } from './scatter.js';
import { statistics } from './statistics.js';
import { thermal } from './thermal.js';
import { viewer } from './viewer.js';

const SECTIONS = new Map(
  Object.entries({
    deposit,
    projection,
    edges,
    statistics,
    process: wholeProcess,
    start: startUp,
    jobs,
    fields,
    memory,
    cores,
    region,
    halos,
    python: pythonClient,
    viewer,
    scaling,
    movie,
    thermal,
    radio,
    particles,
    profiles,
    potential,
    meshes,
    disc,
    stokes: cubesAndStokes,
    opacity,
    figures,
    scatter,
  }),
);

function refuse(message: string): never {
  console.error(message);
  process.exit(1);
}

const names = process.argv.length > 2 ? process.argv.slice(2) : [...SECTIONS.keys()];
const sections = names.map(
  (name) => SECTIONS.get(name) ?? refuse(`The sections are ${[...SECTIONS.keys()].join(', ')}.`),
);
if (!['h5py', 'numba', 'astropy'].every(hasModule)) refuse('The benchmarks need Python with h5py, numba and astropy.');

console.log(`${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}`);
for (const section of sections) await section();
