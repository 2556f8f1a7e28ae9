// The catalogue and the halo that a job's options name.
import { basename, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { stateOf } from '../snapshots/unchanged.js';
import type { HaloCatalogue } from './catalogue.js';
import type { Halo } from './halo.js';

/** Undefined unless the centre is "halo:N" or "subhalo:N". */
export function haloNamedBy(center: unknown): Pick<Halo, 'kind' | 'number'> | undefined {
  const found = typeof center === 'string' && /^(halo|subhalo):\s*(\d+)$/.exec(center.trim().toLowerCase());
  return found ? { kind: found[1] as Halo['kind'], number: Number(found[2]) } : undefined;
}

/** As --center names it. A halo that is from no catalogue has no name. */
export function describeHalo({ kind, number }: Partial<Halo> = {}): string {
  return kind ? `${kind}:${number}` : 'the centre';
}

/** Each halo of a batch asks for the catalogue, and so does its recipe. */
let last: { path: string; opened: Promise<{ catalogue: HaloCatalogue; state: string }> } | undefined;

function stateOfFiles({ files }: HaloCatalogue): string {
  return files.map(stateOf).join();
}

async function openOnce(path: string): Promise<HaloCatalogue> {
  if (last?.path === resolve(path)) {
    const known = await last.opened.catch(() => undefined);
    if (known && known.state === stateOfFiles(known.catalogue)) return known.catalogue;
  }
  const opened = import('./open.js').then(async ({ openHalos }) => {
    const catalogue = await openHalos(path);
    return { catalogue, state: stateOfFiles(catalogue) };
  });
  last = { path: resolve(path), opened };
  return (await opened).catalogue;
}

/** The one that is given, or else the one beside the snapshot. It is read again only if its files have changed. */
export async function catalogueFor(
  given: string | HaloCatalogue | undefined,
  snapshotFiles: readonly string[],
): Promise<HaloCatalogue> {
  if (typeof given === 'object') return given;
  const hasFiles = snapshotFiles.length > 0;
  const path = given ?? (await import('./open.js')).findHalos(snapshotFiles);
  if (path !== undefined) return openOnce(path);
  const lack = hasFiles
    ? `No halo catalogue was found beside ${basename(snapshotFiles[0])}`
    : 'There is no halo catalogue';
  throw new InputError(`${lack}. Name one with --halos.`);
}
