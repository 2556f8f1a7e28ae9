// Rockstar's halos_N.K.ascii and out_N.list. The first line names the columns, and comments state the run.
import { InputError } from '../../core/errors.js';
import type { Probe } from '../../snapshots/format.js';
import type { CatalogueFormat } from '../format.js';
import { definitionOf, joinChunks, UNITS, type Chunk } from './rockstar.js';
import { checkLastLine, firstLines, splitAtSpaces, textParts } from './text-parts.js';
import { columnBy } from './units.js';

const HEADING = /^#id (num_p|DescID) m/i;

function standardName(name: string): string | undefined {
  const lower = name.toLowerCase();
  if (/^v?[xyz]$/.test(lower)) return lower;
  if (lower === 'id') return 'number';
  if (lower === 'halfmass_radius') return 'Rhalf';
  if (lower.startsWith('mbound_')) return 'Mbound';
  const definition = /^[mr]/.test(lower) && definitionOf(lower.slice(1));
  return definition ? lower[0].toUpperCase() + definition : undefined;
}

function chunkOf(probe: Probe): Chunk {
  const [heading = '', ...lines] = firstLines(probe);
  if (!HEADING.test(heading)) throw new InputError(`${probe.path} lacks Rockstar's heading. Copy the file again.`);
  checkLastLine(probe);
  const comments = lines.filter((line) => line.startsWith('#')).join('\n');
  const number = (pattern: RegExp): number | undefined => Number(pattern.exec(comments)?.[1]) || undefined;
  const names = splitAtSpaces(heading.slice(1));
  // The main definition of the mass comes first, and may be repeated among the further ones.
  const standard = names.toReversed().flatMap((name) => (standardName(name) ? [[standardName(name), name]] : []));
  return {
    scaleFactor: number(/^#a = (\S+)/m),
    hubble: number(/^#Om = .*\bh = (\S+)/m),
    box: number(/^#Box size: (\S+) Mpc/m),
    bounds: /^#Bounds: (.*)/m
      .exec(comments)?.[1]
      .match(/-?[\d.]+/g)
      ?.map(Number),
    columns: [...new Set(names)].map((name) => columnBy(UNITS, name)),
    standard: Object.fromEntries(standard),
    parts: textParts(probe, { names, cellsOf: splitAtSpaces }),
  };
}

export const rockstarText: CatalogueFormat = {
  title: 'Rockstar as text',
  fileName: /^(halos_\d+\.\d+\.ascii|out_\d+\.list)$/,
  read: ({ path, head }) =>
    HEADING.test(head.toString('latin1')) ? { ...joinChunks(path, chunkOf), format: 'rockstar-text' } : undefined,
};
