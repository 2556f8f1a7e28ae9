// AHF's table of haloes, and its lists of their particles. The table states neither a nor h; its name holds the redshift.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Source } from '../../particles/source.js';
import { withFile } from '../../snapshots/binary-file.js';
import type { Probe } from '../../snapshots/format.js';
import { probeFile } from '../../snapshots/probe.js';
import { blocksOf, encodingOf } from '../../snapshots/text/lines.js';
import type { CatalogueContents, CatalogueFormat, Members, StoredList } from '../format.js';
import { countOf, readStored } from '../rows.js';
import { partsBeside } from './siblings.js';
import { checkLastLine, firstLines, splitAtSpaces, textParts } from './text-parts.js';
import { columnBy, type UnitRules } from './units.js';

const HEADING = /^#\s*ID\(1\)\s+hostHalo\(2\)/;
/** With MPI, each task writes a file, and only the first has the heading. */
const PART = /^(.*)\.(\d{4})\.(z\d+\.\d+\.AHF_halos)$/;
const NAME = /^(.*?)(?:\.0000)?\.z(\d+\.\d+)\.AHF_halos$/;
/** The name has three decimals. */
const REDSHIFT_ERROR = 0.0006;

const UNITS: UnitRules = [
  [/^([XYZ]c|Rvir|Rhalo|Rmax|r2|(mbp|com)_offset)$/, 'ckpc/h'],
  [/^(Mvir|Mhalo|M_gas|M_star)$/, 'Msun/h'],
  [/^(V[XYZ]c|Vmax|v_esc|sigV)$/, 'km/s'],
  [
    /^(ID|hostHalo|numSubStruct|npart|n_gas|n_star|ovdens|nbins|fMhires|cNFW)$|^(lambdaE?|L[xyz]|[bc]|E[abc][xyz])(_|$)/,
    '',
  ],
];

/** Where the lines of one halo's particles begin. */
interface ParticleBlock {
  readonly path: string;
  readonly offset: number;
  readonly skipped: number;
  readonly count: number;
}

/** A file has the number of haloes, and for each a line with its number of particles and then a line for each of those. */
function findBlocks(path: string): ParticleBlock[] {
  checkLastLine(probeFile(path));
  const blocks: ParticleBlock[] = [];
  let halosLeft = 0;
  let particlesLeft = 0;
  withFile(path, (file) => {
    for (const { offset, lines } of blocksOf(file, encodingOf(Buffer.alloc(0)))) {
      lines.forEach((line, i) => {
        if (particlesLeft > 0) particlesLeft--;
        else if (!line.trim()) return;
        else if (halosLeft === 0) halosLeft = parseInt(line);
        else {
          halosLeft--;
          particlesLeft = parseInt(line);
          blocks.push({ path, offset, skipped: i + 1, count: particlesLeft });
        }
      });
    }
  });
  if (halosLeft === 0 && particlesLeft === 0) return blocks;
  throw new InputError(`${path} ends before its last particle. Copy the file again.`);
}

function readIds({ path, offset, skipped, count }: ParticleBlock): BigUint64Array {
  const ids = new BigUint64Array(count);
  let done = -skipped;
  withFile(path, (file) => {
    for (const { lines } of blocksOf(file, { width: 1, bigEndian: false, start: offset })) {
      for (const line of lines) {
        if (done >= count) return;
        if (done++ < 0) continue;
        const [, id] = /^\s*(\d+)(\s|$)/.exec(line) ?? [];
        if (!id) throw new InputError(`${path} has "${line}" in place of a particle's ID. Copy the file again.`);
        ids[done - 1] = BigInt(id);
      }
    }
  });
  return ids;
}

function membersIn(paths: readonly string[], halos: StoredList): CatalogueContents['members'] {
  let blocks: ParticleBlock[] | undefined;
  return (_, row, source: Source): Members => {
    if (source.origin?.format.startsWith('tipsy')) {
      throw new InputError(
        "For a Tipsy snapshot, AHF lists places in an order that depends on how it was built, not the particles' IDs. " +
          'Leave out --members, and choose by distance, as with --select "r < 1 Rvir".',
      );
    }
    const missing = paths.find((path) => !existsSync(path));
    if (missing) throw new InputError(`--members needs ${missing}, which is missing. Put it beside the catalogue.`);
    blocks ??= paths.flatMap(findBlocks);
    const [[count]] = readStored(halos, ['npart'], [row]);
    if (blocks.length === countOf(halos) && blocks[row].count === count)
      return { kind: 'ids', ids: readIds(blocks[row]) };
    throw new InputError(`${paths[0]} does not list the haloes of the table beside it. Give both from one run of AHF.`);
  };
}

function contentsOf(path: string, hasHeading: boolean): CatalogueContents {
  // Four digits may be the number of the snapshot instead.
  const isPart = !hasHeading || existsSync(path.replace(PART, '$1.0000.$3'));
  const files = isPart ? partsBeside(path, PART).files : [path];
  const probes: Probe[] = files.map(probeFile);
  const [heading = ''] = firstLines(probes[0]);
  if (!HEADING.test(heading)) {
    throw new InputError(`${files[0]} lacks AHF's heading, which is in part 0000. Give the whole catalogue.`);
  }
  probes.forEach(checkLastLine);
  const names = splitAtSpaces(heading.slice(1)).map((name) => name.replace(/\(\d+\)$/, ''));
  const columns = names.map((name) => columnBy(UNITS, name));
  const parts = probes.flatMap((probe) => textParts(probe, { names, cellsOf: splitAtSpaces }));
  // With MPI, IDs are hashes of 64 bits, which no number holds. The rows are counted instead.
  const ids = parts.length > 0 ? (parts[0].read(['ID'], 0, Math.min(100, parts[0].rows))[0] as Float64Array) : [];
  const standard = {
    number: [...ids].every(Number.isSafeInteger) ? 'ID' : undefined,
    ...{ x: 'Xc', y: 'Yc', z: 'Zc', vx: 'VXc', vy: 'VYc', vz: 'VZc' },
    Mvir: names.includes('Mhalo') ? 'Mhalo' : 'Mvir',
    Rvir: names.includes('Rhalo') ? 'Rhalo' : 'Rvir',
  };
  const halos = { columns, parts, standard };
  const [, snapshot, redshift] = NAME.exec(files[0]) ?? [];
  const epoch = redshift && { scaleFactor: 1 / (1 + Number(redshift)), redshiftError: REDSHIFT_ERROR };
  const particles = files.map((file) => file.replace(/(_halos)?$/, '_particles'));
  return {
    format: 'ahf',
    files: [...files, ...particles.filter((file) => existsSync(file))],
    run: { ...epoch, fromCorner: true },
    halos,
    snapshot,
    members: membersIn(particles, halos),
  };
}

export const ahf: CatalogueFormat = {
  title: 'AHF (.AHF_halos)',
  fileName: /\.AHF_halos$/,
  read({ path, head }) {
    const hasHeading = HEADING.test(head.toString('latin1'));
    return hasHeading || PART.test(basename(path)) ? contentsOf(path, hasHeading) : undefined;
  },
};
