// Targets with each kind of fault, for the test of the fuzzer itself.
import { readFileSync } from 'node:fs';
import { InputError } from '../../dist/lib/core/errors.js';
import { cut } from './mutations/bytes.js';

const WHOLE = Buffer.from('12345678');
const kept = [];

const refuse = (message, cause) => () => Promise.reject(new InputError(message, { cause }));

/** What each does with a file that is cut short. */
const REACTIONS = {
  tolerant: () => undefined,
  strict: refuse('The file is cut short. Copy it again.'),
  untyped: (bytes) => bytes.readDoubleLE(0),
  relabelled: refuse('The file is damaged.', new RangeError('offset')),
  garbled: refuse(`The file has ${undefined} rows.`),
  silent: (bytes) => ({ size: bytes.length }),
  crashing: () => process.kill(process.pid, 'SIGKILL'),
  stray: () => new Promise(() => void Promise.reject(new Error('Nobody awaits this.'))),
  sleeping: () => new Promise(() => undefined),
  claiming: () => void kept.push(new Uint8Array(2 ** 28)),
  spinning() {
    for (;;);
  },
  filling() {
    for (;;) kept.push(Buffer.alloc(2 ** 22, 1));
  },
};

function targetOf(react) {
  return {
    samples: () => [{ files: { data: WHOLE }, mutations: { data: [cut] } }],
    use() {
      const bytes = readFileSync('data');
      return bytes.equals(WHOLE) ? { size: bytes.length } : react(bytes);
    },
  };
}

export const TARGETS = Object.fromEntries(Object.entries(REACTIONS).map(([name, react]) => [name, targetOf(react)]));
