// What a job makes of its snapshots: which particles it takes, and how it names an output for each.
import { basename, extname } from 'node:path';
import type { Assumption, Source } from '../particles/source.js';
import type { Snapshot } from '../snapshots/snapshot.js';

/** The particles of `type`, and a note if a default other than gas had to be chosen. */
export function chooseType(snapshot: Snapshot, type: string | undefined): { source: Source; notes: Assumption[] } {
  if (type !== undefined || snapshot.types.includes('gas') || snapshot.types.length === 0) {
    return { source: snapshot.type(type ?? 'gas'), notes: [] };
  }
  const [largest] = snapshot.types.toSorted((a, b) => snapshot.type(b).count - snapshot.type(a).count);
  const message = `There is no gas, so the type "${largest}" is taken. Choose another with --type.`;
  return { source: snapshot.type(largest), notes: [{ topic: 'type', message }] };
}

/** "maps/rho.fits" and "run/snap_010.0.hdf5" give "maps/rho_snap_010.fits". */
export function outputFor(output: string, { files }: Snapshot): string {
  const name = basename(files[0]).replace(/\.(hdf5|h5|hdf|csv|tsv|txt|dat|ascii|bin|std)$/i, '');
  const extension = extname(output);
  return `${output.slice(0, output.length - extension.length)}_${files.length > 1 ? name.replace(/\.\d+$/, '') : name}${extension}`;
}

/** Orders names as people do: snap_9 before snap_10. It does not depend on the locale. */
export function inNaturalOrder(paths: readonly string[]): string[] {
  const key = (path: string): string => path.replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  return paths.toSorted((a, b) => (key(a) < key(b) ? -1 : Number(key(a) > key(b))));
}
