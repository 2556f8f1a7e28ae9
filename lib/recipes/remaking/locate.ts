import { commandNamed } from '../../commands/index.js';
import { listedOptions as listed } from '../../commands/stored-options.js';
import type { Making } from '../../scene/recipe-record.js';

export function listedOptions(path: string, making: Making, signal?: AbortSignal): ReturnType<typeof listed> {
  return listed(commandNamed(making.command, path), path, making, signal);
}
