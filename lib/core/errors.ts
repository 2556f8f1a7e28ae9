/** An expression, with the mark below its fault, fits. Of a longer message, only so much of each end is kept. */
const [LONGEST_MESSAGE, KEPT_END] = [6000, 400];

/** Messages quote the input, which may be endless, or hold codes that a terminal would obey. */
function printable(message: string): string {
  const ends = message.length > LONGEST_MESSAGE ? [message.slice(0, KEPT_END), message.slice(-KEPT_END)] : [message];
  return ends.join(' … ').replace(/(?![\n\t])\p{Cc}/gu, '?');
}

/** The base of every error that sphmap raises on purpose. Its message says what was found and what to do. */
export class SphmapError extends Error {
  override name = 'SphmapError';

  constructor(message = '', options?: { cause?: unknown }) {
    super(printable(message), options);
  }
}

/** An option or flag is wrong. The command line exits with 2. */
export class UsageError extends SphmapError {
  override name = 'UsageError';
}

/** A file or an array is missing, damaged, or lacks what the job needs. The command line exits with 1. */
export class InputError extends SphmapError {
  override name = 'InputError';
}

/** A result cannot be written. The command line exits with 1. */
export class OutputError extends SphmapError {
  override name = 'OutputError';
}

/** The system has run out of memory, threads or open files, or a thread has died. The command line exits with 1. */
export class ResourceError extends SphmapError {
  override name = 'ResourceError';
}
