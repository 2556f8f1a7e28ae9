// The catalogue and the halo that a job's options name.
import { basename, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { handleWarnings, warn, type Warning, type WarningOptions } from '../core/warnings.js';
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

interface Opened {
  readonly catalogue: HaloCatalogue;
  readonly state: string;
  readonly warnings: readonly Warning[];
}

/** Each halo of a batch asks for the catalogue, and so does its recipe. */
let last: { path: string; opened: Promise<Opened> } | undefined;

function stateOfFiles({ files }: HaloCatalogue): string {
  return files.map(stateOf).join();
}

async function openOnce(path: string): Promise<Opened> {
  if (last?.path === resolve(path)) {
    const known = await last.opened.catch(() => undefined);
    if (known && known.state === stateOfFiles(known.catalogue)) return known;
  }
  const opened = import('./open.js').then(async ({ openHalos }) => {
    const warnings: Warning[] = [];
    const catalogue = await openHalos(path, { onWarning: handleWarnings((warning) => warnings.push(warning)) });
    return { catalogue, state: stateOfFiles(catalogue), warnings };
  });
  last = { path: resolve(path), opened };
  return opened;
}

/**
 * The one that is given, or else the one beside the snapshot. It is read again only if its files have changed. Its warnings
 * go to `job`, if there is one.
 */
export async function catalogueFor(
  given: string | HaloCatalogue | undefined,
  snapshotFiles: readonly string[],
  job?: WarningOptions,
): Promise<HaloCatalogue> {
  if (typeof given === 'object') return given;
  const hasFiles = snapshotFiles.length > 0;
  const path = given ?? (await import('./open.js')).findHalos(snapshotFiles);
  if (path !== undefined) {
    const { catalogue, warnings } = await openOnce(path);
    if (job) for (const warning of warnings) warn(job, warning);
    return catalogue;
  }
  const lack = hasFiles
    ? `No halo catalogue was found beside ${basename(snapshotFiles[0])}`
    : 'There is no halo catalogue';
  throw new InputError(`${lack}. Name one with --halos.`);
}
