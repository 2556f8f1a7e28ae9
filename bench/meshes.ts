import { cube, isosurface, regions, tessellate, type Mesh } from '../lib/index.js';
import { asNumbers } from '../lib/particles/read.js';
import { bestSeconds, figure, particlesOf, printTable, SIDE, VIEW } from './measure.js';

const WORKLOAD = 'web 1e7';

/** An isosurface of a finished cube, and selections by meshes, each with the building of its index. */
export async function meshes(): Promise<void> {
  const particles = await particlesOf(WORKLOAD);
  const positions = asNumbers(particles.column('position'));
  const density = await cube(particles, { ...VIEW, pixels: 256 });
  const ball = tessellate(regions.sphere(VIEW.center, SIDE / 2), { resolution: 318 });
  const web = await isosurface(density);
  const selection = (mesh: Mesh) => async () => mesh.region().mask(positions);
  const seconds = await bestSeconds(2, () => isosurface(density), selection(ball), selection(web));
  const jobs = ['Isosurface of a 256³ cube', 'Particles in a tessellated sphere', 'Particles in that isosurface'];
  printTable(`${WORKLOAD}, one thread: meshes`, [
    ['Job', 'Faces', 'Seconds'],
    ...[web, ball, web].map((mesh, i) => [jobs[i], String(mesh.faceCount), figure(seconds[i])]),
  ]);
}
