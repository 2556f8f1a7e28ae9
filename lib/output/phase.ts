// A phase diagram as a figure's panel, as a table, and as files of either kind.
import type { PhaseDiagram } from '../analysis/phase/phase.js';
import type { Scalar, Table, TableColumn } from '../analysis/table.js';
import { having, isFlag, isNumber, isText, optional, type Test } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { writeTogether } from '../formats/files/files.js';
import { isProvenance } from '../formats/provenance.js';
import { checkResult, malformedMember } from '../formats/record.js';
import { pathsOf } from '../particles/paths.js';
import type { CellPanel } from '../plot/charts/spec.js';
import { DRAW, type DrawOptions } from '../plot/page.js';
import { isExtreme } from '../fields/statistic.js';
import { figureFiles } from './figures.js';
import { checkOutputs, isFigure } from './registry.js';
import { tableFiles } from './tables.js';
import { withoutTex } from '../plot/labels/tex.js';

const isNumbers: Test = (value) => value instanceof Float64Array;
const isAxis = having({ field: isText, unit: isText, scale: isText, edges: isNumbers });
const isTotal = having({ count: isNumber, weight: (value) => typeof value === 'number' });

const MEMBERS: Record<string, Test> = {
  ...{ x: isAxis, y: isAxis, values: isNumbers, unit: isText, counts: isNumbers, signed: isFlag },
  ...{ quantity: optional(isText), statistic: optional(isText), weight: optional(isText) },
  ...{ weights: having({ values: isNumbers, unit: isText }), total: isTotal, outside: isTotal, unshown: isTotal },
  provenance: isProvenance,
};

function faultOfPhase(diagram: PhaseDiagram): string | undefined {
  const malformed = malformedMember(diagram, MEMBERS);
  if (malformed) return malformed;
  const { x, y, values, counts, weights } = diagram;
  const cells = (x.edges.length - 1) * (y.edges.length - 1);
  const odd = [values, counts, weights.values].find(({ length }) => length !== cells);
  return odd && `it has ${cells} cells but ${odd.length} values`;
}

function cellLabel({ quantity, statistic, weight }: PhaseDiagram): string {
  const words = (name: string): string => (/^[a-z]{2,}(_[a-z]+)+$/.test(name) ? name.replaceAll('_', ' ') : name);
  if (quantity === undefined) return `${words(weight ?? 'particles')} per cell`;
  const weighted =
    weight === undefined || statistic === 'sum' || isExtreme(statistic) ? '' : `${words(weight)}-weighted `;
  return `${weighted}${weighted && statistic === 'mean' ? '' : `${statistic} `}${words(quantity)}`;
}

/** The diagram as a panel of a figure, with its empty cells left blank. */
export function phasePanel(diagram: PhaseDiagram): CellPanel {
  if (diagram?.kind !== 'phase')
    throw new InputError('This is not a phase diagram. Pass what phase returns, once awaited.');
  checkResult('phase diagram', diagram, faultOfPhase, 'phase');
  const { values, counts, unit, signed, provenance } = diagram;
  const [x, y] = [diagram.x, diagram.y].map(({ field, ...axis }) => ({ ...axis, label: withoutTex(field) }));
  const shown = values.map((value, cell) => (counts[cell] > 0 ? value : NaN));
  return { kind: 'cells', x, y, values: shown, label: withoutTex(cellLabel(diagram)), unit, signed, epoch: provenance };
}

/** A row for each cell, along x fastest. */
function phaseTable(diagram: PhaseDiagram): Table {
  const { x, y, counts, weights, weight, quantity, statistic, provenance } = diagram;
  const across = x.edges.length - 1;
  const edges = (['x', 'y'] as const).flatMap((side) =>
    ['low', 'high'].map((end, step): TableColumn => {
      const { field, unit, edges } = side === 'x' ? x : y;
      const values = counts.map((_, cell) => edges[(side === 'x' ? cell % across : Math.floor(cell / across)) + step]);
      return { name: `${side}_${end}`, unit, values, description: `The ${end} edge in ${field}` };
    }),
  );
  const columns: TableColumn[] = [...edges, { name: 'count', unit: '', values: counts, description: 'Particles' }];
  if (weight) columns.push({ name: 'weight', ...weights, description: `Sum of ${weight}` });
  const { unit, values } = diagram;
  if (quantity) columns.push({ name: String(statistic), unit, values, description: cellLabel(diagram) });
  const scalars: Record<string, Scalar> = {};
  for (const part of ['total', 'outside', 'unshown'] as const) {
    scalars[`${part}_count`] = { value: diagram[part].count, unit: '' };
    if (weight) scalars[`${part}_weight`] = { value: diagram[part].weight, unit: weights.unit };
  }
  return { kind: 'table', columns, scalars, provenance };
}

/** Writes a figure (PNG, SVG, PDF) or a table (CSV, FITS, HDF5) to each path. All files appear whole, or none does. */
export async function writePhase(
  paths: string | readonly string[],
  diagram: PhaseDiagram,
  given: DrawOptions = {},
): Promise<void> {
  const options = parseOptions(DRAW, given);
  const list = checkOutputs('phase', paths, { options, inputs: pathsOf(diagram?.provenance?.origin) });
  const figure = { panels: [phasePanel(diagram)], provenance: diagram.provenance };
  // The bright end of the maps' usual colours is lost on white paper.
  const colormap = options.colormap ?? (diagram.signed ? undefined : 'viridis');
  const stored = list.filter((path) => !isFigure(path));
  const tables = stored.length > 0 ? tableFiles(stored, phaseTable(diagram), options) : [];
  await writeTogether([...figureFiles(list, figure, { ...options, colormap }), ...tables], options.signal);
}
