// What a case may end in.
import { SphmapError } from '../../dist/lib/index.js';

/** A message quotes little enough of its input to be read. */
const LONGEST_MESSAGE = 10_000;
const INTERNAL = /\bundefined\b|\[object |Cannot read propert|is not a function|Invalid (typed )?array|call stack/;

/** A result that is wrong on its face. */
export function insist(condition, complaint) {
  if (!condition) throw new Error(`Silently wrong: ${complaint}`);
}

/** What is wrong with an error, unless it is a refusal that was meant. */
export function faultIn(error) {
  const where = (thrown) =>
    `${String(thrown).slice(0, 200)} ${/\n\s+(at .*\/(dist|test)\/.*)/.exec(thrown?.stack)?.[1] ?? ''}`;
  if (!(error instanceof SphmapError)) return `untyped error: ${where(error)}`;
  for (let { cause } = error; cause; { cause } = cause) {
    if ([TypeError, RangeError, ReferenceError].includes(cause.constructor)) return `wrapped fault: ${where(cause)}`;
  }
  if (INTERNAL.test(error.message)) return `wrapped fault: ${where(error)}`;
  if (/(?![\n\t])\p{Cc}/u.test(error.message)) return `control character: ${where(error)}`;
  return error.message.length > LONGEST_MESSAGE ? `endless message: ${where(error)}` : undefined;
}
