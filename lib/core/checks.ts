// The one validator for stored data: tests of the shape of plain values from a file or a caller. It loads no package,
// because every map passes it on its way to a file.

/** A member of a list or an object: its key, its value, and the test that it must pass. */
type Member = readonly [key: string | number, value: unknown, test: Test];

export interface Test {
  (value: unknown): boolean;
  /** For a test of a list or an object, so that `failurePath` can look inside. */
  readonly membersOf?: (value: unknown) => readonly Member[];
}

export const isText: Test = (value) => typeof value === 'string';
export const isNumber: Test = (value) => Number.isFinite(value);
export const isPositive: Test = (value) => isNumber(value) && Number(value) > 0;
export const isFlag: Test = (value) => typeof value === 'boolean';
/** 0, 1, 2, … */
export const isWhole: Test = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
/** 1, 2, 3, … */
export const isCount: Test = (value) => isWhole(value) && value !== 0;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function matching(pattern: RegExp): Test {
  return (value) => typeof value === 'string' && pattern.test(value);
}

export function oneOf(...choices: unknown[]): Test {
  return (value) => choices.includes(value);
}

export function anyOf(...tests: Test[]): Test {
  return (value) => tests.some((test) => test(value));
}

export function optional(test: Test): Test {
  return Object.assign((value: unknown) => value === undefined || test(value), { membersOf: test.membersOf });
}

function container<Whole>(isContainer: (value: unknown) => value is Whole, members: (whole: Whole) => Member[]): Test {
  const membersOf = (value: unknown): Member[] => (isContainer(value) ? members(value) : []);
  const passes = (value: unknown): boolean =>
    isContainer(value) && members(value).every(([, item, test]) => test(item));
  return Object.assign(passes, { membersOf });
}

export function listOf(test: Test, length?: number): Test {
  const isList = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.length === (length ?? value.length);
  return container(isList, (list) => Array.from(list, (item, i) => [i, item, test]));
}

/** An object with any keys. */
export function recordOf(test: Test): Test {
  return container(isRecord, (record) => Object.entries(record).map(([key, item]) => [key, item, test]));
}

/** An object with these members. It may have others too. */
export function having(tests: Record<string, Test>): Test {
  return container(isRecord, (record) => Object.entries(tests).map(([key, test]) => [key, record[key], test]));
}

/** Where a value fails its test, as in "types.0.name"; "" if it fails as a whole, and undefined if it passes. */
export function failurePath(value: unknown, test: Test): string | undefined {
  if (test(value)) return undefined;
  for (const [key, item, itemTest] of test.membersOf?.(value) ?? []) {
    const inner = failurePath(item, itemTest);
    if (inner !== undefined) return inner ? `${key}.${inner}` : String(key);
  }
  return '';
}

/** The name of the first member that fails its test. */
export function firstFailure(value: unknown, tests: Record<string, Test>): string | undefined {
  return Object.keys(tests).find((key) => !tests[key]((value as Record<string, unknown> | undefined)?.[key]));
}
