// The calls that the engine answers. Python's functions are generated from this table.
import { atHalo } from '../analysis/halo-frame.js';
import type { Where } from '../analysis/interpolation/places.js';
import { AT_POINTS } from '../analysis/interpolation/plan.js';
import { PHASE } from '../analysis/phase/options.js';
import { PROFILE } from '../analysis/profiles/options.js';
import { SCATTER } from '../analysis/scatter/options.js';
import { evaluate, EVALUATE } from '../analysis/subsets/select.js';
import { describeFields, DESCRIBE_FIELDS, summarise, SUMMARY } from '../analysis/summary.js';
import * as api from '../api.js';
import { optionsOf, type JobResult } from '../commands/command.js';
import { chooseType } from '../commands/each-snapshot.js';
import { RECIPE } from '../commands/flags.js';
import { commandNamed } from '../commands/index.js';
import { checkedOptions } from '../commands/recorded-options.js';
import * as option from '../core/options/kinds.js';
import { filterTable, parseOptions, pickOptions, without, type OptionTable } from '../core/options/table.js';
import { openHalos } from '../halos/open.js';
import { HALO_TABLE, OPEN_HALOS } from '../halos/options.js';
import { MAP_TABLES } from '../maps/api.js';
import type { Source } from '../particles/source.js';
import { execute } from '../recipes/job.js';
import { RUN } from '../recipes/options.js';
import type { Recipe } from '../recipes/recipe.js';
import { runWith } from '../recipes/run.js';
import { SCENE } from '../scene/options.js';
import { OPEN } from '../snapshots/options.js';
import { OF_ARRAYS, OF_FILES, type Call, type Request } from './request.js';
import { RESULT_CALLS } from './results.js';

/** Runs a recipe on the snapshots that are kept open, and gives its results as data. */
export async function collect(
  { reporter, kept }: Pick<Request, 'reporter' | 'kept'>,
  recipe: Recipe,
  wantsFigure = false,
): Promise<JobResult[]> {
  const command = commandNamed(recipe.command, 'the recipe');
  const options = checkedOptions(optionsOf(command), recipe.options, 'the call');
  const results: JobResult[] = [];
  const collector = { wantsFigure, take: (result: JobResult) => void results.push(result) };
  await execute(command, { ...recipe, options }, reporter, { open: kept.open, collector });
  return results;
}

/** A file's result comes from the command itself, and that of arrays from the library's call. */
function maker(
  name: string,
  gives: Call['gives'],
  table: OptionTable,
  ofArrays?: (source: Source, options: never) => Promise<unknown>,
): Call {
  const { describe, flags } = commandNamed(name, 'the engine');
  const batch = filterTable(flags['Many haloes'] ?? {}, ({ form }) => form !== 'destination');
  const flagged = optionsOf(commandNamed(name, 'the engine'));
  const ofFiles = { ...filterTable(OF_FILES, (_, option) => option in flagged), ...batch, hash: RECIPE.hash };
  return {
    describe,
    parameters: ['source'],
    gives,
    options: { ...table, ...ofFiles, ...(ofArrays && OF_ARRAYS) },
    async run(request) {
      if (ofArrays && typeof request.args[0] !== 'string') {
        request.refuse(ofFiles, { ...table, ...OF_ARRAYS }, 'needs a file, and these are arrays');
        return ofArrays(await request.source(table), request.options(table) as never);
      }
      const { quantity, top, haloSelect, stack } = request.given;
      const recipe = { command: name, inputs: [request.path()], outputs: [], options: request.given };
      const results = (await collect(request, recipe)).map(({ maps, table, diagram }) => {
        return maps?.length === 1 && !Array.isArray(quantity) ? maps[0] : (maps ?? table ?? diagram);
      });
      return ofArrays && (top ?? haloSelect) !== undefined && !stack ? results : results[0];
    },
  };
}

const SNAPSHOT = { snapshot: option.path("The haloes' snapshot, which gives a, h and the units") };

