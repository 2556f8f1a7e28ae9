// The cells that the bins of two fields make.
import { declarePortable, remade } from '../../../threads/portable.js';
import { loopNode, type Loop } from '../../fields/graph.js';
import { nodeReading, type Reading } from '../../passes/reading.js';
import type { Bins } from './bins.js';
import type { AxisValues } from './field-axis.js';

/** Why particles are in no cell. Each completes "they …". */
export const LEFT_OUT = [
  ['outside', 'lie beyond --xlim or --ylim'],
  ['unshown', 'have a value that is not finite, or that a log axis cannot show (see --xscale and --yscale)'],
] as const;

/** Gives the cell of each particle. Two more follow the last: for those outside, and for those that have no place. */
function cellLoop(across: Bins, up: Bins): Loop {
  const outside = across.count * up.count;
  const [floorX, floorY] = [across, up].map(({ spacing }) => (spacing === 'log' ? 0 : -Infinity));
  return function findCells(cells, [xs, ys], [perX, perY]) {
    for (let i = 0; i < cells.length; i++) {
      const u = xs[i] * perX, v = ys[i] * perY; // prettier-ignore
      const column = across.indexOf(u), row = up.indexOf(v); // prettier-ignore
      if (column >= 0 && column < across.count && row >= 0 && row < up.count) cells[i] = row * across.count + column;
      else cells[i] = u > floorX && u < Infinity && v > floorY && v < Infinity ? outside : outside + 1;
    }
  };
}

export function cellReading(axes: readonly AxisValues[], [across, up]: readonly Bins[]): Reading {
  const inputs = axes.map(({ node }) => node);
  // The constants also tell this node from one with other bins.
  const constants = [...axes.map(({ factor }) => factor), ...across.edges.subarray(0, 2), ...up.edges.subarray(0, 2)];
  return nodeReading('the cell', loopNode(remade(cellLoop, across, up), inputs, constants));
}

declarePortable('lib/analysis/binning/cells', { cellLoop });
