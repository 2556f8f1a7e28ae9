// Runs cases in a process of their own, which is replaced when one of them ends it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CHILD_FLAGS } from '../support/v8-flags.js';

/** For one case, on files of a few kilobytes. `seconds` are those of the CPU, so a busy machine does not matter. */
const CAPS = { megabytes: 256, seconds: 5, idleSeconds: 120 };

export class Supervisor {
  #child;
  #stderr = '';

  /** `module` is the URL of one that exports TARGETS. `keep` names a folder for the files of the last case. */
  constructor(module, { caps, keep } = {}) {
    const folder = mkdtempSync(join(tmpdir(), 'sphmap-fuzz-'));
    this.settings = { module, folder, caps: { ...CAPS, ...caps }, keep };
  }

  #start() {
    const env = { ...process.env, XDG_CACHE_HOME: this.settings.folder, TMPDIR: this.settings.folder };
    const options = {
      env,
      execArgv: ['--max-old-space-size=1024', '--single-threaded-gc', ...CHILD_FLAGS],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    };
    const child = fork(new URL('runner.js', import.meta.url), [JSON.stringify(this.settings)], options);
    child.stderr.on('data', (text) => (this.#stderr = (this.#stderr + text).slice(-4000)));
    return child;
  }

  /** Gives `{ end: 'result' | 'error' }`, or `{ fault }`. */
  run(name, seed) {
    const child = (this.#child ??= this.#start());
    this.#stderr = '';
    return new Promise((resolve) => {
      const finish = (outcome) => {
        clearTimeout(timer);
        child.off('message', finish).off('close', died);
        resolve(outcome);
      };
      const died = (code, signal) => {
        this.#child = undefined;
        const cap = /^watchdog: (.*)/m.exec(this.#stderr)?.[1];
        finish({ fault: cap ?? `crash (${signal ?? code}): ${this.#stderr.trim()}` });
      };
      const timer = setTimeout(() => {
        this.#stderr = 'watchdog: hang, while idle';
        child.kill('SIGKILL');
      }, this.settings.caps.idleSeconds * 1000);
      child.on('message', finish).on('close', died).send({ name, seed });
    });
  }

  async close() {
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'close');
    rmSync(this.settings.folder, { recursive: true, force: true });
  }
}
