// Answers calls that come as data, and keeps snapshots, trees and threads between them. It serves Python and the viewer.
import { keepThreadsFor } from '../../threads/pool.js';
import type { Reporter } from '../commands/command.js';
import { isRecord } from '../core/checks.js';
import { SphmapError, UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { parseChoice } from '../core/options/values.js';
import { shortageOr } from '../core/resources.js';
import { CALLS } from './calls.js';
import { Kept } from './kept.js';
import { Request } from './request.js';

/** A person thinks between two calls. Threads that have lived meanwhile need not compile their code again. */
const IDLE_SECONDS = 600;

export class Engine {
  readonly kept = new Kept();

  constructor() {
    keepThreadsFor(IDLE_SECONDS);
  }

  async call(name: unknown, args: unknown, options: unknown, reporter: Reporter): Promise<unknown> {
    const call = CALLS[parseChoice(name, Object.keys(CALLS), 'The call')];
    if (!Array.isArray(args) || args.length !== call.parameters.length || !isRecord(options)) {
      throw new UsageError(`"${name}" takes the arguments [${call.parameters.join(', ')}] and an object of options.`);
    }
    parseOptions(call.options, options);
    reporter.signal?.throwIfAborted();
    return call.run(new Request(args, options, reporter, this.kept));
  }
}

/** What a client is told of a failure. */
export function describeFailure(caught: unknown, signal: AbortSignal): { code: string; message: string } {
  if (signal.aborted) return { code: 'ERR_SPHMAP_CANCELLED', message: 'The call was cancelled.' };
  const error = shortageOr(caught);
  if (error instanceof SphmapError) return { code: error.code, message: error.message };
  return { code: 'ERR_SPHMAP', message: `Unexpected ${(error instanceof Error && error.stack) || String(error)}` };
}
