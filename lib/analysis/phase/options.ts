// The options of a phase diagram.
import * as option from '../../core/options/kinds.js';
import type { Parsed, TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import type { Measure } from '../../units/parse.js';
import { MOST_BINS, type Spacing } from '../binning/bins.js';
import { parseStatistic, SET_STATISTICS, type Statistic } from '../../fields/statistic.js';
import { MEAN_WEIGHTS, POINT_SCENE, type PointSceneOptions } from '../options.js';

/** The options of `phase`. */
export interface PhaseOptions extends PointSceneOptions {
  /** Fields, stored columns or expressions. Default: density and temperature. */
  x?: string;
  y?: string;
  /** Along both axes, or along each. Default: 128. */
  bins?: List<number>;
  /** Default: all of the values. */
  xlim?: List<Measure>;
  ylim?: List<Measure>;
  /** Default: log for positive values of wide range, else linear. */
  xscale?: Spacing;
  yscale?: Spacing;
  xunit?: string;
  yunit?: string;
  /** What is added up in each cell, or "none" to count particles. Default: mass. */
  weight?: string;
  /** A third field, whose weighted mean the cells then hold; or with a statistic, as in "v_r:dispersion". */
  quantity?: string;
  /** In place of that mean: "median", "dispersion", "min", "max", "sum" or a percentile such as "p90". */
  statistic?: Exclude<Statistic, 'density' | 'cumulative'>;
  /** That of the cells' values. */
  unit?: string;
}

export const PHASE_AXES = {
  x: { ...option.text('A field, a stored column or an expression'), default: 'density' },
  y: { ...option.text('The same for y'), default: 'temperature' },
  bins: {
    ...option.numbers('N[,M]: the number of cells along x and y', 1, 2, option.wholeRange(1, MOST_BINS)),
    default: [128],
  },
  xlim: option.measures(
    "MIN,MAX. Numbers without a unit are in --xunit, or else the file's units. Default: all values",
    2,
  ),
  ylim: option.measures('The same for y', 2),
  xscale: option.choice('linear or log. Default: log for positive values of wide range', ['linear', 'log']),
  yscale: option.choice('The same for y', ['linear', 'log']),
  xunit: option.text('The unit of x, such as Msun/pc^3'),
  yunit: option.text('The same for y'),
};

export const PHASE_CELLS = {
  weight: {
    ...option.text(
      'What is added up in each cell: mass, volume, xray or any field; none counts particles',
      MEAN_WEIGHTS,
    ),
    default: 'mass',
  },
  quantity: { ...option.text('A third field, whose weighted mean is shown'), alias: 'q' },
  statistic: {
    ...option.custom(
      'text',
      'In place of that mean: median, dispersion, min, max, sum, or a percentile such as p90',
      (given) => parseStatistic(given, SET_STATISTICS),
    ),
    choices: SET_STATISTICS,
  },
  unit: option.text("The unit of the cells' values"),
};

export const PHASE = { ...POINT_SCENE, ...PHASE_AXES, ...PHASE_CELLS } satisfies TableOf<PhaseOptions>;

export type ParsedPhase = Parsed<typeof PHASE>;
