// The contents of a snapshot's files, with the user's overrides: read once, and again by each thread that needs them.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { declarePortable, partial } from '../../threads/portable.js';
import { toShared } from '../../threads/shared.js';
import { UsageError } from '../core/errors.js';
import type { Source } from '../particles/source.js';
import type { Contents } from './format.js';
import type { ParsedOpenOptions } from './options.js';
import { declareKinds } from './overrides/declared-kinds.js';
import { applyOverrides } from './overrides/overrides.js';
import { checkPlausible } from './overrides/plausible.js';
import { formatOf, probeFile } from './probe.js';
import { simulationOf } from './simulation.js';
import { Snapshot } from './snapshot.js';
import { compensateSubsampling } from './subsample.js';
import { textFormat } from './text/format.js';
import { watchFiles } from './unchanged.js';

/** A thread keeps this many snapshots open. */
const MOST_REOPENED = 4;

const reopened = new Map<string, Snapshot>();

/** The arguments of `readContents`, and the folder from which their paths count. */
type Request = [folder: string, ...Parameters<typeof readContents>];

function readAgain([folder, ...args]: Request): Promise<Contents> {
  if (folder !== resolve()) throw new Error('The working folder has changed since the snapshot was opened.');
  return readContents(...args);
}

/** `opening` tells one opening from another, since a file may be written anew. */
async function reopen(opening: string, request: Uint8Array, type: string): Promise<Source> {
  const snapshot = reopened.get(opening) ?? new Snapshot(await readAgain(deserialize(Buffer.from(request))));
  reopened.set(opening, snapshot);
  if (reopened.size > MOST_REOPENED) reopened.delete([...reopened.keys()][0]);
  return snapshot.type(type);
}

/** `findings` are those of an earlier reading; see `ReadOptions`. */
export async function readContents(
  file: string,
  options: ParsedOpenOptions,
  findings = new Map<string, unknown>(),
): Promise<Contents> {
  const checkFile = watchFiles([file]);
  const probe = probeFile(file);
  const format = formatOf(probe);
  const stated = await format.read(probe, { ...options, findings }).finally(checkFile);
  if (options.blocks !== undefined && !/^gadget-[12]$/.test(stated.format)) {
    throw new UsageError(`--blocks is for GADGET binary files, and ${file} is ${stated.format}. Leave it out.`);
  }
  const overridden = applyOverrides(declareKinds(stated, options.kind), options);
  checkPlausible(simulationOf(overridden), overridden.files[0]);
  const contents = compensateSubsampling(overridden, options.sampleFraction);
  if (format === textFormat) return contents;
  const request = toShared(new Uint8Array(serialize([resolve(), file, options, findings] satisfies Request)));
  return { ...contents, reopen: partial(reopen, randomUUID(), request) };
}

declarePortable('lib/snapshots/contents', { reopen });
