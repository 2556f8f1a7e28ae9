// The manual's examples run as they are written, but on small grids and in small figures.

/** Each of these options is lowered to its cap, and takes that in place of its default. */
export const CAPS = { pixels: 24, nside: 8, resolution: 24, frames: 2, dpi: 40, layers: 4, subpixels: 1 };

/** In place of the radii and azimuths of a disc's polar maps, and of a grid of points. */
export const POLAR_BINS = [8, 12];
