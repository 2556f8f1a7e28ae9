// Whether a run was periodic.
import { vectorOf, type Box } from '../../geometry/vector.js';
import { asNumbers } from '../../particles/read.js';
import type { Header } from '../format.js';
import { scanRows } from '../rows.js';
import type { Dump } from './dump.js';

const AXES = ['x', 'y', 'z'];

/** Since version 1.4, a binary dump has limits only if the build is periodic. Other dumps always have them. */
function limitsMeanPeriodic({ format, header }: Dump): boolean {
  const major = header.number('majorv') ?? 0;
  const minor = header.number('minorv') ?? 0;
  return format === 'phantom' && (major > 1 || (major === 1 && minor >= 4));
}

/** Whether all live particles lie in the box, and whether kernels cross each of its six faces. */
function compareWithBox({ particles }: Dump, { min, size }: Box): { inside: boolean; fills: boolean } {
  const crossed = new Uint8Array(6);
  let inside = true;
  for (const block of particles.blocks) {
    scanRows(block, (reader, start, count) => {
      if (!inside) return;
      const smoothing = asNumbers(reader.read('h', start, count));
      AXES.forEach((name, axis) => {
        const coordinates = asNumbers(reader.read(name, start, count));
        for (let i = 0; i < count; i++) {
          if (!(smoothing[i] > 0)) continue;
          const above = coordinates[i] - min[axis];
          const below = size[axis] - above;
          if (Math.min(above, below) < -1e-6 * size[axis]) inside = false;
          if (above < 2 * smoothing[i]) crossed[2 * axis] = 1;
          if (below < 2 * smoothing[i]) crossed[2 * axis + 1] = 1;
        }
      });
    });
  }
  return { inside, fills: crossed.every(Boolean) };
}

export function phantomBox(dump: Dump): Pick<Header, 'box' | 'periodic' | 'assumptions'> {
  const limit = (end: string, axis: number): number => dump.header.number(AXES[axis] + end) ?? NaN;
  const min = vectorOf((axis) => limit('min', axis));
  const box = { min, size: vectorOf((axis) => limit('max', axis) - min[axis]) };
  const open = { box: undefined, periodic: false, assumptions: [] };
  if (!box.size.every((side) => side > 0 && side < Infinity)) return open;
  if (limitsMeanPeriodic(dump)) return { box, periodic: true, assumptions: [] };

  const { inside, fills } = compareWithBox(dump, box);
  // A periodic run wraps its particles into the box.
  if (!inside) return open;
  const neverSet = min.every((low, axis) => low === -0.5 && box.size[axis] === 1);
  const periodic = fills || !neverSet;
  const verdict = periodic
    ? `Took it as periodic, since the particles ${fills ? 'fill' : 'all lie in'} its box; --no-periodic`
    : "Took it as open, since the particles do not fill Phantom's default box; --periodic";
  const message = `The dump does not say whether the run was periodic. ${verdict} changes that.`;
  return { box, periodic, assumptions: [{ topic: 'periodicity', message }] };
}
