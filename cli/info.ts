import { without } from '../lib/core/options/table.js';
import type { ColumnRange } from '../lib/analysis/column-ranges.js';
import type { SnapshotSummary, TypeSummary } from '../lib/analysis/summary.js';
import type { Command } from '../lib/commands/command.js';
import { JSON_OUTPUT, FILE_AND_RUN_GROUPS, printResult } from '../lib/commands/flags.js';
import * as option from '../lib/core/options/kinds.js';
import { MODELS } from '../lib/emission/options.js';
import { formatNumbers } from '../lib/scene/measures.js';
import { PHYSICS, VIEW, SELECT, SCENE } from '../lib/scene/options.js';
import type { RawHeader } from '../lib/snapshots/format.js';
import { backgroundBySymbol } from '../lib/units/background.js';
import { DIMENSIONS, type Dimension } from '../lib/units/dimension.js';
import { customaryUnit } from '../lib/units/system.js';
import { Unit } from '../lib/units/unit.js';
import { wrapText } from './help.js';
import { formatTable } from './terminal.js';

const REPORT = {
  stats: option.toggle("Read every particle, for each type's mass, centre and bounds, and each column's range"),
  header: option.toggle('Also show the header as the file holds it'),
  ...JSON_OUTPUT,
};

function headerRows(summary: SnapshotSummary): string[][] {
  const { files, units, seconds, cosmology, boxSize, time } = summary;
  const physical = (cgs: number, dimension: Dimension): string => {
    const unit = customaryUnit(dimension, Unit.cgs(DIMENSIONS.length).times(units?.centimetres ?? 1));
    const perH = cosmology?.keepsHubble && dimension !== DIMENSIONS.velocity ? '/h' : '';
    return `${formatNumbers(cgs / unit.inCgs(), 6)} ${unit}${perH}`;
  };
  const parameters = cosmology ? [['a', cosmology.scaleFactor] as const, ...backgroundBySymbol(cosmology)] : [];
  const stated = parameters.flatMap(([name, value]) => (value ? [`${name} = ${formatNumbers(value, 6)}`] : []));
  const age = seconds === null ? '' : ` (${cosmology ? 'age ' : ''}${physical(seconds, DIMENSIONS.time)})`;
  const redshift = cosmology && Number((1 / cosmology.scaleFactor - 1).toFixed(6));
  const sizes = units && [
    physical(units.centimetres, DIMENSIONS.length),
    physical(units.grams, DIMENSIONS.mass),
    physical(units.centimetresPerSecond, DIMENSIONS.velocity),
  ];
  const side =
    units && typeof boxSize === 'number' ? ` (${physical(boxSize * units.centimetres, DIMENSIONS.length)})` : '';
  const repeating = [...'xyz'].filter((_, axis) => axis < summary.dimensions && !summary.walls?.[axis]);
  const along = summary.periodic && summary.walls ? ` along ${repeating.join(' and ')}` : '';
  const periodicity = `${summary.periodic ? '' : 'not '}periodic${along}`;
  return [
    ['file', files.length > 1 ? `${files[0]} and ${files.length - 1} more` : files[0]],
    ['format', `${summary.format}${summary.dimensions === 2 ? ', 2D' : ''}`],
    ['time', time === null ? 'not stated' : formatNumbers(time, 6) + age],
    ['cosmology', cosmology ? [`z = ${redshift}`, ...stated].join(', ') : 'none'],
    ['box', boxSize === null ? 'none' : `${formatNumbers(boxSize, 6)}${side}, ${periodicity}`],
    ['units', sizes ? sizes.join(', ') + (cosmology ? ' (proper)' : '') : 'not known'],
    ['kernel', summary.kernel],
    ...(summary.select === undefined ? [] : [['select', summary.select]]),
  ];
}

/** Whole numbers, such as IDs, keep all their digits. */
function formatEnd(end: ColumnRange['min'][number]): string {
  return typeof end === 'number' && !Number.isSafeInteger(end) ? formatNumbers(end, 6) : String(end ?? 'none');
}

