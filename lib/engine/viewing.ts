// The engine as the viewer's page may use it: on the snapshots and files that were named at the start, and no others.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findCenter } from '../analysis/bodies/body.js';
import { select } from '../analysis/subsets/select.js';
import { describeFields, DESCRIBE_FIELDS } from '../analysis/summary.js';
import { optionsOf, type Reporter } from '../commands/command.js';
import { commandNamed } from '../commands/index.js';
import { mapOptionsOf } from '../commands/maps/kinds.js';
import { checkedOptions, filesNamedIn } from '../commands/recorded-options.js';
import { isRecord } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { readingOnly } from '../core/file-guard.js';
import * as option from '../core/options/kinds.js';
import { filterTable, givenOptions, pickOptions, type Options, type OptionTable } from '../core/options/table.js';
import { parseChoice } from '../core/options/values.js';
import { memoryBytes } from '../core/work.js';
import { mapFigure, type MapFigure } from '../figures/map-figure.js';
import { AXES, LABELS, OVERLAYS, PANELS } from '../figures/options.js';
import { vectorOf } from '../geometry/vector.js';
import { catalogueFor } from '../halos/for-job.js';
import { findHalos } from '../halos/open.js';
import { MAP_TABLES, project, slice } from '../maps/api.js';
import { followsAbsorption } from '../maps/transfer/absorption/options.js';
import { phasePanel } from '../output/phase.js';
import { execute } from '../recipes/job.js';
import type { Recipe } from '../recipes/recipe.js';
import { withScratch } from '../recipes/remaking/scratch.js';
import { formatToml } from '../recipes/toml.js';
import { shownLength } from '../scene/measures.js';
import { SCENE } from '../scene/options.js';
import { OPEN } from '../snapshots/options.js';
import { collect } from './calls.js';
import { Engine } from './engine.js';
import { Previews } from './preview.js';
import { OF_FILES, Request } from './request.js';
import type { Contents, Control, Session, View, ViewCalls } from './view-messages.js';
import { VIEW_GROUPS } from './view-options.js';

const TABLE = filterTable(Object.assign({}, ...Object.values(VIEW_GROUPS)) as OptionTable, ({ form }, name) => {
  return form !== 'script' && name !== 'quiet';
});

const GRID = MAP_TABLES.projection;

/** About what a laptop's window shows. More would cost time, above all through a tunnel. */
const PIXELS = '768';

const MOST_HALOS = 2000;

/** For a preview. The usual numbers would make it as slow as the true map. */
const ROUGH_ABSORPTION = { layers: 4, subpixels: 1 };

function callTaking(name: string): Control['call'] {
  if (name in OPEN || name === 'type') return 'open';
  return name in GRID ? 'map' : name in PANELS ? 'overlay' : 'draw';
}

/** A request, and the recipe of its view without outputs. */
type Asked = readonly [request: Request, recipe: Recipe];

type Answers = {
  readonly [Name in keyof ViewCalls]: (asked: Asked, more: ViewCalls[Name][0]) => Promise<ViewCalls[Name][1]>;
};

export class Viewing {
  readonly session: Session;
  private engine = new Engine();
  private previews = new Previews();
  private readonly files: readonly string[];

  constructor(snapshots: readonly string[], first: number, given: Options) {
    const pixels = given.pixelSize === undefined ? PIXELS : undefined;
    const start = givenOptions(TABLE, { pixels, scaleBar: 'auto', ...given });
    const controls = Object.entries(TABLE).map(([name, { form, describe, choices }]) => {
      return [name, { form, describe, choices, call: callTaking(name) }] as const;
    });
    this.session = {
      snapshots,
      start: { snapshot: first, command: 'map', options: start },
      controls: Object.fromEntries(controls),
    };
    this.files = filesNamedIn(TABLE, start);
  }

  /** Any number of these may run at once. */
  async answer(name: unknown, view: unknown, more: unknown, reporter: Reporter): Promise<unknown> {
    const answer = this.answers[parseChoice(name, Object.keys(this.answers) as (keyof Answers)[], 'The request')];
    const recipe = this.recipeOf(view);
    if (process.memoryUsage.rss() > memoryBytes()) this.forget();
    const request = new Request(recipe.inputs, recipe.options, reporter, this.engine.kept);
    return readingOnly(this.files, 'the viewer', () => answer([request, recipe], more as never));
  }

  private forget(): void {
    this.engine = new Engine();
    this.previews = new Previews();
  }

  private recipeOf(given: unknown): Recipe {
    const view = (isRecord(given) ? given : {}) as Partial<View>;
    const { snapshots } = this.session;
    const index = option.whole('', 0, snapshots.length - 1).parse(view.snapshot, "The snapshot's number");
    const command = parseChoice(view.command, ['map', 'slice'], 'The command');
    const options = checkedOptions(TABLE, isRecord(view.options) ? view.options : {}, 'the view');
    this.checkFiles(TABLE, options);
    return { command, inputs: [snapshots[index]], outputs: [], options };
  }

