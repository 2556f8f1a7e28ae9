// A disc as files: all of it in HDF5, its profiles as a table, and its picture.
import { discTable, type Disc } from '../analysis/disc/disc.js';
import { InputError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { discFigure } from '../figures/disc-figure.js';
import { faultOfDisc } from '../formats/disc.js';
import { listOfPaths, writeTogether } from '../formats/files/files.js';
import { namesakesOf } from '../particles/paths.js';
import { figureFiles } from './figures.js';
import { WRITE_DISC, type WriteDiscOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';
import { tableFile } from './tables.js';

/** Writes all of the disc (HDF5), its profiles (CSV, FITS) or its picture (PNG, SVG, PDF). */
export async function writeDisc(
  paths: string | readonly string[],
  disc: Disc,
  given: WriteDiscOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_DISC, given);
  const list = listOfPaths(paths, 'disc.h5');
  checkOutputs('disc', list, { options, inputs: namesakesOf(list, [disc]) });
  const fault = disc instanceof Promise ? 'it is a promise, which must be awaited first' : faultOfDisc(disc);
  if (fault) throw new InputError(`Cannot write this as a disc: ${fault}. Pass what analyseDisc or readDisc returns.`);
  const figures = list.filter(isFigure);
  const tables = list.filter((path) => !isFigure(path) && !writerFor('disc', path).load);
  const files = [
    ...(figures.length > 0 ? figureFiles(figures, discFigure(disc, options), options) : []),
    ...tables.map((path) => tableFile(path, discTable(disc), options)),
    ...storedFiles('disc', list, disc, options),
  ];
  await writeTogether(files, options.signal);
}
