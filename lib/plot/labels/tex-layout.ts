// Sets a formula as glyphs and lines, with the proportions of matplotlib's mathtext. Lengths are in units of the font
// size, and y runs upwards from the baseline.
import { OPERATORS, RELATIONS, type Face } from './tex-symbols.js';
import type { Formula } from './runs.js';

/** How far something advances, and how far its ink reaches above and below the baseline. */
export interface Measures {
  readonly width: number;
  readonly ascent: number;
  readonly descent: number;
}

/** Gives also where the ink has its middle along the line. */
export type Ruler = (text: string, face: Face) => Measures & { readonly middle: number };

interface Glyphs {
  readonly text: string;
  readonly face: Face;
  readonly size: number;
  /** A tall bracket is this much higher than its size. */
  readonly stretch?: number;
}

interface Line {
  readonly points: readonly (readonly [x: number, y: number])[];
  readonly thickness: number;
}

export interface Box extends Measures {
  readonly pieces: readonly ((Glyphs | Line) & { readonly x: number; readonly y: number })[];
}

type Placed = readonly [box: Box, x: number, y: number];

const SHRINK = 0.7;
const X_HEIGHT = 0.547;
/** The height of a minus sign, and so of a fraction's line. */
const AXIS = 0.314;
const RULE = 0.0625;
/** Around an operator or a relation, and after a comma. */
const GAP = 0.195;
const THIN_GAP = 0.162;
/** Italic letters lean by this. */
const SLANT = 0.19;

function joined(width: number, parts: readonly Placed[]): Box {
  return {
    width,
    ascent: Math.max(0, ...parts.map(([box, , y]) => box.ascent + y)),
    descent: Math.max(0, ...parts.map(([box, , y]) => box.descent - y)),
    pieces: parts.flatMap(([box, x, y]) => box.pieces.map((piece) => ({ ...piece, x: piece.x + x, y: piece.y + y }))),
  };
}

function lineBox(points: Line['points'], thickness: number): Box {
  const heights = points.map(([, y]) => y);
  const [ascent, descent] = [Math.max(...heights) + thickness / 2, thickness / 2 - Math.min(...heights)];
  return { width: 0, ascent, descent, pieces: [{ points, thickness, x: 0, y: 0 }] };
}

const ruleBox = (width: number, size: number): Box => lineBox([[0, 0], [width, 0]], RULE * size); // prettier-ignore

const isOneOf = (characters: string, item: Formula | undefined): boolean =>
  item?.kind === 'symbol' && characters.includes(item.text);

function isSlanted(item: Formula | undefined): boolean {
  if (item?.kind === 'row') return isSlanted(item.items.at(-1));
  if (item?.kind === 'accent') return isSlanted(item.body);
  return item?.kind === 'symbol' && (/talic/.test(item.face) || item.text === '∫');
}

/** The room before and after an item. A sign that has nothing to its left, as in −1, is no operator. */
function gapsAround(items: readonly Formula[], place: number): [number, number] {
  const [before, item, after] = [items[place - 1], items[place], items[place + 1]];
  const base = item.kind === 'scripts' ? item.base : item;
  if (base.kind === 'function') {
    const follows = before && !isOneOf(`${OPERATORS}${RELATIONS}([{⟨/,;`, before) && before.kind !== 'space';
    return [follows ? THIN_GAP : 0, after && !isOneOf('([{|⟨', after) ? THIN_GAP : 0];
  }
  if (isOneOf(RELATIONS, base)) return [GAP, GAP];
  if (isOneOf(',;', base)) return [0, GAP];
  const isBinary = isOneOf(OPERATORS, base) && before && !isOneOf(`${OPERATORS}${RELATIONS}([{⟨,;`, before);
  return isBinary ? [GAP, GAP] : [0, 0];
}

class Typesetter {
  constructor(
    private readonly ruler: Ruler,
    private readonly size: number,
    /** A script has no room around its operators. */
    private readonly isTight: boolean,
  ) {}

  private smaller(isTight: boolean): Typesetter {
    return new Typesetter(this.ruler, Math.max(SHRINK ** 2, SHRINK * this.size), isTight);
  }

  private glyphs(text: string, face: Face, size = this.size, stretch = 1): Box {
    const { width, ascent, descent } = this.ruler(text, face);
    const pieces = text ? [{ text, face, size, stretch, x: 0, y: 0 }] : [];
    return { width: size * width, ascent: size * stretch * ascent, descent: size * stretch * descent, pieces };
  }

  private row(items: readonly Formula[]): Box {
    let x = 0;
    const parts = items.map((item, place): Placed => {
      const [before, after] = this.isTight ? [0, 0] : gapsAround(items, place);
      const box = this.set(item);
      const start = x + before * this.size;
      x = start + box.width + after * this.size;
      return [box, start, 0];
    });
    return joined(x, parts);
  }

