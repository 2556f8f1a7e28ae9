// Checks the recipe that an output carries.
import {
  anyOf,
  failurePath,
  having,
  isCount,
  isFlag,
  isNumber,
  isText,
  isWhole,
  listOf,
  matching,
  optional,
  recordOf,
  type Test,
} from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { checkVersion } from '../formats/record.js';
import { MOST_SHARDS } from '../maps/parts/part.js';
import { RECIPE_VERSION, type FileRecord, type RecipeRecord } from '../scene/recipe-record.js';
import { HASH_PATTERN } from './hashes.js';

/** The most outputs in a chain, each made from the one before. */
const LONGEST_CHAIN = 32;

const isWord = anyOf(isText, isNumber);

const FILE = {
  name: matching(/^(?!\.\.?$)[^/\0]+$/),
  bytes: isWhole,
  hash: optional(matching(HASH_PATTERN)),
};

const isFileList = listOf(having(FILE));
const hasFiles: Test = Object.assign((files: unknown) => isFileList(files) && (files as unknown[]).length > 0, {
  membersOf: isFileList.membersOf,
});

const RECIPE = {
  version: isNumber,
  release: optional(matching(/^\d+\.\d+\.\d+[\w.+-]*$/)),
  command: isText,
  inputs: listOf(having({ files: hasFiles })),
  options: recordOf(optional(anyOf(isWord, isFlag, listOf(isWord)))),
  named: optional(recordOf(having(FILE))),
  parts: optional((parts) => isCount(parts) && Number(parts) <= MOST_SHARDS),
  unrepeatable: optional(isText),
};

/** Only the members that were checked, in a fixed order, since they may be written into another output. */
function checkedMembers<Data extends object>(data: Data, tests: Record<string, Test>): Data {
  const keys = Object.keys(tests).filter((key) => key in data) as (keyof Data)[];
  return Object.fromEntries(keys.map((key) => [key, data[key]])) as Data;
}

/** The recipe in an output. */
export function checkedRecipeRecord(data: unknown, where: string, depth = 0): RecipeRecord {
  const { version } = Object(data) as { version?: unknown };
  checkVersion(version, where, 'recipe', RECIPE_VERSION);
  const failure = failurePath(data, having(RECIPE));
  if (failure !== undefined || depth > LONGEST_CHAIN) {
    const place = failure === undefined ? 'by its depth' : `at ${failure}`;
    throw new InputError(`The recipe in ${where} is damaged ${place}. Copy the file again.`);
  }
  const recipe = checkedMembers(data as RecipeRecord, RECIPE);
  const checkedFile = (file: FileRecord): FileRecord => checkedMembers(file, FILE);
  const inputs = recipe.inputs.map(({ files, madeBy }) => ({
    files: files.map(checkedFile),
    ...(madeBy !== undefined && { madeBy: checkedRecipeRecord(madeBy, where, depth + 1) }),
  }));
  if (!recipe.named) return { ...recipe, inputs };
  const named = Object.entries(recipe.named).map(([key, file]) => [key, checkedFile(file)] as const);
  return { ...recipe, inputs, named: Object.fromEntries(named) };
}
