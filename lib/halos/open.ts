// From what a user types to a catalogue.
import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, keepInputError, UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { didYouMean } from '../core/suggest.js';
import { warn } from '../core/warnings.js';
import { openSnapshot } from '../snapshots/open.js';
import { describeFile, probeFile } from '../snapshots/probe.js';
import { HaloCatalogue } from './catalogue.js';
import type { CatalogueFormat } from './format.js';
import { OPEN_HALOS, type OpenHalosOptions } from './options.js';
import { ahf } from './readers/ahf.js';
import { rockstarBinary } from './readers/rockstar-binary.js';
import { rockstarText } from './readers/rockstar-text.js';
import { namesIn } from './readers/siblings.js';
import { soap } from './readers/soap.js';
import { subfindBinary } from './readers/subfind-binary.js';
import { subfindHdf5 } from './readers/subfind-hdf5.js';
import { userFits } from './readers/user-fits.js';
import { userText } from './readers/user-text.js';

/** In the order in which they are tried. In a folder, an earlier one is preferred. */
const FORMATS: readonly CatalogueFormat[] = [
  subfindHdf5,
  subfindBinary,
  soap,
  ahf,
  rockstarBinary,
  rockstarText,
  userFits,
  userText,
];

/** In "sub_010.3", "halos_10.3.bin" and "run.0003.z0.000.AHF_halos". */
const PART_NUMBER = /\.\d+(?=(\.[a-z]\w*)?$)|\.\d{4}(?=\.z\d)/;

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined;
  } catch {
    return undefined;
  }
}

/** The first file of each catalogue among these names, in the first format that has any. */
function cataloguesAmong(names: readonly string[]): string[] {
  for (const { fileName } of FORMATS) {
    const files = names.filter((name) => fileName?.test(name));
    const sets = new Map(files.toReversed().map((name) => [name.replace(PART_NUMBER, ''), name]));
    if (sets.size > 0) return [...sets.values()].reverse();
  }
  return [];
}

/** One file of the catalogue that a file, a base name or a folder stands for. */
function locate(path: string): string {
  if (kindOf(path) === 'file') return path;
  const isFolder = kindOf(path) === 'folder';
  const folder = isFolder ? path : dirname(path);
  const names = namesIn(folder);
  const found = cataloguesAmong(names.filter((name) => isFolder || name.startsWith(`${basename(path)}.`)));
  if (found.length === 1) return join(folder, found[0]);
  if (found.length > 1) {
    const some = found.slice(0, 8).join(', ') + (found.length > 8 ? ', …' : '');
    throw new InputError(`${path} stands for ${found.length} halo catalogues: ${some}. Name one of them.`);
  }
  if (isFolder) throw new InputError(`The folder ${path} holds no halo catalogue under a usual name. Name the file.`);
  const hint = didYouMean(basename(path), names) || ' Check the path.';
  throw new InputError(`Cannot open the halo catalogue ${path}: no such file.${hint}`);
}

/** The catalogue as it is, unless the snapshot of that name is there and fits it. */
async function inOwnSnapshot(catalogue: HaloCatalogue, path: string): Promise<HaloCatalogue> {
  try {
    const snapshot = await openSnapshot(path, { onWarning: () => undefined });
    const isKnown = snapshot.simulation.cosmology?.hubble && snapshot.types.length > 0;
    return isKnown ? catalogue.checkAgainst(snapshot.type(snapshot.types[0])) : catalogue;
  } catch (error) {
    keepInputError(error);
    return catalogue;
  }
}

/** Opens a catalogue of haloes, given a file of it, its folder, or the name that its files share. */
export async function openHalos(path: string, options: OpenHalosOptions = {}): Promise<HaloCatalogue> {
  if (typeof path !== 'string' || !path) throw new UsageError('Expected the path of a halo catalogue.');
  const { scaleFactor, hubble } = parseOptions(OPEN_HALOS, options);
  const probe = probeFile(locate(path));
  if (probe.bytes === 0) throw new InputError(`${probe.path} is empty (0 bytes). Copy the file again.`);
  for (const format of FORMATS) {
    const contents = await format.read(probe);
    if (!contents) continue;
    if (contents.warning) warn(options, contents.warning);
    const given = { ...(scaleFactor && { scaleFactor, time: undefined }), ...(hubble && { hubble }) };
    const catalogue = new HaloCatalogue({ ...contents, run: { ...contents.run, ...given } });
    return contents.snapshot && !hubble ? inOwnSnapshot(catalogue, contents.snapshot) : catalogue;
  }
  const kind = describeFile(probe.path);
  throw new InputError(
    `${probe.path} is not a halo catalogue that sphmap reads${kind ? `; it is ${kind}` : ''}. ` +
      `The formats are: ${FORMATS.map(({ title }) => title).join('; ')}.`,
  );
}

/** From the folder of a snapshot's files. */
const SOAP_FOLDERS = ['SOAP', 'SOAP-HBT', '../../SOAP', '../../SOAP-HBT'];

/** The path of the catalogue that lies beside a snapshot as its finder put it, if there is exactly one. */
export function findHalos(snapshotFiles: readonly string[]): string | undefined {
  if (snapshotFiles.length === 0) return undefined;
  const stem = basename(snapshotFiles[0]).replace(/(\.0)?(\.(hdf5|h5))?$/, '');
  const digits = /\d+$/.exec(stem)?.[0];
  const own = dirname(snapshotFiles[0]);
  const run = /^snapdir_\d+$/.test(basename(resolve(own))) ? join(own, '..') : own;
  // Rockstar counts outputs without leading zeros.
  const numbered = new RegExp(
    `^((fof_subhalo|fof)_tab|groups|sub|halo_properties|halos|out)_0*${Number(digits)}(\\.|$)`,
  );
  const isOwn = (name: string): boolean =>
    numbered.test(name) || (name.startsWith(`${stem}.`) && name.endsWith('.AHF_halos'));
  for (const folder of [join(run, `groups_${digits}`), own, run, ...SOAP_FOLDERS.map((name) => join(run, name))]) {
    const found = cataloguesAmong(namesIn(folder).filter(isOwn));
    if (found.length === 1) return join(folder, found[0]);
  }
  return undefined;
}