const TOTALS = filterTable(optionsOf(commandNamed('totals', 'the engine')), (_, name) => {
  const { Output, Recipe } = commandNamed('totals', 'the engine').flags;
  return !(name in Output || name in Recipe || name === 'quiet');
});

export const CALLS: Readonly<Record<string, Call>> = {
  project: maker('map', 'Map', MAP_TABLES.projection, api.project),
  slice: maker('slice', 'Map', MAP_TABLES.slice, api.slice),
  cube: maker('cube', 'Map', MAP_TABLES.cube, api.cube),
  ppv: maker('ppv', 'Map', MAP_TABLES.ppv, api.ppv),
  sky: maker('sky', 'Map', MAP_TABLES.sky, api.sky),
  profile: maker('profile', 'Table', PROFILE, api.profile),
  phase: maker('phase', 'Phase', PHASE, api.phase),
  totals: maker('totals', 'Table', TOTALS),
  scatter: {
    describe: commandNamed('scatter', 'the engine').describe,
    parameters: ['source'],
    gives: 'Scatter',
    options: { ...SCATTER, ...OF_FILES, ...OF_ARRAYS },
    run: async (request) => api.scatter(await request.source(SCATTER), request.options(SCATTER)),
  },
  evaluate: {
    describe: 'The value of a field, a vector or an expression for each particle, proper and physical',
    parameters: ['source', 'field'],
    gives: 'Values',
    options: { ...EVALUATE, ...OF_FILES, ...OF_ARRAYS },
    async run(request) {
      const quantity = option.text('').parse(request.args[1], 'The field');
      const made = await evaluate(await request.source(EVALUATE), quantity, request.options(EVALUATE));
      return { kind: 'particles', quantity, ...made };
    },
  },
  interpolate: {
    describe:
      'Fields, or their derivatives or columns, at points that count from the centre along the axes of the view',
    parameters: ['source', 'points'],
    gives: 'Values',
    options: { ...AT_POINTS, ...SCENE, ...OF_FILES, ...OF_ARRAYS },
    async run(request) {
      const particles = await request.source({ ...SCENE, ...AT_POINTS });
      const [source, scene] = await atHalo(particles, pickOptions(SCENE, request.options(SCENE)));
      return request.kept.interpolator(source, scene).at(request.args[1] as Where, request.options(AT_POINTS));
    },
  },
  info: {
    describe: 'The format, time, units and particle types of a snapshot',
    parameters: ['path'],
    options: { ...SUMMARY, ...OPEN },
    run: async (request) => summarise(await request.snapshot(), request.options(SUMMARY)),
  },
  fields: {
    describe: 'Every named field with its unit and meaning, and whether these particles can give it',
    parameters: ['source'],
    options: { ...DESCRIBE_FIELDS, ...OF_FILES, ...OF_ARRAYS },
    run: async (request) => describeFields(await request.source(DESCRIBE_FIELDS), request.options(DESCRIBE_FIELDS)),
  },
  halos: {
    describe: 'The haloes of a catalogue of Subfind, SOAP, AHF or Rockstar, or of your own table, in proper units',
    parameters: ['path'],
    gives: 'Table',
    options: { ...HALO_TABLE, ...SNAPSHOT, ...OPEN_HALOS },
    async run(request) {
      const { snapshot } = pickOptions(SNAPSHOT, request.given);
      let catalogue = await openHalos(request.path(), request.options(OPEN_HALOS));
      if (snapshot) catalogue = catalogue.checkAgainst(chooseType(await request.snapshot(snapshot), undefined).source);
      const table = catalogue.table(request.options(HALO_TABLE));
      return { ...table, provenance: { ...table.provenance, assumptions: catalogue.assumptions } };
    },
  },
  run: {
    describe: 'Does what a command does: runs a recipe, a TOML file, or the recipe that an output carries',
    parameters: ['recipe'],
    options: without(RUN, 'onNote'),
    run: ({ args, given, reporter }) => runWith(args[0] as Recipe | string, parseOptions(RUN, given), reporter),
  },
  ...RESULT_CALLS,
};
