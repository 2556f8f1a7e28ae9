// Tables that declare their columns in a form of their own: IPAC, CDS, numbered comments (SExtractor) and ECSV.
import { cellsOf, DELIMITERS, withoutTail, type CellSplitting, type CharacterRange } from './cells.js';
import { isBlank, isComment, isRuler } from './lines.js';
import { isKnown, parseLabel, type Label } from './names.js';
import { isNumeric } from './numbers.js';
import { readUnit } from './units.js';

export interface Declared extends CellSplitting {
  readonly labels: readonly Label[];
  /** Counted from 0; -1 if there is none. */
  readonly firstRow: number;
}

export const isPlain = (line: string): boolean => !isBlank(line) && !isComment(line);

export const withUnit = (label: Label, unit: string | undefined): Label =>
  unit && label.unit === undefined ? { ...label, unit } : label;

const rowAfter = (lines: readonly string[], at: number): number =>
  lines.findIndex((line, i) => i > at && isPlain(line));

/** Up to four lines between bars (names, types, units, nulls) above rows without bars. */
function ipacColumns(lines: readonly string[]): Declared | undefined {
  const at = rowAfter(lines, -1);
  const end = lines.findIndex((line, i) => i >= at && !line.startsWith('|'));
  const firstRow = rowAfter(lines, end - 1);
  if (at < 0 || end <= at || end > at + 4 || lines[firstRow]?.includes('|')) return undefined;
  const [names, , units] = lines.slice(at, end).map((line) => cellsOf(line, '|'));
  const bars = [...lines[at].matchAll(/\|/g)].map(({ index }) => index);
  if (bars.length !== names.length + 1) return undefined;
  const labels = names.map((name, i) => withUnit(parseLabel(name.replace(/^-+|-+$/g, '')), units?.[i]));
  return { delimiter: ' ', spans: names.map((_, i) => [bars[i] + 1, bars[i + 1]]), spansRule: true, labels, firstRow };
}

const CDS_TITLE = /^Byte-by-byte Description/im;
/** The first and last byte, the format, the unit and the name. */
const CDS_COLUMN = /^\s*(\d+)(?:\s*-\s*(\d+))?\s+[AIFE][\d.]+\s+(\S+)\s+(\S+)/;

/** The machine-readable tables of CDS and the AAS journals. Their rows follow the last rule. */
function cdsColumns(lines: readonly string[]): Declared | undefined {
  const at = lines.findIndex((line) => CDS_TITLE.test(line));
  if (at < 0) return undefined;
  const end = lines.findLastIndex(isRuler);
  const spans: CharacterRange[] = [];
  const labels: Label[] = [];
  for (const line of lines.slice(at, end)) {
    const [, first, last = first, unit, name] = CDS_COLUMN.exec(line) ?? [];
    if (!name) continue;
    spans.push([Number(first) - 1, Number(last)]);
    // "10+10solMass" and "km.s-1" are products.
    labels.push(withUnit(parseLabel(name), unit.replace(/^10([+-]\d+)/, '1e$1 ').replace(/\.(?=[a-z])/gi, ' ')));
  }
  return { delimiter: ' ', spans, spansRule: true, labels, firstRow: rowAfter(lines, end) };
}

