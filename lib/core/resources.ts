// What the system lets this process have, and what to say when it runs out.
import { addressLimit, hasGuardPages, NO_GUARD_PAGES } from './address-space.js';
import { ResourceError } from './errors.js';

/** V8's words for memory that it was refused. */
const NO_MEMORY = /allocation failed|could not allocate|out of memory/i;

const LESS = 'Use fewer pixels, quantities or --threads, or ask for more memory.';

/** In WebAssembly's pages of 64 KiB: 256 MiB, and V8's own limit of 4 GiB. */
const FEW_PAGES = 2 ** 12;
const MOST_PAGES = 2 ** 16;

/**
 * For a package whose WebAssembly memory may grow to gigabytes, all of which V8 reserves at once. Under `ulimit -v`, it
 * reserves little while `load` runs. The memory can still grow later, by being copied.
 */
export async function withSmallReserve<T>(load: () => Promise<T>): Promise<T> {
  if (addressLimit() === Infinity) return load();
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString(`--wasm-max-mem-pages=${FEW_PAGES}`);
  try {
    return await load();
  } finally {
    setFlagsFromString(`--wasm-max-mem-pages=${MOST_PAGES}`);
  }
}

export function outOfMemory(cause: unknown): ResourceError {
  if (addressLimit() === Infinity) return new ResourceError(`The memory has run out. ${LESS}`, { cause });
  const found = `The memory has run out: "ulimit -v" allows ${Number((addressLimit() / 2 ** 30).toPrecision(3))} GiB of addresses`;
  const message = !hasGuardPages()
    ? `${found}. ${LESS}`
    : `${found}, and WebAssembly reserves 10 GiB at a time. Set NODE_OPTIONS=${NO_GUARD_PAGES}, so that it does not.`;
  return new ResourceError(message, { cause });
}

/** An error that comes from a thread has lost its code, but its message starts with it. */
function codeOf(error: unknown): unknown {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  return code ?? /^E[A-Z]+(?=:)/.exec(String(message))?.[0];
}

/** A shortage of memory, threads or open files as a `ResourceError`; any other error as it is. */
export function shortageOr(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof ResourceError) return error;
  const code = codeOf(error);
  const shortage = (advice: string): ResourceError => new ResourceError(advice, { cause: error });
  if ([code, codeOf(error.cause)].some((each) => each === 'EMFILE' || each === 'ENFILE')) {
    return shortage('Too many files are open. Use fewer --threads, or raise "ulimit -n".');
  }
  if (code === 'ERR_WORKER_INIT_FAILED') {
    return shortage(`A thread could not start (${error.message}). Use fewer --threads, or raise "ulimit -u" and "-n".`);
  }
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') {
    return shortage('A thread has run out of heap. Raise it, as with NODE_OPTIONS=--max-old-space-size=4096.');
  }
  if (code === 'ERR_WORKER_ENDED')
    return shortage('A thread ended before its work was done. Try again, or with --threads 1.');
  const isRefusal = code === 'ENOMEM' || (error.name === 'RangeError' && NO_MEMORY.test(error.message));
  return isRefusal ? outOfMemory(error) : error;
}

/** For `catch`. */
export function rethrowShortage(error: unknown): never {
  throw shortageOr(error);
}

/** Runs `cleanUp` after `work`, or when the process exits before that. The latest to start is cleaned up first. */
export async function withCleanUp<T>(cleanUp: () => void, work: () => Promise<T>): Promise<T> {
  process.prependListener('exit', cleanUp);
  try {
    return await work();
  } finally {
    process.off('exit', cleanUp);
    cleanUp();
  }
}
