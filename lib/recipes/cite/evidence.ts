// What a file tells of how it was made, and the ways to put numbers into prose.
import type { MeshProvenance } from '../../geometry/meshes/parts.js';
import type { AnyMap } from '../../maps/map.js';
import { distinct, type Assumption } from '../../particles/source.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Provenance } from '../../scene/provenance.js';
import { chainOf, FIELD_OPTIONS, type RecipeRecord } from '../../scene/recipe-record.js';
import { backgroundBySymbol, type Background } from '../../units/background.js';

/** Results of one job, on the same particles and in the same view. */
export interface Evidence {
  readonly provenance: Provenance & Pick<MeshProvenance, 'isosurface' | 'region'>;
  /** One for each result. */
  readonly provenances: readonly Provenance[];
  /** None in a figure, table or mesh. */
  readonly maps: readonly AnyMap[];
  /** That of the job that read the snapshot, even if `plot` or `convert` came after it. */
  readonly recorded: RecipeRecord | undefined;
  readonly options: Readonly<Record<string, unknown>>;
  readonly assumptions: readonly Assumption[];
  /** The quantities that were asked for. */
  readonly quantities: readonly string[];
  /** Whether the name of a field that the job used fits the pattern. */
  uses(field: RegExp): boolean;
}

export function evidenceOf(provenances: readonly Evidence['provenance'][], maps: readonly AnyMap[]): Evidence {
  const [provenance] = provenances;
  const chain = chainOf(provenance.recipe);
  const options = Object.assign({}, ...chain.toReversed().map((recorded) => recorded.options)) as Evidence['options'];
  const asked = maps.length > 0 ? maps.map(({ quantity }) => quantity) : [options.quantity ?? []].flat().map(String);
  const named: Evidence['options'] = { ...options, quantity: asked, select: provenance.select };
  const weights = maps.map(({ weight }) => weight);
  const fields = [...FIELD_OPTIONS.map((name) => named[name]), ...weights, provenance.isosurface?.quantity].join(' ');
  const assumptions = provenances.flatMap((each) => each.assumptions ?? []);
  return {
    provenance,
    provenances,
    maps,
    options,
    recorded: chain.at(-1),
    quantities: asked,
    assumptions: distinct(assumptions),
    uses: (field) => field.test(fields),
  };
}

export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}` : items.join();
}

export function tuple(values: readonly number[], digits = 6): string {
  return `(${values.map((value) => formatNumbers(value, digits)).join(', ')})`;
}

export function unitText(unit: string): string {
  return unit.startsWith('code_') ? 'code units' : unit;
}

export function measure(value: number, unit: string): string {
  return `${formatNumbers(value)} ${unitText(unit)}`.trimEnd();
}

export function cosmologyText(parameters: Background): string {
  return listed(backgroundBySymbol(parameters).map(([name, value]) => `${name} = ${formatNumbers(value)}`));
}
