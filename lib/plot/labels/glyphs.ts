// Which characters the font has. Any other would be taken from the fonts of the machine, or be lost.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export const FONT_FAMILY = 'sphmap DejaVu Sans';

export function fontPath(name = 'DejaVuSans'): string {
  return createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
}

/** The first and last code of each group in the font's "cmap" table of format 12. */
function readGroups(): (readonly [number, number])[] {
  const font = readFileSync(fontPath());
  const table = font.readUInt32BE(font.indexOf('cmap') + 8);
  const subtables = Array.from(
    { length: font.readUInt16BE(table + 2) },
    (_, i) => table + font.readUInt32BE(table + 8 + 8 * i),
  );
  const [start] = subtables.filter((at) => font.readUInt16BE(at) === 12);
  return Array.from({ length: font.readUInt32BE(start + 12) }, (_, i) => [
    font.readUInt32BE(start + 16 + 12 * i),
    font.readUInt32BE(start + 20 + 12 * i),
  ]);
}

let groups: ReturnType<typeof readGroups> | undefined;

/** The text with � for each character that the font lacks. */
export function printable(text: string): string {
  return text.replace(/[^ -~×−]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    return (groups ??= readGroups()).some(([first, last]) => code >= first && code <= last) ? character : '\ufffd';
  });
}
