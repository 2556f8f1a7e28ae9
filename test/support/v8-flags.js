// Tests run much code a few times each. With these flags V8 optimises only what is really hot, and collects less often,
// which saves a third of their time. Results are the same.
import { execFileSync } from 'node:child_process';

const LESS_WORK = [
  '--single-threaded-gc',
  '--interrupt-budget=1000000',
  '--invocation-count-for-turbofan=30000',
  '--wasm-tiering-budget=50000000',
];

const MORE_MEMORY = ['--min-semi-space-size=32'];

/** For the processes of `npm test`. V8 renames its flags, and refuses one that it does not know. */
export function runnerFlags() {
  const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });
  return [...LESS_WORK, ...MORE_MEMORY].filter((flag) => known.includes(`  ${flag.split('=')[0]} `));
}

/** For the processes that a test starts, whose memory it may measure. */
export const CHILD_FLAGS = process.execArgv.filter((flag) => LESS_WORK.includes(flag));