  private scripts({ base, sub, sup }: Formula & { kind: 'scripts' }): Box {
    const { size } = this;
    const body = this.set(base);
    const [lower, upper] = [sub, sup].map((script) => script && this.smaller(true).set(script));
    // Beside something taller than a letter, they follow its ends.
    const down = Math.max((upper ? 0.5 : 0.3) * X_HEIGHT * size, body.descent > 0.3 * size ? body.descent : 0);
    const clear = lower && upper ? upper.descent + lower.ascent - down + 2 * RULE * size : 0;
    const up = Math.max(0.7 * X_HEIGHT * size, body.ascent - 0.45 * size, clear);
    const lean = isSlanted(base) ? SLANT * Math.max(0, body.ascent - 0.3 * size) : 0;
    const parts: Placed[] = [[body, 0, 0]];
    if (lower) parts.push([lower, body.width, -down]);
    if (upper) parts.push([upper, body.width + lean + 0.01 * size, up]);
    return joined(Math.max(...parts.map(([box, x]) => x + box.width)) + 0.05 * X_HEIGHT * size, parts);
  }

  private fraction(above: Formula, below: Formula): Box {
    const { size } = this;
    const [top, bottom] = [above, below].map((part) => this.smaller(this.isTight).set(part));
    const width = Math.max(top.width, bottom.width) + 2 * RULE * size;
    const [axis, gap] = [AXIS * size, 2 * RULE * size];
    return joined(width + RULE * size, [
      [top, (width - top.width) / 2, axis + gap + top.descent],
      [ruleBox(width, size), 0, axis],
      [bottom, (width - bottom.width) / 2, axis - gap - bottom.ascent],
    ]);
  }

  private root(content: Formula, index: Formula | undefined): Box {
    const { size } = this;
    const body = this.set(content);
    const [top, bottom] = [Math.max(body.ascent, X_HEIGHT * size) + 0.16 * size, -body.descent - 0.04 * size];
    const [hook, start] = [bottom + 0.5 * (top - bottom), 0.65 * size];
    const end = start + body.width + 0.12 * size;
    const sign = [[0.04 * size, hook - 0.05 * size], [0.16 * size, hook], [0.33 * size, bottom], [0.56 * size, top], [end, top]] as const; // prettier-ignore
    const small = this.smaller(true)
      .smaller(true)
      .set(index ?? { kind: 'row', items: [] });
    const x = Math.max(0, small.width - 0.3 * size);
    return joined(x + end + RULE * size, [
      [small, x + 0.3 * size - small.width, hook + 0.12 * size],
      [lineBox(sign, RULE * size), x, 0],
      [body, x + start, 0],
    ]);
  }

  private accent(content: Formula, text: string): Box {
    const body = this.set(content);
    const level = body.ascent + 0.09 * this.size;
    const lean = isSlanted(content) ? SLANT * (level - 0.3 * this.size) : 0;
    const size = text === '→' ? 0.6 * this.size : this.size;
    const mark = text === '¯' ? ruleBox(body.width - 0.1 * size, size) : this.glyphs(text, 'roman', size);
    const middle = text === '¯' ? body.width / 2 - 0.05 * size : size * this.ruler(text, 'roman').middle;
    return joined(body.width, [
      [body, 0, 0],
      [mark, body.width / 2 + lean - middle, level + mark.descent],
    ]);
  }

  private brackets({ left, body: content, right }: Formula & { kind: 'brackets' }): Box {
    const body = this.set(content);
    const [first, last] = [left, right].map((text) => {
      const usual = this.glyphs(text, 'roman');
      const stretch = (body.ascent + body.descent) / (usual.ascent + usual.descent);
      if (!text || stretch <= 1) return usual;
      const tall = this.glyphs(text, 'roman', this.size, stretch);
      return joined(tall.width, [[tall, 0, body.ascent - tall.ascent]]);
    });
    return joined(first.width + body.width + last.width, [
      [first, 0, 0],
      [body, first.width, 0],
      [last, first.width + body.width, 0],
    ]);
  }

  set(formula: Formula): Box {
    if (formula.kind === 'space') return joined(formula.width * this.size, []);
    if (formula.kind === 'row') return this.row(formula.items);
    if (formula.kind === 'scripts') return this.scripts(formula);
    if (formula.kind === 'fraction') return this.fraction(formula.above, formula.below);
    if (formula.kind === 'root') return this.root(formula.body, formula.index);
    if (formula.kind === 'accent') return this.accent(formula.body, formula.mark);
    return formula.kind === 'brackets' ? this.brackets(formula) : this.glyphs(formula.text, formula.face);
  }
}

export function layOutFormula(formula: Formula, ruler: Ruler): Box {
  return new Typesetter(ruler, 1, false).set(formula);
}