function rangeLines(ranges: Readonly<Record<string, ColumnRange>>): string[] {
  const rows = Object.entries(ranges).flatMap(([name, { min, max, notFinite, aliases }]) => {
    const notes = [notFinite > 0 && `${notFinite} NaN or infinite`, aliases.length > 0 && `also ${aliases.join(' ')}`];
    const note = notes.filter(Boolean).join('; ');
    return min.map((least, i) => [
      min.length > 1 ? `${name}[${i}]` : name,
      formatEnd(least),
      formatEnd(max[i]),
      i === 0 ? note : '',
    ]);
  });
  return formatTable([['column', 'min', 'max', ''], ...rows]).split('\n');
}

/** Numbers keep all their digits, and the lines above a table in text stay lines. */
function formatRawHeader(header: RawHeader): string {
  const lines = Object.entries(header).flatMap(([name, values]) =>
    name === 'lines' ? values : `${name} = ${values.join(', ')}`,
  );
  return formatTable([['header'], ...lines.map((line) => [`  ${line}`])]);
}

function typeRows({ mass, massByType = {}, center, min, max, fields, ranges }: TypeSummary): string[][] {
  const shares = Object.entries(massByType).map(([type, share]) => `${type} ${formatNumbers(share, 7)}`);
  const rows = [];
  if (typeof mass === 'number')
    rows.push(['mass', formatNumbers(mass, 7) + (shares.length > 0 ? ` (${shares.join(', ')})` : '')]);
  if (center && min && max)
    rows.push(['centre', formatNumbers(center, 7)], ['bounds', `${formatNumbers(min, 6)} to ${formatNumbers(max, 6)}`]);
  rows.push(...wrapText(fields.join(' '), 100).map((line, i) => [i === 0 ? 'columns' : '', line]));
  if (ranges) rows.push(...rangeLines(ranges).map((line, i) => [i === 0 ? 'ranges' : '', line]));
  return rows.map(([name, text]) => [`  ${name}`, text]);
}

function formatSummary(summary: SnapshotSummary): string {
  const types = Object.entries(summary.types).flatMap(([name, type]) => {
    const shares = Object.entries(type.countByType ?? {}).map((share) => share.join(' '));
    const of = type.total === undefined ? '' : ` of ${type.total}`;
    const count = `${type.count}${of} ${(type.total ?? type.count) === 1 ? 'particle' : 'particles'}`;
    return [['', ''], [name, shares.length > 0 ? `${count} (${shares.join(', ')})` : count], ...typeRows(type)];
  });
  const text = formatTable([...headerRows(summary), ...types]);
  return summary.header ? `${text}\n\n${formatRawHeader(summary.header)}` : text;
}

export const info: Command = {
  name: 'info',
  files: 'SNAPSHOT',
  describe: 'Show what a snapshot contains',
  examples: [
    ['sphmap info snap_010.hdf5', 'Its format, time, units and particle types'],
    ['sphmap info disc_00004 --header', 'Every entry of its header'],
    ['sphmap info disc_00004 --stats --json', 'With masses and centres, for a script'],
    ['sphmap info snap_010.hdf5 --center densest --select "sphere(500 kpc)"', 'What a selection holds, by type'],
  ],
  flags: {
    Report: REPORT,
    Selection: { ...SELECT, ...without(VIEW, 'members') },
    'For the fields of --select': PHYSICS,
    ...MODELS,
    ...FILE_AND_RUN_GROUPS,
  },
  async run(job) {
    const { summarise } = await import('../lib/analysis/summary.js');
    const [snapshot] = await job.snapshots();
    const summary = await summarise(snapshot, job.options({ ...SCENE, stats: REPORT.stats, header: REPORT.header }));
    printResult(job, summary, formatSummary);
    job.noteAssumptions(summary.assumptions.map((message) => ({ message })));
  },
};
