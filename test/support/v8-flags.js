import { execFileSync } from 'node:child_process';

/**
 * Tests run much code a few times each. With these flags V8 optimises only what is really hot, and collects less often,
 * which saves a third of their time. Results are the same.
 */
const WANTED = [
  '--single-threaded-gc',
  '--min-semi-space-size=32',
  '--interrupt-budget=1000000',
  '--invocation-count-for-turbofan=30000',
  '--wasm-tiering-budget=50000000',
];

/** Those that this Node has. V8 renames its flags, and refuses one that it does not know. */
export function quickFlags() {
  const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });
  return WANTED.filter((flag) => known.includes(`  ${flag.split('=')[0]} `));
}
