// The part of gifenc that sphmap uses. It is CommonJS, and has no types of its own.
declare module 'gifenc' {
  type Palette = number[][];

  interface Encoder {
    writeHeader(): void;
    /** `delay` is in milliseconds. The first frame's palette serves all. */
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { first: boolean; delay: number; palette?: Palette },
    ): void;
    finish(): void;
    bytesView(): Uint8Array;
    reset(): void;
  }

  const gifenc: {
    GIFEncoder(options: { auto: boolean }): Encoder;
    quantize(rgba: Uint8Array, colours: number): Palette;
    nearestColorIndex(palette: Palette, colour: number[]): number;
  };
  export default gifenc;
}
