import * as option from '../../core/options/kinds.js';
import type { MapCommand, MapRequest } from './map-request.js';
import type { Command } from '../command.js';
import { SKY_OVERLAYS, OVERLAYS, LABELS, AXES } from '../../figures/options.js';
import { FIGURE } from '../../plot/page.js';
import { OUTPUT, PHYSICS, QUIET, SHARD, TYPE, WRITE } from '../options/flags.js';
import { QUANTITY } from '../../maps/options.js';
import { RUNNING as WORK, VIEW } from '../../scene/options.js';
import type { OptionTable } from '../../core/options/table.js';
import { OPEN } from '../../snapshots/options.js';
import { MODELS, MODEL_OPTIONS } from '../../emission/options.js';
import { OBSERVING } from '../../maps/observe/options.js';
import { STOKES } from '../options/stokes.js';

const EACH = {
  each: option.toggle(
    'Only a figure for each snapshot, with its name added; --no-each: only their grid. Default: both',
  ),
};

const merged = (groups: Command['flags']): OptionTable => Object.assign({}, ...Object.values(groups)) as OptionTable;

/** A command that makes maps. `frame` holds the flags that describe its own kind of grid, and `more` any others. */
export function mappingCommand(
  name: MapCommand,
  frame: OptionTable,
  text: Pick<Command, 'describe' | 'examples'>,
  more: Command['flags'] = { Polarisation: STOKES },
): Command {
  const labels = { ...LABELS, ...(name === 'sky' ? {} : AXES) };
  const overlays: Command['flags'] =
    name === 'cube' || name === 'ppv' ? {} : { Overlays: name === 'sky' ? SKY_OVERLAYS : OVERLAYS };
  return {
    name,
    files: 'SNAPSHOT...',
    ...text,
    flags: {
      'What to map': { ...QUANTITY, ...TYPE },
      Output: { ...OUTPUT, ...WRITE },
      View: VIEW,
      Grid: frame,
      Figures: { ...FIGURE, ...EACH, ...labels },
      ...overlays,
      Physics: PHYSICS,
      ...MODELS,
      ...more,
      Observing: OBSERVING,
      'Where the file does not say, or is wrong': OPEN,
      Running: { ...(name !== 'ppv' && SHARD), ...WORK, ...QUIET },
    },
    async run(job) {
      const request: MapRequest = {
        command: name,
        type: job.options(TYPE).type,
        open: job.options(OPEN),
        map: job.options({
          ...QUANTITY,
          ...VIEW,
          ...frame,
          ...PHYSICS,
          ...MODEL_OPTIONS,
          ...merged(more),
          ...OBSERVING,
          ...WORK,
        }),
        write: job.options({ ...WRITE, ...FIGURE }),
        panels: job.options({ ...labels, ...merged(overlays) }),
        ...job.options(EACH),
      };
      const { shard } = job.options(SHARD);
      if (name !== 'sky') await (await import('./start-threads.js')).startThreadsFor(job.inputs[0], request.map);
      if (shard === undefined) await (await import('./run.js')).runMaps(job, request);
      else await (await import('./parts.js')).runShard(job, request, shard);
    },
  };
}
