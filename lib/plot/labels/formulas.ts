// Measures and draws formulas on a canvas. The faces beyond the upright one load on first use.
import { GlobalFonts, type SKRSContext2D } from '@napi-rs/canvas';
import { FONT_FAMILY, fontPath, printable } from './glyphs.js';
import { FACES } from './faces.js';
import { layOutFormula, type Box } from './tex-layout.js';
import type { Face } from './tex-symbols.js';
import type { Formula } from './runs.js';

/** Unicode's script capitals, A to Z. */
const SCRIPT_CAPITALS = [...'𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵'];
/** All faces have these. Any other character is set upright. */
const IN_ALL_FACES = /^[ -~¡-ÿħΑ-Ωα-ωϑϕϖϱϵ−]*$/;
/** Ink is measured in whole pixels, so at a large size. */
const MEASURING_SIZE = 250;

/** Sets the font, and gives the characters to draw with it. */
function useFace(context: SKRSContext2D, text: string, face: Face, size: number): string {
  const file = face !== 'roman' && IN_ALL_FACES.test(text) ? FACES[face] : undefined;
  const family = file ? `sphmap ${file}` : FONT_FAMILY;
  if (file && !GlobalFonts.has(family)) GlobalFonts.registerFromPath(fontPath(file), family);
  context.font = `${size.toFixed(2)}px "${family}"`;
  return face === 'script' ? SCRIPT_CAPITALS[text.charCodeAt(0) - 65] : printable(text);
}

const boxes = new WeakMap<Formula, Box>();

export function boxOf(context: SKRSContext2D, formula: Formula): Box {
  const box =
    boxes.get(formula) ??
    layOutFormula(formula, (text, face) => {
      if (!text) return { width: 0, ascent: 0, descent: 0, middle: 0 };
      const ink = context.measureText(useFace(context, text, face, MEASURING_SIZE));
      return {
        width: ink.width / MEASURING_SIZE,
        ascent: ink.actualBoundingBoxAscent / MEASURING_SIZE,
        descent: ink.actualBoundingBoxDescent / MEASURING_SIZE,
        middle: (ink.actualBoundingBoxRight - ink.actualBoundingBoxLeft) / 2 / MEASURING_SIZE,
      };
    });
  boxes.set(formula, box);
  return box;
}

/** In the colour of the fill, from this point of its baseline. */
export function drawFormula(context: SKRSContext2D, formula: Formula, x: number, y: number, size: number): void {
  for (const piece of boxOf(context, formula).pieces) {
    context.save();
    context.translate(x + size * piece.x, y - size * piece.y);
    if ('text' in piece) {
      context.scale(1, piece.stretch ?? 1);
      context.fillText(useFace(context, piece.text, piece.face, size * piece.size), 0, 0);
    } else {
      Object.assign(context, { strokeStyle: context.fillStyle, lineWidth: size * piece.thickness, lineJoin: 'round' });
      context.setLineDash([]);
      context.beginPath();
      for (const [along, up] of piece.points) context.lineTo(size * along, -size * up);
      context.stroke();
    }
    context.restore();
  }
}