/** "# 2 X_POS Along the major axis [kpc]", "# Column 2: x (kpc)" or "# (2) x". */
export const NUMBERED =
  /^\s*[#%!]+\s*(?:col(?:umn)?\.?\s*)?[[(]?(\d{1,4})(?:-\d+)?(?:[\])]?\s*[:.=-]\s*|[\])]\s*|\s+)(?=\p{L})/iu;

/** A name of up to three words, then perhaps a description and a unit. */
function describedLabel(text: string): Label {
  const [, square, round] = /\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)$/.exec(text.slice(0, 256).trim()) ?? [];
  const words = text
    .split(/[[(]/, 1)[0]
    .trim()
    .split(/[\s,:;]+/);
  const isOneWord = /^\S+\s\s/.test(text);
  const count = [3, 2].find((n) => !isOneWord && n <= words.length && isKnown(words.slice(0, n).join(' ')));
  const label = parseLabel(words.slice(0, count ?? 1).join(' '));
  const rest = words.slice(count ?? 1).join(' ');
  // Round brackets, and the last words, may also be a remark.
  const loose = [round, rest.replace(/^(.*\s)?in\s/, '')].find((unit) => unit && readUnit(unit));
  return withUnit(label, square ?? loose);
}

/** After a longer jump, the number is that of a remark such as "# 500 particles". */
const LONGEST_VECTOR = 64;

/** By their place in a row, with holes for the columns that are not described. */
function numberedLabels(comments: readonly string[]): (Label | undefined)[] {
  const labels: (Label | undefined)[] = [];
  let base: number | undefined;
  for (const line of comments) {
    const found = NUMBERED.exec(line);
    if (!found) continue;
    const number = Number(found[1]);
    // A list starts at 0 or 1 and counts up. A later list replaces it, unless it names a known column.
    const restarts = number <= 1 && (base === undefined || number - base < labels.length);
    if (restarts && labels.some((label) => label?.role)) break;
    if (restarts) [base, labels.length] = [number, 0];
    const skipped = number - (base ?? NaN) - labels.length;
    if (skipped >= 0 && skipped < LONGEST_VECTOR)
      labels[labels.length + skipped] = describedLabel(line.slice(found[0].length));
  }
  return labels;
}

/** A column whose number is skipped continues the one before, as SExtractor's vectors do. */
function filled(described: readonly (Label | undefined)[], width: number): Label[] {
  const { name } = described.at(-1) as Label;
  const mayBeVector = isKnown(`${name}_0`) || (name === name.toUpperCase() && !isKnown(name));
  const total = Math.max(described.length, mayBeVector ? width : 0);
  let start = 0;
  return Array.from({ length: total }, (_, i) => {
    if (described[i]) start = i;
    const label = described[start] as Label;
    const isAlone = i === start && (described[i + 1] !== undefined || i + 1 === total);
    const component = parseLabel(`${label.name}_${i - start}`);
    if (!isAlone && isKnown(component.text)) return withUnit(component, label.unit);
    return i === start ? label : { ...component, role: undefined, tentative: false, unit: label.unit };
  });
}

function numberedColumns(lines: readonly string[]): Declared | undefined {
  const firstRow = rowAfter(lines, -1);
  const described = numberedLabels(lines.slice(0, Math.max(0, firstRow)));
  if (described.length === 0) return undefined;
  const ways = DELIMITERS.map((delimiter) => ({ delimiter, cells: withoutTail(cellsOf(lines[firstRow], delimiter)) }));
  const numbers = ({ cells }: (typeof ways)[number]): number => cells.filter(isNumeric).length;
  const best = ways.reduce((a, b) => (numbers(b) > numbers(a) ? b : a));
  // A line without numbers is a header of its own.
  if (numbers(best) === 0) return undefined;
  return { delimiter: best.delimiter, labels: filled(described, best.cells.length), firstRow };
}

export function declaredColumns(lines: readonly string[]): Declared | undefined {
  return ipacColumns(lines) ?? cdsColumns(lines) ?? numberedColumns(lines);
}

/** ECSV lists its columns in YAML, each in braces or as a block. Long ones run on over several lines. */
function ecsvUnits(comments: readonly string[]): [string, string][] {
  const yaml = comments.map((line) => line.replace(/^# ?/, '')).join('\n');
  const list = /^datatype:\s*?\n((?:[- ].*\n?)*)/m.exec(yaml)?.[1] ?? '';
  return list.split(/^-/m).flatMap((whole) => {
    const entry = whole.replace(/description:\s+('([^']|'')*'|"[^"]*")|\bmeta:[^]*/g, '');
    const [name, unit] = ['name', 'unit'].map((key) => {
      const found = new RegExp(
        String.raw`(?:^|[{,])\s*${key}:\s+(?:'([^']*)'|"([^"]*)"|([^,}]*?)(?=[,}]|\n {2}\w+:|\s*$(?![^])))`,
        'm',
      );
      return found.exec(entry)?.slice(1).join('').replace(/\s+/g, ' ');
    });
    return name && unit ? [[name, unit]] : [];
  });
}

/** The units that comments above a header give, by the name of the column. */
export function declaredUnits(comments: readonly string[]): Map<string, string | undefined> {
  if (comments.some((line) => line.startsWith('# %ECSV'))) return new Map(ecsvUnits(comments));
  return new Map(numberedLabels(comments).flatMap((label) => (label ? [[label.name, label.unit] as const] : [])));
}
