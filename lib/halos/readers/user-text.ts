// A user's own table as text: one row of headings such as "x [kpc]", and a row for each halo.
import { basename } from 'node:path';
import { likelyKind } from '../../snapshots/foreign.js';
import { cellsOf, possibleLabels, withoutTail, type Delimiter } from '../../snapshots/text/cells.js';
import { decodeText, encodingOf } from '../../snapshots/text/lines.js';
import { evidenceOf, GAP, isNumeric } from '../../snapshots/text/numbers.js';
import type { CatalogueFormat } from '../format.js';
import { firstLines, isRow, textParts } from './text-parts.js';
import { NUMBER_HEADINGS, userColumns, type Heading } from './user-columns.js';

function headingOf(label: string): Heading {
  // In "GroupPos[0]", the brackets hold no unit.
  const [, name = label, unit] = /^(.+?)(?:\s+|(?!\[\d+\]$))\[([^[\]]*)\]$/.exec(label) ?? [];
  return { name, unit: unit?.trim() };
}

export const userText: CatalogueFormat = {
  title: 'a CSV table with x, y and z',
  read(probe) {
    const isText = !decodeText(probe.head, encodingOf(probe.head)).includes('\0');
    if (!isText || likelyKind(probe)?.signature) return undefined;
    const lines = firstLines(probe).filter((line) => line.trim());
    const first = lines.findIndex(isRow);
    // NumPy writes the headings as a comment.
    const hasHeading =
      first >= 0 && /^\s*"?(?!nan\b)[\p{L}_,]/iu.test(lines[first]) && (first === 0 || /\[/.test(lines[first]));
    const line = hasHeading ? lines[first] : lines.at(first < 0 ? -1 : first - 1);
    if (!line || (first === 0 && !hasHeading)) return undefined;
    const delimiter: Delimiter =
      (['\t', ';', ','] as const).find((mark) => line.replace(/\[[^\]]*\]/g, '').includes(mark)) ?? ' ';
    const headings = possibleLabels(line, delimiter)[0].map(headingOf);
    const split = (row: string): string[] => withoutTail(cellsOf(row, delimiter), headings.length);
    const rows = lines.filter(isRow).slice(Number(hasHeading), 1000).map(split);
    const hasCommas = delimiter !== ',' && rows.flat().some((cell) => evidenceOf(cell).decimal === ',');
    function isWords(i: number): boolean {
      const { name, unit } = headings[i];
      const words = rows.filter((cells) => !GAP.test(cells[i] ?? '') && !isNumeric(cells[i])).length;
      // One slip among the haloes' numbers must not make halo:N count the rows instead.
      const isNumber = NUMBER_HEADINGS.some((pattern) => pattern.test(name));
      return unit === undefined && words > (isNumber ? rows.length / 2 : 0);
    }
    const described = userColumns(
      headings.filter(({ name }, i) => name && !isWords(i)),
      basename(probe.path),
    );
    const names = headings.map(({ name }) => name);
    const parts = textParts(probe, {
      names,
      cellsOf: split,
      hasHeading,
      hasGaps: true,
      decimal: hasCommas ? ',' : '.',
    });
    return { format: 'table', files: [probe.path], run: {}, halos: { ...described, parts } };
  },
};
