/** The base of every error that sphmap raises on purpose. Its message says what was found and what to do. */
export class SphmapError extends Error {
  override name = 'SphmapError';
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
