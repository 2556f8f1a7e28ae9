// A disc as files: all of it in HDF5, its profiles as a table, and its picture.
import { discTable, type Disc } from '../analysis/disc/disc.js';
import { parseOptions } from '../core/options/table.js';
import { discFigure } from '../figures/disc-figure.js';
import { faultOfDisc } from '../formats/disc.js';
import { writeTogether } from '../formats/files/files.js';
import { checkResult } from '../formats/record.js';
import { pathsOf } from '../particles/paths.js';
import { figureFiles } from './figures.js';
import { WRITE_DISC, type WriteDiscOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';
import { tableFiles } from './tables.js';

/** Writes all of the disc (HDF5), its profiles (CSV, FITS) or its picture (PNG, SVG, PDF). */
export async function writeDisc(
  paths: string | readonly string[],
  disc: Disc,
  given: WriteDiscOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_DISC, given);
  const list = checkOutputs('disc', paths, { options, inputs: pathsOf(disc?.provenance?.origin) });
  checkResult('disc', disc, faultOfDisc, 'analyseDisc or readDisc');
  const tables = list.filter((path) => !isFigure(path) && !writerFor('disc', path).load);
  const files = [
    ...(list.some(isFigure) ? figureFiles(list, discFigure(disc, options), options) : []),
    ...(tables.length > 0 ? tableFiles(tables, discTable(disc), options) : []),
    ...storedFiles('disc', list, disc, options),
  ];
  await writeTogether(files, options.signal);
}