  private checkFiles(table: OptionTable, options: Options): void {
    const other = filesNamedIn(table, options).find((path) => !this.files.includes(path));
    if (other === undefined) return;
    throw new UsageError(
      `The viewer opens only the files that it was started with, and "${other}" is not one. Start it again with that flag.`,
    );
  }

  private readonly answers: Answers = {
    contents: async ([request]) => {
      const snapshot = await request.snapshot();
      const source = await request.source(GRID);
      const fields = describeFields(source, request.options(DESCRIBE_FIELDS)).filter(({ available }) => available);
      const named = this.session.start.options.halos as string | undefined;
      let halos: Contents['halos'];
      if ((named ?? findHalos(snapshot.files)) !== undefined) {
        const catalogue = (await catalogueFor(named, snapshot.files, request.reporter)).checkAgainst(source);
        const table = catalogue.table({ columns: 'standard', ...(catalogue.ranking() && { top: MOST_HALOS }) });
        const columns = table.columns.map((column) => ({ ...column, values: column.values.slice(0, MOST_HALOS) }));
        halos = { table: { ...table, columns }, count: catalogue.count, path: named };
      }
      const sinks = snapshot.types.includes('sinks') ? snapshot.type('sinks').count : 0;
      const types = [...snapshot.types, ...snapshot.carriedTypes.keys()];
      return { types, type: source.origin?.type.replaceAll('+', ',') ?? '', fields, sinks, halos };
    },

    picture: async ([request, recipe]) => {
      const [{ figure }] = await collect(request, { ...recipe, options: { ...recipe.options, hash: 'none' } }, true);
      const { perStored } = shownLength(await request.source(GRID), recipe.options.codeUnits === true);
      return { figure: figure as MapFigure, perStored };
    },

    preview: async ([request, { command }], given) => {
      const asked = mapOptionsOf('map', pickOptions(GRID, request.options(GRID)));
      const center = given && option.numbers('', 3).parse(given.center, 'The centre');
      const radius = given && option.number('', option.ABOVE_ZERO).parse(given.radius, 'The radius');
      const near = center && radius ? { center: vectorOf((axis) => center[axis]), radius } : undefined;
      const panels = request.options({ ...LABELS, ...AXES, rgb: OVERLAYS.rgb });
      const [source, options] = await this.previews.atHalo(await request.source(GRID), asked, panels);
      const sample = await this.previews.of(source, near, { threads: asked.threads, signal: asked.signal });
      const make = command === 'map' ? project : slice;
      const absorption = command === 'map' && followsAbsorption('projection', options) ? ROUGH_ABSORPTION : {};
      const maps = await make(sample, { ...options, ...absorption, threads: 1, refine: false, exact: false });
      const figure = await mapFigure(maps, panels);
      return { figure, perStored: shownLength(sample, options.codeUnits).perStored };
    },

    pick: async ([request], given) => {
      const radius = option.number('', option.ABOVE_ZERO).parse(given, 'The radius');
      const { select: chosen, ...scene } = request.options(SCENE);
      const { depth } = pickOptions({ depth: option.number('') }, request.given);
      const conditions = [
        `(R < ${radius} or R < support / 2)`,
        depth && `abs(height) < ${depth / 2}`,
        chosen && `(${chosen})`,
      ];
      const along = { ...scene, pole: scene.normal };
      const particles = await select(await request.source(GRID), conditions.filter(Boolean).join(' and '), along);
      if (particles.count === 0) throw new UsageError('No particle lies under the pointer.');
      return (await findCenter(particles, 'densest', { signal: scene.signal, threads: scene.threads })).stored;
    },

    phase: async ([request, recipe], axes) => {
      const table = optionsOf(commandNamed('phase', 'the viewer'));
      const shared = givenOptions({ ...SCENE, ...OF_FILES, codeUnits: GRID.codeUnits }, recipe.options);
      const options = checkedOptions(table, { ...givenOptions(table, shared), x: axes?.x, y: axes?.y }, 'the view');
      this.checkFiles(table, options);
      const [{ diagram }] = await collect(request, {
        ...recipe,
        command: 'phase',
        options: { ...options, hash: 'none' },
      });
      return phasePanel(diagram as NonNullable<typeof diagram>);
    },

    download: async ([{ reporter, kept }, recipe], given) => {
      const format = parseChoice(given, ['png', 'pdf', 'fits', 'toml'], 'The format');
      const command = commandNamed(recipe.command, 'the viewer');
      if (format === 'toml') {
        return new TextEncoder().encode(formatToml('view.toml', command, { ...recipe, outputs: ['view.png'] }));
      }
      return withScratch(async (folder) => {
        const path = join(folder(), `view.${format}`);
        await execute(command, { ...recipe, outputs: [path] }, reporter, { open: kept.open });
        return new Uint8Array(await readFile(path));
      });
    },
  };
}
