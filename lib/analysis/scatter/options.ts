// The options of a scatter plot.
import * as option from '../../core/options/kinds.js';
import { only, type Option, type Parsed, type TableOf } from '../../core/options/table.js';
import { splitItems, type List } from '../../core/options/values.js';
import type { Measure } from '../../units/parse.js';
import type { Spacing } from '../binning/bins.js';
import { POINT_SCENE, type PointSceneOptions } from '../options.js';
import { PHASE_AXES } from '../phase/options.js';
import { ENDLESS_INDEX } from '../solutions/polytrope.js';

const SOLUTIONS = ['sod', 'riemann', 'sedov', 'polytrope'] as const;
const COMBINATIONS = ['overlay', 'panels'] as const;

/** The options of `scatter`. Numbers without a unit are in the file's own units. */
export interface ScatterOptions extends PointSceneOptions {
  /** A field, a stored column or an expression. Default: x for a shock tube, else r. */
  x?: string;
  /** One for each panel. Default: density. */
  y?: string | readonly string[];
  /** A third field, or "type". */
  color?: string;
  /** Default: all of the values. */
  xlim?: List<Measure>;
  /** This and the other options of y may be given once, or for each y in turn, with "auto" for the default. */
  ylim?: List<Measure>;
  /** Default: log for positive values of wide range, else linear. With a `solution`, linear. */
  xscale?: Spacing;
  yscale?: List<Spacing | 'auto'>;
  xunit?: string;
  yunit?: List<string>;
  colorUnit?: string;
  /** How several sources are shown. Default: panels if there is a `color`, else overlay. */
  combine?: (typeof COMBINATIONS)[number];
  /** An expression in x, which is the number on the axis. One for each y, or "none". */
  curve?: string | readonly string[];
  /** A table whose rows are points of the curves. */
  curveTable?: string;
  /** Its columns for x and for each y. Default: those of the same names, or else all in their order. */
  curveColumns?: string | readonly string[];
  solution?: (typeof SOLUTIONS)[number];
  /** Default: the snapshot's. */
  solutionTime?: Measure;
  /** The density, velocity and pressure on each side of a shock tube. Against a radius, left is inside. */
  left?: List<Measure>;
  right?: List<Measure>;
  /** Where they met. Default: the middle of a periodic box, or else 0. */
  discontinuity?: Measure;
  /** Of a Sedov blast. Default: 1. */
  blastEnergy?: Measure;
  ambientDensity?: Measure;
  /** Default: 1/(γ − 1). */
  polytropicIndex?: number;
  /** Default: that of the chosen particles. */
  starMass?: Measure;
  /** Default: from the run's polytropic constant. */
  starRadius?: Measure;
  /** Adds a panel of y less the curve below each panel. */
  residuals?: boolean;
  /** Also keeps a `table` with a row for each particle, whose memory grows with their number. */
  keepRows?: boolean;
}

/** Words with commas between them, each checked by `item`. */
function forEachY<Item>(describe: string, item: Option<Item>): Option<Item[]> {
  return option.custom('text', describe, (given, flag) => {
    return splitItems(given as List<string>, flag, 1, Infinity).map((each) => item.parse(String(each).trim(), flag));
  });
}

export const SCATTER_AXES = {
  x: option.text('A field, a stored column or an expression. Default: x for a shock tube, else r'),
  y: { ...option.texts('The same for y. Several give a panel each'), default: ['density'] },
  color: option.text('A third field that colours the particles, or type', ['type']),
  ...only(PHASE_AXES, 'xlim', 'xscale', 'xunit'),
  ylim: option.measures('As --xlim, once or for each --y; auto,auto keeps the default', 2, Infinity),
  yscale: forEachY('As --xscale, once or for each --y', option.choice('', ['linear', 'log', 'auto'])),
  yunit: forEachY('As --xunit, once or for each --y', option.text('')),
  colorUnit: option.text('The unit of --color'),
  combine: option.choice(
    'Several snapshots: overlay or panels. Default: panels with --color, else overlay',
    COMBINATIONS,
  ),
};

export const SCATTER_CURVES = {
  curve: option.texts('An expression in x, the number on the axis. One for each --y, or none'),
  curveTable: option.path('A table of points on the curves: text, or one that sphmap wrote'),
  curveColumns: option.texts('Its columns for x and each y. Default: those of the same names, or else all in order'),
  solution: option.choice('sod, riemann, sedov or polytrope', SOLUTIONS),
  residuals: option.toggle('Show y less the curve below each panel'),
};

export const SOLUTION_PARAMETERS = {
  solutionTime: option.measure("The time since the start. Default: the snapshot's"),
  left: option.measures('sod, riemann: DENSITY,VELOCITY,PRESSURE on the left, or inside. For sod: 1,0,1', 3),
  right: option.measures('The same on the right, or outside. For sod: 0.125,0,0.1', 3),
  discontinuity: option.measure('sod, riemann: where they met. Default: the middle of a periodic box, else 0'),
  blastEnergy: option.measure('sedov: the energy. Default: 1'),
  ambientDensity: option.measure('sedov: the density around it. Default: 1'),
  polytropicIndex: option.number('polytrope: n. Default: 1/(γ − 1)', {
    holds: (index) => index >= 0 && index < ENDLESS_INDEX,
    expected: `at least 0 and below ${ENDLESS_INDEX}, where the star has no surface`,
  }),
  starMass: option.measure('polytrope: the mass. Default: that of the chosen particles'),
  starRadius: option.measure("polytrope: the radius. Default: from the run's polytropic constant"),
};

export const SCATTER = {
  ...POINT_SCENE,
  ...SCATTER_AXES,
  ...SCATTER_CURVES,
  ...SOLUTION_PARAMETERS,
  keepRows: option.fromScript<boolean>('true or false', (given) => typeof given === 'boolean'),
} satisfies TableOf<ScatterOptions>;

export type ParsedScatter = Parsed<typeof SCATTER>;
