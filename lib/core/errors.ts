import { optionName } from './names.js';

/** An expression, with the mark below its fault, fits. Of a longer message, only so much of each end is kept. */
const [LONGEST_MESSAGE, KEPT_END] = [6000, 400];

/** Messages quote the input, which may be endless, or hold codes that a terminal would obey. */
function printable(message: string): string {
  const ends = message.length > LONGEST_MESSAGE ? [message.slice(0, KEPT_END), message.slice(-KEPT_END)] : [message];
  return ends.join(' … ').replace(/(?![\n\t])\p{Cc}/gu, '?');
}

/** A flag in a message, or a text in quotes, which may be the user's own or a whole command and so stays as it is. */
const FLAG_OR_QUOTE = /"[^"\n]*"|(?<=^|[\s(])(?:--(no-)?([a-z][a-z\d]*(?:-[a-z\d]+)*)|-([qo]))(?![\w=-])/g;

/** Messages are written with flags. A script is told the options: `faceOn` for --face-on. */
export function withOptionNames(message: string): string {
  return message.replace(FLAG_OR_QUOTE, (found, no?: string, flag?: string, letter?: string) => {
    if (letter) return letter === 'q' ? '`quantity`' : '`outputs`';
    if (!flag) return found;
    return `\`${optionName(flag)}${no ? ': false' : ''}\``;
  });
}

/** The base of every error that sphmap raises on purpose. Its message says what was found and what to do. */
export class SphmapError extends Error {
  override name = 'SphmapError';
  /** Tells the kind of error, and stays the same in every release, whatever the message says. */
  readonly code: `ERR_SPHMAP${string}` = 'ERR_SPHMAP';
  /** @internal The message as the command line says it. */
  declare shellMessage: string;

  constructor(message = '', options?: { cause?: unknown }) {
    super(withOptionNames(printable(message)), options);
    Object.defineProperty(this, 'shellMessage', { value: printable(message), writable: true });
  }

  /** @internal Adds a sentence to the message. */
  append(sentence: string): void {
    this.shellMessage += ` ${sentence}`;
    this.message = withOptionNames(this.shellMessage);
  }
}

/** An error's message with flags. That is the form to quote in another message, or to record. */
export function shellMessageOf(error: Error): string {
  return error instanceof SphmapError ? error.shellMessage : error.message;
}

/** An option or flag is wrong. The command line exits with 2. */
export class UsageError extends SphmapError {
  override name = 'UsageError';
  override readonly code: SphmapError['code'] = 'ERR_SPHMAP_USAGE';
}

/** A file or an array is missing, damaged, or lacks what the job needs. The command line exits with 1. */
export class InputError extends SphmapError {
  override name = 'InputError';
  override readonly code: SphmapError['code'] = 'ERR_SPHMAP_INPUT';
}

/** A result cannot be written. The command line exits with 1. */
export class OutputError extends SphmapError {
  override name = 'OutputError';
  override readonly code: SphmapError['code'] = 'ERR_SPHMAP_OUTPUT';
}

/** The system has run out of memory, threads or open files, or a thread has died. The command line exits with 1. */
export class ResourceError extends SphmapError {
  override name = 'ResourceError';
  override readonly code: SphmapError['code'] = 'ERR_SPHMAP_RESOURCE';
}

/** For `catch`, where a bad input is an answer: gives an `InputError` back, and throws any other error again. */
export function keepInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

/** The result, or the error that says why there is none. Errors that are not sphmap's own are thrown. */
export function attempt<T>(work: () => T): T | SphmapError {
  try {
    return work();
  } catch (error) {
    if (error instanceof SphmapError) return error;
    throw error;
  }
}

/** The result, or undefined in place of a `UsageError`. */
export function undefinedIfInvalid<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** Puts `subject`, such as a flag, and a colon before the message of a `UsageError`. */
export function blaming<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${subject}: ${shellMessageOf(error)}`) : error;
  }
}
