import { analyseDisc } from '../lib/index.js';
import {
  bestSeconds,
  figure,
  hasModule,
  particlesOf,
  printTable,
  python,
  SIDE,
  times,
  VIEW,
  workload,
} from './measure.js';

const WORKLOAD = 'disc 1e6';
const TILT = (50 * Math.PI) / 180;

/** Σ, its gradients and the mid-plane's height, with five fields, and all profiles; beside one projection by Sarracen. */
export async function disc(): Promise<void> {
  const particles = await particlesOf(WORKLOAD, ['mass', 'support', 'density', 'velocity']);
  const options = {
    ...{ center: VIEW.center, centralMass: 1e4, radius: [100, 1500], bins: [331, 351], threads: 2 },
    ...{ quantity: 'eccentricity', midplane: ['density', 'v_R', 'v_pole', 'keplerian_deviation'] },
  };
  const views = { 'Face-on': [0, -Math.sin(TILT), Math.cos(TILT)], 'Along z, tilted by 50°': [0, 0, 1] };
  const jobs = Object.values(views).map((normal) => () => analyseDisc(particles, { ...options, normal }));
  const seconds = await bestSeconds(3, ...jobs);
  const peer = (): number => python<{ seconds: number }>('peers.py', 'sarracen', workload(WORKLOAD), SIDE, 512).seconds;
  const theirs = hasModule('sarracen') ? peer() : undefined;
  printTable(`${WORKLOAD}: a disc of 331 × 351 points with five fields, in seconds`, [
    ['', 'sphmap', 'Sarracen, one 512² projection', 'time against that'],
    ...Object.keys(views).map((view, i) => {
      return [
        view,
        figure(seconds[i], 3),
        ...(theirs ? [figure(theirs, 3), times(seconds[i] / theirs)] : ['not installed', '']),
      ];
    }),
  ]);
}
