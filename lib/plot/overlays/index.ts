// Draws the overlays of a panel, and their key.
import { UsageError } from '../../core/errors.js';
import type { AnyMap } from '../../maps/map.js';
import { channelsOf, type ColourScale } from '../colours.js';
import type { Rectangle, Style } from '../surface.js';
import type { Label } from '../labels/runs.js';
import { drawLabel, labelWidth, extraHeight, type Context } from '../labels/text.js';
import { contourLayer } from './contours.js';
import { arrowLayer, streamlineLayer } from './flow.js';
import type { DrawTarget, KeyEntry, Layer } from './layer.js';
import { noteLayer, outlineLayer, pointLayer, scaleBarLayer, drawText } from './marks.js';
import type { Overlay } from './spec.js';

export interface OverlayLayer extends Layer {
  readonly color?: string;
}

/** For the second, third and further overlays that could be taken for the first: on a dark background, and on a pale one. */
const ACCENTS = [
  ['#4fe3ff', '#7dff7a', '#ff9df5'],
  ['#00a596', '#c020e0', '#b86200'],
];
const PENS = [
  { ink: '#fff', rim: 'rgba(0,0,0,0.55)' },
  { ink: '#000', rim: 'rgba(255,255,255,0.55)' },
];
const TEXT_BACKGROUNDS = ['rgba(0,0,0,0.78)', 'rgba(255,255,255,0.88)'];
/** Of the key's letters, in units of the font size. */
const KEY_TEXT = 0.8;
const KEY_PITCH = 1.3 * KEY_TEXT;
const KEY_PAD = 0.35;

function layerOf(overlay: Overlay, map: AnyMap, axisUnit: string, signal?: AbortSignal): Layer | Promise<Layer> {
  if (overlay.kind === 'text') return noteLayer(overlay);
  if (overlay.kind === 'points') return pointLayer(overlay, map);
  if (overlay.kind === 'contours') return contourLayer(overlay, map, signal);
  if (map.kind === 'sky') {
    throw new UsageError(`A map of the sky takes contours, points and text, but no ${overlay.kind}. Leave that out.`);
  }
  if (overlay.kind === 'outline') return outlineLayer(overlay, map);
  if (overlay.kind === 'scale-bar') return scaleBarLayer(overlay, map, axisUnit);
  return (overlay.kind === 'arrows' ? arrowLayer : streamlineLayer)(overlay, map, signal);
}

export async function prepareOverlays(
  overlays: readonly Overlay[],
  map: AnyMap,
  axisUnit: string,
  signal?: AbortSignal,
): Promise<OverlayLayer[]> {
  const layers: OverlayLayer[] = [];
  for (const overlay of overlays) {
    layers.push({ ...(await layerOf(overlay, map, axisUnit, signal)), color: overlay.color });
  }
  return layers;
}

/** Whether the colour of the faintest values, which fill most of a picture, is dark. */
function isDark(colours: ColourScale | undefined): boolean {
  if (!colours) return true;
  const [red, green, blue] = channelsOf(colours.ground);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 140;
}

/** The runs of a label in lines that fit, broken after its first colon or else not at all. */
function wrapLabel(context: Context, label: Label, size: number, room: number): Label[] {
  const colon = label.findIndex(({ text }) => text === ': ');
  if (colon < 0 || labelWidth(context, label, size) <= room) return [label];
  return [label.slice(0, colon + 1), label.slice(colon + 1)];
}

/** In letters, if no line is broken. */
export function keyHeight(layers: readonly OverlayLayer[]): number {
  const lines = layers.filter(({ key }) => key).length;
  return lines && lines * KEY_PITCH + 2 * KEY_PAD;
}

/** In the top left corner, on a translucent background. */
function drawKey(
  plain: DrawTarget,
  entries: readonly (readonly [KeyEntry, DrawTarget])[],
  dark: boolean,
  share: number,
): void {
  const { context, area, style } = plain;
  const { em } = style;
  const size = KEY_TEXT * em;
  const pad = KEY_PAD * em;
  const pitch = KEY_PITCH * em + Math.max(...entries.map(([{ label }]) => extraHeight(context, label, size)));
  const widths = entries.map(([entry]) => entry.width?.(area) ?? 1.2 * em);
  const indent = Math.max(...widths) + 1.2 * pad;
  const room = share * area.width - 4 * pad - indent;
  const texts = entries.map(([{ label }]) => wrapLabel(context, label, size, room));
  const longest = Math.min(room, Math.max(...texts.flat().map((line) => labelWidth(context, line, size))));
  const left = area.x + 2 * pad;
  const top = area.y + 1.5 * pad;
  context.save();
  context.fillStyle = TEXT_BACKGROUNDS[dark ? 0 : 1];
  context.fillRect(area.x + pad, area.y + pad, indent + longest + 2 * pad, texts.flat().length * pitch + pad);
  context.fillStyle = plain.ink;
  let y = top + pitch / 2;
  entries.forEach(([entry, target], i) => {
    entry.sample(target, left + (Math.max(...widths) - widths[i]) / 2, y, widths[i]);
    for (const line of texts[i]) {
      drawLabel(context, line, { x: left + indent, y, size, anchor: 0, room });
      y += pitch;
    }
  });
  context.restore();
}

export interface OverlayStyle {
  readonly colours: ColourScale | undefined;
  readonly showKey: boolean;
  /** The corners of the area are blank, as they are around a map of the sky. */
  readonly onPaper: boolean;
  /** Written in the top right corner. */
  readonly epoch?: Label;
}

export function drawOverlays(
  context: Context,
  area: Rectangle,
  style: Style,
  layers: readonly OverlayLayer[],
  overlayStyle: OverlayStyle,
): void {
  const dark = isDark(overlayStyle.colours);
  const textBackground = layers.some(({ key, color }) => key && !color) ? TEXT_BACKGROUNDS[dark ? 0 : 1] : undefined;
  const plain = { context, area, style, textBackground, ...PENS[dark ? 0 : 1] };
  const words = overlayStyle.onPaper ? { context, area, style, ...PENS[1] } : plain;
  const inks = [plain.ink, ...ACCENTS[dark ? 0 : 1]];
  const keyed = layers.filter(({ key, needsOwnColour, color }) => (key ?? needsOwnColour) && !color);
  // Dots have no rim, so they need a colour that the map lacks, and leave the plain one to lines.
  const [lines, dots] = [false, true].map((rimless) => keyed.filter((layer) => Boolean(layer.rimless) === rimless));
  const turns = [lines.at(0), ...dots, ...lines.slice(1)];
  const targets = layers.map((layer) =>
    layer.ignoresFrame
      ? { ...words, ink: layer.color ?? words.ink }
      : { ...plain, ink: layer.color ?? inks[Math.max(0, turns.indexOf(layer)) % inks.length] },
  );
  layers.forEach((layer, i) => layer.draw(targets[i]));
  const entries = layers.flatMap(({ key }, i) => (key && overlayStyle.showKey ? [[key, targets[i]] as const] : []));
  // The corners of a sky are too small for a key, so it goes below.
  const corner = overlayStyle.onPaper && !style.bare ? { ...area, y: area.y + area.height } : area;
  if (entries.length > 0) drawKey({ ...plain, area: corner }, entries, dark, overlayStyle.epoch ? 0.6 : 1);
  if (!overlayStyle.epoch) return;
  const room = (entries.length > 0 ? 0.4 : 1) * area.width - 1.2 * style.em;
  const place = { x: area.x + area.width - 0.6 * style.em, y: area.y + style.em, anchor: 1, room };
  drawText(words, overlayStyle.epoch, place);
}
