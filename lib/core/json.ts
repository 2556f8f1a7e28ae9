// The JSON records in files.

/** Far more than a record of ours has, and far less than would overflow the stack of whatever walks one. */
const DEEPEST = 200;

function isShallow(value: unknown, depth: number): boolean {
  if (value === null || typeof value !== 'object') return true;
  return depth < DEEPEST && Object.values(value).every((member) => isShallow(member, depth + 1));
}

/** Undefined unless the text is JSON of a sensible depth. */
export function parseJson(text: unknown): unknown {
  try {
    const parsed: unknown = JSON.parse(String(text));
    return isShallow(parsed, 0) ? parsed : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
