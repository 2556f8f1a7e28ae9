// How the columns of a type follow from one another.
import type { Alias } from '../particles/source.js';
import { repetitionOf } from './derived.js';
import type { DerivedColumn, StoredColumn, StoredType } from './format.js';

/** A column with its inputs looked up. One that is stored has none. */
export type Recipe =
  | { readonly column: StoredColumn; readonly inputs?: undefined }
  | { readonly column: DerivedColumn; readonly inputs: readonly Recipe[] };

/** Each derived column sees the names defined before it, so it may replace a column that it needs. */
export function recipesOf({ stored, derived }: StoredType): Map<string, Recipe> {
  const recipes = new Map<string, Recipe>(stored.map((column) => [column.name, { column }]));
  for (const column of derived) {
    const inputs = column.needs.map((name) => {
      const input = recipes.get(name);
      if (!input) throw new Error(`The column "${column.name}" needs "${name}", which is not defined before it.`);
      return input;
    });
    recipes.set(column.name, { column, inputs });
  }
  return recipes;
}

/** The numbers that a column holds: those of a recipe, or one component of them. */
type Numbers = readonly [whole: Recipe, component?: number];

function withInputs(recipe: Recipe): Recipe[] {
  return [recipe, ...(recipe.inputs?.flatMap(withInputs) ?? [])];
}

/** Of the columns that hold the same numbers, each but the first is an alias. */
export function aliasesOf(listed: readonly Recipe[]): Map<string, Alias> {
  const all = [...new Set(listed.flatMap(withInputs))];
  const parts = new Map<Recipe, Numbers>();
  for (const recipe of all) {
    if (recipe.inputs && repetitionOf(recipe.column) === 'interleaved') {
      recipe.inputs.forEach((input, axis) => parts.set(input, [recipe, axis]));
    }
    const partOf = recipe.inputs ? undefined : recipe.column.partOf;
    const whole = partOf && all.find(({ column, inputs }) => !inputs && column.name === partOf.of);
    if (whole) parts.set(recipe, [whole, partOf.component]);
  }

  function numbersOf(recipe: Recipe): Numbers {
    const repetition = recipe.inputs && repetitionOf(recipe.column);
    if (!recipe.inputs || repetition === undefined || repetition === 'interleaved')
      return parts.get(recipe) ?? [recipe];
    const numbers = numbersOf(recipe.inputs[0]);
    return repetition === 'whole' || recipe.inputs[0].column.components === 1 ? numbers : [numbers[0], repetition];
  }

  const numbers = listed.map(numbersOf);
  const aliases = new Map<string, Alias>();
  numbers.forEach(([whole, component], i) => {
    const first = numbers.findIndex((other) => other[0] === whole && other[1] === undefined);
    if (first >= 0 && first !== i) aliases.set(listed[i].column.name, { of: listed[first].column.name, component });
  });
  return aliases;
}
