// One column of a binned table: what is asked for, and how a pass gives it.
import type { DisplayUnit } from '../../maps/quantities.js';
import type { TableColumn } from '../table.js';
import type { Statistic } from '../../fields/statistic.js';
import type { Tally } from './tallies.js';

export interface ColumnRequest {
  /** A field, a stored column or an expression. */
  readonly quantity: string;
  /** Default: by the field's kind. */
  readonly statistic?: Statistic;
  /** Default: the quantity, and then its statistic if that is not the usual one. */
  readonly name?: string;
  readonly unit?: string;
  /** Set to add up the weights that the quantity gives as --weight. */
  readonly asWeight?: boolean;
}

export interface PlannedColumn {
  readonly name: string;
  readonly statistic: Statistic;
  readonly tally: Tally;
  readonly shown: DisplayUnit;
  /** Once the pass is over. `sizes` are the bins' volumes or areas as stored, which only a density needs. */
  finish(sizes?: Float64Array): { column: TableColumn; errors?: Float64Array };
}
