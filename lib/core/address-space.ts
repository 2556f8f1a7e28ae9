// The limit of "ulimit -v". The command reads it before all else, so this file imports nothing of the library.
import { readFileSync } from 'node:fs';

/** With this flag, WebAssembly checks its bounds itself, and needs no 10 GiB of guard pages for each memory. */
export const NO_GUARD_PAGES = '--disable-wasm-trap-handler';

let addresses: number | undefined;

/** The bytes of address space that `ulimit -v` allows. Only Linux tells. */
export function addressLimit(): number {
  try {
    addresses ??= Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
  } catch {
    addresses = Infinity;
  }
  return addresses;
}

export function hasGuardPages(): boolean {
  return ![...process.execArgv, process.env.NODE_OPTIONS].join().includes(NO_GUARD_PAGES);
}
