// Tests of the shape of plain data that came from a caller or a file.

export type Test = (value: unknown) => boolean;

export const isText: Test = (value) => typeof value === 'string';
export const isNumber: Test = Number.isFinite;
export const isPositive: Test = (value) => isNumber(value) && Number(value) > 0;
export const isFlag: Test = (value) => typeof value === 'boolean';
export const isCount: Test = (value) => Number.isSafeInteger(value) && Number(value) > 0;
export const optional = (test: Test): Test => {
  return (value) => value === undefined || test(value);
};
export const oneOf = (...choices: unknown[]): Test => {
  return (value) => choices.includes(value);
};
export const listOf = (test: Test, length?: number): Test => {
  return (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(test);
};
export const having = (tests: Record<string, Test>): Test => {
  return (value) => firstFailure(value, tests) === undefined;
};

export function firstFailure(value: unknown, tests: Record<string, Test>): string | undefined {
  return Object.keys(tests).find((key) => !tests[key]((value as Record<string, unknown> | undefined)?.[key]));
}
