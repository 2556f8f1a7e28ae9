import type { Command } from '../lib/commands/command.js';
import { flagName } from '../lib/core/names.js';
import type { Option } from '../lib/core/options/table.js';

const WIDTH = Math.max(60, Math.min(process.stdout.columns || 120, 120));

export function wrapText(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}

/** Names, with their descriptions wrapped in a column beside them. */
function formatList(heading: string, rows: readonly (readonly [name: string, describe: string])[]): string {
  const indent = Math.max(...rows.map(([name]) => name.length)) + 4;
  const lines = rows.flatMap(([name, describe]) =>
    wrapText(describe, WIDTH - indent).map((line, i) => (i === 0 ? `  ${name}` : '').padEnd(indent) + line),
  );
  return [`${heading}:`, ...lines].join('\n');
}

/** With its default, unless the description speaks of that, or it is a switch that is off. */
function describeOption({ describe, default: value }: Option): string {
  if (value === undefined || value === false || /\bDefault:|\(default\)/.test(describe)) return describe;
  return `${describe}. Default: ${value === true ? 'on' : String(value)}`;
}

export function overview(commands: readonly Command[]): string {
  return [
    'sphmap COMMAND FILE... [flags]',
    'Maps, mock observations and analyses of astrophysical particle simulations.',
    formatList(
      'Commands',
      commands.map(({ name, describe }) => [name, describe]),
    ),
    'Example:\n  sphmap map snap_010.hdf5 -q temperature -o t.fits -o t.png',
    '"sphmap COMMAND --help" lists its flags, with examples. "sphmap --version" prints the version.',
  ].join('\n\n');
}

export function helpFor({ name, files, describe, flags, examples }: Command): string {
  const groups = Object.entries(flags).filter(([, group]) => Object.keys(group).length > 0);
  return [
    `sphmap ${name} ${files}`.trim(),
    wrapText(describe, WIDTH).join('\n'),
    ...groups.map(([heading, group]) =>
      formatList(
        heading,
        Object.entries(group)
          .filter(([, { form }]) => form !== 'script')
          .map(([name, row]) => [`${row.alias ? `-${row.alias},` : '   '} --${flagName(name)}`, describeOption(row)]),
      ),
    ),
    ['Examples:', ...examples.map(([line, what]) => `  # ${what}\n  ${line}`)].join('\n'),
  ].join('\n\n');
}
