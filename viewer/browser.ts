// The page draws with lib/plot, as a file's figure is drawn. In its bundle, this module stands in for the parts of that
// which belong to Node: the canvas package, the font's file and the timers. See scripts/bundle-page.js.

export const createCanvas = (width: number, height: number): OffscreenCanvas => new OffscreenCanvas(width, height);

export const FONT_FAMILY = 'sphmap DejaVu Sans';

export const fontPath = (name = 'DejaVuSans'): string => `${name}.ttf`;

const families = new Set<string>();

/** A face arrives later than it is asked for, and `document.fonts` then has the event "loadingdone". */
export const GlobalFonts = {
  has: (family: string): boolean => families.has(family),
  registerFromPath(path: string, family: string): void {
    const face = new FontFace(family, `url(${path})`);
    document.fonts.add(face);
    families.add(family);
    void face.load();
  },
};

/** A browser finds a font for every character. */
export const printable = (text: string): string => text;

export const setImmediate = (): Promise<void> => Promise.resolve();
