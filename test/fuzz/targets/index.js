// A target has `samples()`, which gives sound files and the mutations that suit each, and `use(sample, dice)`, which does what
// a user would with those files in the working folder. `use` may give fingerprints of the parts that it read.
import * as commands from './commands.js';
import * as expressions from './expressions.js';
import * as halos from './halos.js';
import * as meshes from './meshes.js';
import * as outputs from './outputs.js';
import * as protocol from './protocol.js';
import * as snapshots from './snapshots.js';
import * as tables from './tables.js';

export const TARGETS = Object.assign(
  {},
  ...[snapshots, outputs, meshes, tables, expressions, commands, halos, protocol].map((each) => each.TARGETS),
);
