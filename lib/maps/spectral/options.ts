import * as option from '../../core/options/kinds.js';
import { without, type TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import type { Measure } from '../../units/parse.js';
import type { CutOptions } from '../derived/cut.js';
import { CUT, GRID, type GridOptions } from '../options.js';

/** What a velocity cube can be asked for, beyond what a projection can. */
export interface SpectralOptions extends CutOptions {
  /** Default: 64. */
  channels?: number;
  /** The outer edges of the first and last channel. Default: a range that holds every line, wings included. */
  velocityRange?: List<Measure>;
  /** The mass of the emitting atom or molecule, in proton masses. It adds the dispersion √(kT/m). Default: none. */
  broadening?: number;
  /** A further dispersion, added in quadrature: a velocity, a field or an expression. */
  dispersion?: Measure;
  /** Adds H(z) times the distance behind the centre to each velocity. */
  hubbleFlow?: boolean;
  /** The line's frequency, wavelength or energy at zero velocity, for the RESTFRQ of a FITS file. */
  restFrequency?: string;
  /** Follows each cube with its `velocityMoments`. */
  moments?: boolean;
}

/** The options of `ppv`. */
export interface PpvOptions extends Omit<GridOptions, 'stokes' | 'cameraDistance'>, SpectralOptions {}

const MOST_CHANNELS = 4096;

export const SPECTRUM = {
  channels: {
    ...option.number('The number of velocity channels', {
      ...option.wholeRange(1, MOST_CHANNELS),
      hint: 'For more, split --velocity-range.',
    }),
    default: 64,
  },
  velocityRange: option.measures('MIN,MAX: the outer edges, as in -5km/s,5km/s. Default: all the emission', 2),
  broadening: option.number('Broaden thermally, for an emitter of this many proton masses (28 for CO)', {
    ...option.ABOVE_ZERO,
    hint: "It is the emitter's mass in proton masses, such as 28 for CO.",
  }),
  dispersion: option.text('A further dispersion, such as 5km/s or 0.3*sound_speed'),
  hubbleFlow: option.toggle('Add H(z) times the distance behind the centre to the peculiar velocity'),
  restFrequency: option.text("The line's frequency, such as 230.538GHz, for the FITS header"),
  moments: option.toggle('Write moments 0, 1 and 2 after each cube'),
  intensityCut: {
    ...CUT.intensityCut,
    describe: 'No moment 1 or 2 where moment 0 is at or below this value, or percentage of its peak',
  },
} satisfies TableOf<SpectralOptions>;

export const PPV = { ...without(GRID, 'stokes', 'cameraDistance'), ...SPECTRUM } satisfies TableOf<PpvOptions>;

/** The options of `channelMaps`. */
export interface ChannelMapOptions {
  /** The most maps. Default: 12. */
  count?: number;
}

export const CHANNEL_MAPS = {
  count: { ...option.whole('The most maps', 1, MOST_CHANNELS), default: 12 },
} satisfies TableOf<ChannelMapOptions>;

/** What `ppv` and `plot` can show of a cube in place of its moments. */
export const CUBE_VIEWS = {
  channelMaps: option.whole('In a figure, show up to this many channels of the line, with one colour scale', 1, 100),
  spectrum: option.toggle('Write the total of each channel, as a table (.csv .fits .h5) or a figure, and no cube'),
};
