// A galaxy cut from a periodic box keeps the box's header, but has no neighbours across the box's faces.
import { asNumbers } from '../../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../../particles/source.js';
import type { Vector } from '../../geometry/vector.js';
import { remembered, type Header, type ReadOptions } from '../format.js';
import type { Evidence } from './evidence.js';
import { isCutOut, rowsOf } from './inventory.js';
import { replaceAssumption } from './run.js';

/** A file that does not call itself a cut-out is examined only if its particle count is in this range. */
const FEWEST = 64;
const MOST = 2 ** 20;

/** The least and greatest coordinates; undefined as soon as they are further apart than `widest`. */
function extentOf({ groups }: Evidence, widest: Vector): { min: number[]; max: number[] } | undefined {
  const [min, max] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (const { group, coordinates, shares } of groups) {
    for (const { file, rows } of shares) {
      const dataset = file.dataset(`${group}/${coordinates}`);
      for (let first = 0; first < rows; first += DEFAULT_CHUNK_SIZE) {
        const xyz = asNumbers(dataset.read(first, Math.min(DEFAULT_CHUNK_SIZE, rows - first)));
        for (let i = 0; i < xyz.length; i++) {
          const axis = i % 3;
          min[axis] = Math.min(min[axis], xyz[i]);
          max[axis] = Math.max(max[axis], xyz[i]);
          if (!(max[axis] - min[axis] < widest[axis])) return undefined;
        }
      }
    }
  }
  return { min, max };
}

/** The header, made non-periodic for a cut-out that is in one piece. One that the box's faces split stays periodic. */
export function adjustForCutOut(header: Header, evidence: Evidence, options: ReadOptions): Header {
  const { box, periodic, cosmological } = header;
  if (!box || !periodic) return header;
  const declared = isCutOut(evidence.file);
  const shares = evidence.groups.flatMap((group) => group.shares);
  const alone = shares.every(({ path }) => path === evidence.file.path);
  const suspect = cosmological && rowsOf(shares) >= FEWEST && rowsOf(shares) <= MOST && !evidence.file.kind('Cells');
  if (!alone || !(declared || suspect)) return header;

  const [x, y, z] = box.size.map((side) => side / (declared ? 2 : 10));
  const extent = remembered(options, 'extent', () => extentOf(evidence, [x, y, z]));
  if (!extent) return header;
  const { min, max } = extent;
  const recentred = min.every((low, axis) => low < 0 && max[axis] > 0);
  const farFromFaces = min.every((low, axis) => Math.min(low, box.size[axis] - max[axis]) > max[axis] - low);
  if (!declared && !recentred && !farFromFaces) return header;
  const message =
    `The particles fill a small part of their box of side ${box.size[0]}, so they are taken to be a ` +
    'cut-out that is not periodic; --periodic changes that.';
  return replaceAssumption({ ...header, periodic: false }, 'periodicity', message);
}
