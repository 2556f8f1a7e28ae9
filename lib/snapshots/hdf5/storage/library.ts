import type * as H5wasm from 'h5wasm/node';
import { outOfMemory, withSmallReserve } from '../../../core/resources.js';

export type Hdf5 = typeof H5wasm;

let loading: Promise<Hdf5> | undefined;

/** h5wasm, ready for use. By default it prints its errors and returns garbage; this one throws them. */
export function loadHdf5(): Promise<Hdf5> {
  loading ??= withSmallReserve(async () => {
    const h5wasm = await import('h5wasm/node');
    // It fails only for want of memory, and then with an error of its own error handler.
    const module = await h5wasm.ready.catch((cause: unknown) => Promise.reject(outOfMemory(cause)));
    module.activate_throwing_error_handler();
    return h5wasm;
  });
  return loading;
}

/** The library's message is a stack of calls, of which the last says what went wrong. */
export function libraryErrorReason(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const calls = [...text.matchAll(/^\s*#\d+: .* in \w+\(\): (.*)$/gm)];
  return calls.at(-1)?.[1] ?? text.split('\n')[0];
}
