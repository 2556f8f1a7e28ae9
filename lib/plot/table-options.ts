// What a figure of tables shows. Checking these loads no drawing package.
import * as option from '../core/options/kinds.js';
import type { Parsed, TableOf } from '../core/options/table.js';
import type { List } from '../core/options/values.js';
import type { Measure } from '../units/parse.js';
import { labelOption, labelsOption } from './labels/tex.js';

/** The options of `tableFigure`. */
export interface TableFigureOptions {
  /** A column. Default: the table's radius or time, else its first. */
  x?: string;
  /** One or several columns. Those of one unit share a panel. Default: the table's own choice, else all. */
  y?: string | readonly string[];
  /** Default: linear along x, and along y log for positive values of wide range. */
  xscale?: 'linear' | 'log';
  yscale?: 'linear' | 'log';
  /** Bare numbers are in the unit of the axis. */
  xlim?: List<Measure>;
  ylim?: List<Measure>;
  /** Default: those of the first table. */
  xunit?: string;
  yunit?: string;
  xlabel?: string;
  ylabel?: string;
  /** In the legend, for each table in turn; of one table, for each line. Default: times, or the names of the files. */
  label?: string | readonly string[];
}

export const TABLE_AXES = {
  x: option.text("A column. Default: the table's radius or time, else its first"),
  y: option.texts('Columns; those of one unit share a panel. Default: a choice'),
  xscale: option.choice('linear or log', ['linear', 'log']),
  yscale: option.choice('linear or log. Default: log for positive values of wide range', ['linear', 'log']),
  xlim: option.measures('MIN,MAX. Numbers without a unit are in that of the axis', 2),
  ylim: option.measures('The same for y', 2),
  xunit: option.text('The unit of x, such as Myr. Default: that of the first table'),
  yunit: option.text('The same for y'),
};

export const TABLE_FIGURE = {
  ...TABLE_AXES,
  xlabel: labelOption('The name of the horizontal axis'),
  ylabel: labelOption('The name of the vertical axis'),
  label: labelsOption('The name of a line in the legend. Repeat it for each'),
} satisfies TableOf<TableFigureOptions>;

export type ParsedTableFigure = Parsed<typeof TABLE_FIGURE>;
