// The options that the viewer takes. They are those of `map`, without the ones that make files or several maps.
import { filterTable, type OptionTable } from '../core/options/table.js';
import { map } from '../commands/maps/commands.js';

const LEFT_OUT_GROUPS = ['Output', 'Many haloes'];
const LEFT_OUT = ['shard', 'each', 'species', 'closerView'];

export const VIEW_GROUPS: Readonly<Record<string, OptionTable>> = Object.fromEntries(
  Object.entries(map.flags)
    .filter(([heading]) => !LEFT_OUT_GROUPS.includes(heading))
    .map(([heading, table]) => [heading, filterTable(table, (_, name) => !LEFT_OUT.includes(name))]),
);
