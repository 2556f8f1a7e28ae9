// The cost of a whole process.
import { execFileSync } from 'node:child_process';
import { programPath } from '../lib/core/version.js';
import { python, SIDE, VIEW } from './measure.js';

/** Linux's high-water mark of the resident set, in KiB. Unlike `maxRSS`, it is not inherited from this process. */
const REPORT = `data:text/javascript,import fs from "node:fs";
process.on("exit", () => console.log(/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]))`;

/** Node parses the certificates that this names at every start, which takes longer than its start itself. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** The frame that every workload fills. */
export const FRAME = ['--center', VIEW.center.join(), '--width', String(SIDE)];

export interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

export function runNode(words: readonly string[]): string {
  return execFileSync(process.execPath, words, { env, encoding: 'utf8' });
}

/** The time and the peak memory of `sphmap WORDS`. */
export function costOf(words: readonly (string | number)[]): Cost {
  const started = performance.now();
  const kibibytes = Number(runNode(['--import', REPORT, programPath(), ...words.map(String), '--quiet']));
  return { seconds: (performance.now() - started) / 1000, megabytes: kibibytes * 1024e-6 };
}

/** What footprint.py prints. `bound` is all CPU time over that of the busiest thread. */
interface Footprint {
  readonly exit: number;
  readonly wall: number;
  readonly cpu: number;
  readonly bound: number;
  readonly readMB: number;
  readonly peakMB: number;
}

export function footprintOf(words: readonly (string | number)[]): Footprint {
  const footprint = python<Footprint>('footprint.py', process.execPath, programPath(), ...words, '--quiet');
  if (footprint.exit !== 0) throw new Error(`"sphmap ${words.join(' ')}" has failed.`);
  return footprint;
}
