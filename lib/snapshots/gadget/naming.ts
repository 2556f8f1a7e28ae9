// From the records of a set of files to named blocks: by label, by --blocks, or by format 1's usual order.
import { InputError, UsageError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { BLOCKS, countHeld, HOLDERS, UNKNOWN_BLOCK } from './blocks.js';
import { orderGasBlocks } from './gas-order.js';
import type { FileHeader } from './header.js';
import { layoutsOf, blockBytes, readInfo, resolveBlock, sampleRows, type GadgetBlock, type Records } from './layout.js';
import type { FileRecord, RecordPredictor, GadgetFile } from './records.js';

export interface NamedBlocks {
  readonly blocks: ReadonlyMap<string, GadgetBlock>;
  /** By block, where its name had to be guessed. */
  readonly guesses: ReadonlyMap<string, Assumption>;
}

/** The names given to --blocks, with known ones in their proper case. */
export function parseBlockNames(blocks: readonly string[] | undefined): string[] | undefined {
  if (blocks === undefined) return undefined;
  const words = String(blocks).split(/[\s,]+/);
  const names = words
    .filter((word) => word && word.toUpperCase() !== 'HEAD')
    .map((word) => [...BLOCKS.keys()].find((name) => name.toUpperCase() === word.toUpperCase()) ?? word);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new UsageError(`--blocks names ${repeated} twice. Give each block a name of its own.`);
  if (!names.includes('POS') && !names.includes('IPOS')) {
    throw new UsageError(`--blocks must name POS, as in POS,VEL,ID,MASS,U,RHO,HSML; got "${String(blocks)}".`);
  }
  return names;
}

/** GADGET leaves a block out of a file that has no particles for it. */
function isWritten(name: string, header: FileHeader): boolean {
  return countHeld(BLOCKS.get(name)?.holders[0] ?? HOLDERS.all, header) > 0;
}

const numbered = (index: number): string => `BLOCK${index + 1}`;

const FIRST_BLOCKS = ['POS', 'VEL', 'ID', 'MASS', 'U'];

/** Names records for the messages of a scan, before their values can be looked at. */
export function recordPredictor(given: readonly string[] | undefined): RecordPredictor {
  return (header, label, index) => {
    const usual = [...FIRST_BLOCKS, 'RHO', ...(header.cooling ? ['NE', 'NH'] : []), 'HSML'];
    const name = label ?? (given ?? usual).filter((name) => isWritten(name, header))[index] ?? `number ${index + 1}`;
    const layouts = [4, 8].flatMap((width) => layoutsOf(BLOCKS.get(name) ?? UNKNOWN_BLOCK, width));
    return { name, lengths: layouts.map((layout) => blockBytes(layout, header)) };
  };
}

/** The file that shows most of the blocks. */
function fullestFile(files: readonly GadgetFile[]): GadgetFile {
  const score = ({ header, records }: GadgetFile): number => (header.counts[0] > 0 ? 1e6 : 0) + records.length;
  return files.reduce((best, file) => (score(file) > score(best) ? file : best));
}

/** The width of the snapshot's floats. Positions alone may be wider, and velocities alone narrower. */
function floatWidth({ header, records }: GadgetFile, names: readonly (string | undefined)[]): number {
  const widths = ['VEL', 'POS'].map((name) => records[names.indexOf(name)]?.bytes / 3 / countHeld(HOLDERS.all, header));
  return widths.find((width) => width === 4 || width === 8) ?? 4;
}

function resolveIn(
  file: GadgetFile,
  name: string,
  record: FileRecord | undefined,
  width: number,
): GadgetBlock | undefined {
  return resolveBlock(name, new Map([[file, record]]), width);
}

/** Some writers of initial conditions put masses that the table already gives in the place of U. */
function repeatsMassTable(file: GadgetFile, width: number): boolean {
  const { header, records } = file;
  if (header.counts[0] === 0 || records[3]?.bytes !== countHeld(HOLDERS.all, header) * width) return false;
  const values = sampleRows(file, resolveIn(file, 'MASS', records[3], width) as GadgetBlock, 0);
  return values.every((value) => Math.abs(value / header.masses[0] - 1) < 1e-6);
}

/** The names of a format-1 file's records; undefined for those that cannot be told. */
function usualNames(file: GadgetFile, guesses: Map<string, Assumption>): (string | undefined)[] {
  const { header, records } = file;
  const names = FIRST_BLOCKS.filter((name) => isWritten(name, header));
  const width = floatWidth(file, names);
  const gasBytes = header.counts[0] * width;
  // With gas alone, a last block that equals the mass is as likely to be an energy that does.
  const ambiguous = records.length === 4 && records[3].bytes === gasBytes;
  if (!names.includes('MASS') && !ambiguous && repeatsMassTable(file, width)) names.splice(3, 0, 'MASS');
  if (names.at(-1) !== 'U') return names;
  // Initial conditions without energies are common, and the code then takes a temperature from its parameters.
  if (records.length < names.length) return names.slice(0, -1);

  const blocks = names.map((name, i) => resolveIn(file, name, records[i], width) as GadgetBlock);
  const scalars = records.slice(names.length).filter(({ bytes }) => bytes === gasBytes);
  const samples = scalars.map((record) => sampleRows(file, resolveIn(file, 'U', record, width) as GadgetBlock, 0));
  const masses = header.masses[0] > 0 ? samples[0]?.map(() => header.masses[0]) : sampleRows(file, blocks[3], 0);
  const order = orderGasBlocks(samples, masses, header);
  for (const [name, reason] of order.guesses) {
    const place = records.indexOf(scalars[order.names.indexOf(name)]) + 1;
    const message = `Format 1 has no labels, and block ${place} is taken to be ${name} ${reason}; --blocks changes that.`;
    guesses.set(name, { topic: `block ${name}`, message });
  }
  return records.map((record, i) => names[i] ?? order.names[scalars.indexOf(record)]);
}

/** The given names that a file has records for. */
function givenNames(file: GadgetFile, given: readonly string[]): string[] {
  const records = file.records.filter(({ label }) => label !== 'INFO');
  const names = records.length >= given.length ? [...given] : given.filter((name) => isWritten(name, file.header));
  if (names.length <= records.length) return names;
  throw new InputError(
    `--blocks names ${names.length} blocks, but ${file.name} has ${records.length} after its header ` +
      `(of ${records.map(({ bytes }) => bytes).join(', ')} bytes).`,
  );
}

/** Gives every file's records the names that those of `model` have, allowing for the blocks that it leaves out. */
function matchByOrder(
  files: readonly GadgetFile[],
  model: GadgetFile,
  names: readonly string[],
  order: readonly string[],
): Map<string, Records> {
  const width = floatWidth(model, names);
  const left = new Map(files.map((file) => [file, file.records.filter(({ label }) => label !== 'INFO')]));
  const matched = new Map<string, Records>();
  for (const name of order) {
    const shown = names.includes(name) ? resolveIn(model, name, left.get(model)?.[0], width) : undefined;
    const holders = shown?.holders ?? BLOCKS.get(name)?.holders[0] ?? HOLDERS.all;
    const take = (file: GadgetFile): FileRecord | undefined =>
      countHeld(holders, file.header) > 0 ? left.get(file)?.shift() : undefined;
    matched.set(name, new Map(files.map((file) => [file, take(file)])));
  }
  return matched;
}

function matchByLabel(files: readonly GadgetFile[]): Map<string, Records> {
  const labels = new Set(files.flatMap(({ records }) => records.map(({ label }) => label ?? '')));
  const recordsOf = (name: string): Records =>
    new Map(files.map((file) => [file, file.records.find(({ label }) => label === name)]));
  return new Map([...labels].filter((label) => label && label !== 'INFO').map((label) => [label, recordsOf(label)]));
}

export function nameBlocks(files: readonly GadgetFile[], given: readonly string[] | undefined): NamedBlocks {
  const model = fullestFile(files);
  const guesses = new Map<string, Assumption>();
  let names = model.records.map(({ label }) => label);
  let matched: Map<string, Records>;
  if (model.labelled && !given) {
    matched = matchByLabel(files);
  } else {
    const known = given ? givenNames(model, given) : usualNames(model, guesses);
    const count = Math.max(known.length, names.filter((label) => label !== 'INFO').length);
    const own = Array.from({ length: count }, (_, i) => known[i] ?? names[i] ?? numbered(i));
    // The model itself may have no use for a block, such as MASS, that another file has.
    const leading = given ?? FIRST_BLOCKS.slice(0, 4);
    matched = matchByOrder(files, model, own, [...new Set([...leading, ...own])]);
    names = own;
  }
  const width = floatWidth(model, names);
  const info = readInfo(model);
  const required = [matched.has('IPOS') ? 'IPOS' : 'POS', 'MASS'];
  const blocks = new Map<string, GadgetBlock>();
  for (const name of new Set([...matched.keys(), ...required])) {
    const records = matched.get(name) ?? new Map(files.map((file) => [file, undefined]));
    const block = resolveBlock(name, records, width, info.get(name));
    const [odd] = [...records].find(([, record]) => record?.mislabelled) ?? [];
    if (odd) {
      const message = `The label of block ${name} in ${odd.name} announces another length than the block has. If its writer is not known for that, copy the file again.`;
      guesses.set(name, { topic: `block ${name}`, message });
    }
    if (block && [...records.values()].some(Boolean)) blocks.set(name, block);
  }
  return { blocks, guesses };
}
