import type { Command, Job } from '../lib/commands/command.js';
import { FILE_GROUP, outputFlag, QUIET } from '../lib/commands/flags.js';
import { UsageError } from '../lib/core/errors.js';
import { flagName } from '../lib/core/names.js';
import * as option from '../lib/core/options/kinds.js';
import { WARNINGS } from '../lib/core/warnings.js';
import type { HaloCatalogue, HaloTable } from '../lib/halos/catalogue.js';
import { HALO_TABLE, OPEN_HALOS } from '../lib/halos/options.js';
import { OPEN } from '../lib/snapshots/options.js';
import { formatTable } from './terminal.js';

const SNAPSHOT = {
  snapshot: option.path("The haloes' snapshot: check the catalogue against it, and take a, h and the units from it"),
};

/** How many rows are printed, unless the user has chosen some. */
const PRINTED_ROWS = 20;
const PRINTED_SIZES = 4;

function formatHalos({ columns }: HaloTable, rows: number): string {
  const cell = (value: number, unit: string): string =>
    Number.isInteger(value) && !unit && Math.abs(value) < 1e15
      ? String(value)
      : Math.abs(value) >= 1e7
        ? value.toExponential(3).replace('+', '')
        : String(Number(value.toPrecision(7)));
  const headings = columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name));
  const lines = Array.from({ length: rows }, (_, row) => columns.map(({ values, unit }) => cell(values[row], unit)));
  return formatTable([headings, ...lines]);
}

function describe({ format, count, subhaloCount, redshift, hubble }: HaloCatalogue): string {
  const facts = [
    `${count} haloes`,
    subhaloCount !== undefined && `${subhaloCount} subhaloes`,
    redshift !== undefined && `z = ${Number(redshift.toFixed(5))}`,
    hubble !== undefined && `h = ${Number(hubble.toPrecision(6))}`,
  ];
  return `${format}: ${facts.filter(Boolean).join(', ')}. Lengths are proper.`;
}

async function openAlone(job: Job): Promise<HaloCatalogue> {
  const idle = Object.keys(job.given(OPEN)).find((name) => !(name in OPEN_HALOS));
  if (idle) throw new UsageError(`--${flagName(idle)} describes a snapshot. Name that with --snapshot.`);
  const { openHalos } = await import('../lib/halos/open.js');
  return openHalos(job.inputs[0], job.options(OPEN_HALOS));
}

async function open(job: Job): Promise<{ catalogue: HaloCatalogue; snapshotFiles: readonly string[] }> {
  const { snapshot: path } = job.options(SNAPSHOT);
  if (path === undefined) return { catalogue: await openAlone(job), snapshotFiles: [] };
  const { openHalos } = await import('../lib/halos/open.js');
  const { chooseType } = await import('../lib/commands/each-snapshot.js');
  const catalogue = await openHalos(job.inputs[0], job.options(WARNINGS));
  const [snapshot] = await job.snapshots([path]);
  return { catalogue: catalogue.checkAgainst(chooseType(snapshot, undefined).source), snapshotFiles: snapshot.files };
}

function printList(job: Job, catalogue: HaloCatalogue): void {
  const options = job.options(HALO_TABLE);
  const standard = catalogue.columnNames(options).standard;
  const sizes = standard.filter((name) => /^[MR]/.test(name)).slice(0, PRINTED_SIZES);
  const table = catalogue.table({ columns: ['number', 'x', 'y', 'z', ...sizes], ...options });
  const found = table.columns[0].values.length;
  const rows = options.top === undefined ? Math.min(found, PRINTED_ROWS) : found;
  job.print(`${describe(catalogue)}\n\n${formatHalos(table, rows)}`);
  if (options.top !== undefined) job.note(`The most massive by ${catalogue.ranking(options)}.`);
  if (rows < found)
    job.note(`These are the first ${rows} of ${found}. "-o list.csv" writes them all, with every column.`);
}

export const halos: Command = {
  name: 'halos',
  files: 'CATALOGUE',
  describe: 'List the haloes of a catalogue of Subfind, SOAP, AHF or Rockstar, in proper units',
  examples: [
    ['sphmap halos groups_067 --top 10', 'Print the ten most massive'],
    ['sphmap halos groups_067 -o list.csv', "All haloes and columns, in the catalogue's order"],
  ],
  flags: {
    Listing: { ...HALO_TABLE, ...outputFlag('A file to write: .csv .h5 .fits. Repeatable'), ...SNAPSHOT, ...QUIET },
    ...FILE_GROUP,
  },
  async run(job) {
    const { checkOutputs, isFigure } = await import('../lib/output/registry.js');
    const figure = job.outputs.find(isFigure);
    if (figure) throw new UsageError(`"halos" writes a table, not a figure such as ${figure}. Use .csv, .h5 or .fits.`);
    const { catalogue, snapshotFiles } = await open(job);
    job.noteAssumptions(catalogue.assumptions);
    if (job.outputs.length === 0) return printList(job, catalogue);
    checkOutputs('table', job.outputs, { inputs: [...catalogue.files, ...snapshotFiles] });
    const { writeTable } = await import('../lib/output/tables.js');
    const options = job.options(HALO_TABLE);
    const table = catalogue.table(options);
    await writeTable(job.outputs, table, { signal: job.signal });
    const order = options.top === undefined ? '' : `, the most massive by ${catalogue.ranking(options)}`;
    job.note(`wrote ${job.outputs.join(', ')}: ${table.columns[0].values.length} rows${order}`);
  },
};
