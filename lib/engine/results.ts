// What a client can ask about a result that it sends back. The engine keeps no results, so they outlive it.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PhaseDiagram } from '../analysis/phase/phase.js';
import type { ScatterPlot } from '../analysis/scatter/plot.js';
import { spectrumOf } from '../analysis/spectrum.js';
import type { Table } from '../analysis/table.js';
import * as api from '../api.js';
import { colourDefaults } from '../commands/defaults.js';
import { having, isPositive, isRecord, isText, listOf, optional } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { givenOptions, type Options } from '../core/options/table.js';
import { withCloserView } from '../figures/closer-view.js';
import { mapFigure, type MapFigure } from '../figures/map-figure.js';
import { CLOSER_VIEW, PANELS } from '../figures/options.js';
import { withDefaultSinks } from '../figures/overlays/gather.js';
import { overlayFiles, withOverlayMaps } from '../figures/overlays/options.js';
import { writeTogether } from '../formats/files/files.js';
import { formatHeader } from '../formats/fits/cards.js';
import { imageCards } from '../formats/fits/keywords.js';
import { isProvenance } from '../formats/provenance.js';
import { checkMap, checkResult, malformedIn, malformedMember } from '../formats/record.js';
import { standardUnit } from '../formats/unit-text.js';
import type { AnyMap, GridMap } from '../maps/map.js';
import { GRID } from '../maps/options.js';
import { withChannelMaps } from '../maps/spectral/channels.js';
import { CUBE_VIEWS } from '../maps/spectral/options.js';
import { mapFiles } from '../output/maps.js';
import { WRITE_MAP, WRITE_SCATTER } from '../output/options.js';
import { phasePanel } from '../output/phase.js';
import { isFigure } from '../output/registry.js';
import { withPaths } from '../particles/paths.js';
import { DRAW } from '../plot/page.js';
import { withScratch } from '../recipes/remaking/scratch.js';
import { asDrawnWithoutParticles, markIfSomeOnly, markUnrepeatable, withWriteOptions } from '../recipes/scripts.js';
import { isStackScatter } from '../scene/provenance.js';
import type { Expansion } from '../units/unit.js';
import { Request, type Call } from './request.js';

type Result = AnyMap | Table | PhaseDiagram | ScatterPlot;

/** The first argument and the options of the call that made a result. Overlays need its particles. */
type MadeBy = readonly [source: unknown, options: Options];

const VIEWS = { ...CUBE_VIEWS, ...CLOSER_VIEW };

/** The figure of the command, which has sinks and perhaps a closer view where the particles are at hand. */
async function figureOf(maps: readonly AnyMap[], request: Request, made: Request): Promise<MapFigure> {
  const panels = await withOverlayMaps(request.options(PANELS));
  const [{ kind, provenance }] = maps;
  const { channelMaps, closerView = true } = request.options(VIEWS);
  const averages = maps.filter((map) => !isStackScatter(map.provenance));
  const shown = withChannelMaps(averages.length > 0 ? averages : maps, channelMaps);
  if (!made.args[0] || provenance.stack) return mapFigure(shown, panels);
  const source = await made.source(GRID);
  const page = request.options(DRAW);
  const drawing = { ...withDefaultSinks(panels, source, maps[0], page), source, mapOptions: made.options(GRID) };
  const make = kind === 'slice' ? api.slice : api.project;
  const figure = await mapFigure(shown, drawing);
  if (!closerView || channelMaps) return figure;
  return withCloserView(figure, maps, drawing, page, (closer) => make(source, closer));
}

async function saveMaps(paths: string[], given: readonly AnyMap[], request: Request, made: Request): Promise<void> {
  given.forEach(checkMap);
  request.refuse(WRITE_SCATTER, WRITE_MAP, 'is for a scatter plot');
  const panels = request.options(PANELS);
  const write = request.options(WRITE_MAP);
  const views = request.options(VIEWS);
  const draws = paths.some(isFigure);
  if (views.channelMaps && !draws)
    throw new UsageError('--channel-maps is for a figure. Add one, such as "channels.png".');
  let maps: readonly AnyMap[] = await Promise.all(
    // JSON drops an undefined weight, which a file's record keeps.
    given.map((map) => withWriteOptions({ ...map, weight: map.weight }, { ...write, ...panels, ...views })),
  );
  if (draws) maps = markIfSomeOnly(maps);
  if (draws && !made.args[0]) maps = maps.map(asDrawnWithoutParticles);
  if (overlayFiles(panels).length > 0) maps = markUnrepeatable(maps, 'a script overlaid another file');
  const figure = draws ? await figureOf(maps, request, made) : undefined;
  await writeTogether(mapFiles(paths, maps, write, figure), write.signal);
}

async function save(request: Request, paths: string[]): Promise<void> {
  const [given, madeBy] = request.args as [Result | AnyMap[], MadeBy];
  if (!Array.isArray(madeBy) || !isRecord(madeBy[1])) {
    throw new UsageError('After the result must come the source and the options of the call that made it.');
  }
  const [source, options] = madeBy;
  const results = [given].flat();
  const [first] = results;
  checkResult('result', first, (result) => malformedMember(result, { provenance: isProvenance }), 'the engine');
  let made = new Request([source], options, request.reporter, request.kept);
  if (typeof source === 'string') {
    // No output may replace the snapshot. One that has gone or changed since has nothing to add to a figure.
    const snapshot = await made.snapshot().catch(() => undefined);
    if (first.provenance.origin) withPaths(first.provenance.origin, snapshot?.files ?? []);
    if (snapshot?.time !== first.provenance.origin?.time || !snapshot)
      made = new Request([], {}, made.reporter, made.kept);
  }
  const writeOptions = { ...request.given, signal: request.reporter.signal };
  if (first.kind === 'table') return api.writeTable(paths, first, writeOptions);
  if (first.kind === 'phase') return api.writePhase(paths, first, writeOptions);
  if (first.kind === 'scatter') return api.writeScatter(paths, first, writeOptions);
  if (request.options(VIEWS).spectrum) {
    const table = await withWriteOptions(spectrumOf(results as GridMap[]), { spectrum: true });
    const page = Object.entries(writeOptions).filter(([name]) => name !== 'spectrum');
    return api.writeTable(paths, table, Object.fromEntries(page));
  }
  return saveMaps(paths, results as AnyMap[], request, made);
}

const SAVE = { ...WRITE_MAP, ...WRITE_SCATTER, ...PANELS, ...VIEWS };

export const RESULT_CALLS: Readonly<Record<string, Call>> = {
  save: {
    parameters: ['result', 'madeBy', 'paths'],
    options: SAVE,
    async run(request) {
      const paths = request.args[2] as string[];
      if (!listOf(isText)(paths)) throw new UsageError('The files to write must be a list of paths.');
      if (paths.length === 0) throw new UsageError('There is no file to write. Name one, such as "map.fits".');
      await save(request, paths);
    },
  },
  png: {
    parameters: ['result', 'madeBy'],
    options: SAVE,
    run: (request) =>
      withScratch(async (folder) => {
        const path = join(folder(), 'figure.png');
        await save(request, [path]);
        return new Uint8Array(await readFile(path));
      }),
  },
  colours: {
    parameters: ['result'],
    options: DRAW,
    async run({ args, given }) {
      const result = args[0] as AnyMap | PhaseDiagram;
      if (result?.kind !== 'phase') checkMap(result);
      const panel = result.kind === 'phase' ? phasePanel(result) : { kind: 'map' as const, map: result };
      return colourDefaults({ panels: [panel] }, givenOptions(DRAW, given));
    },
  },
  header: {
    parameters: ['map'],
    options: {},
    async run({ args }) {
      const map = args[0] as GridMap;
      checkResult('map', map, malformedIn, 'project');
      return formatHeader(imageCards(map, map).cards);
    },
  },
  unit: {
    parameters: ['unit', 'cosmology'],
    options: {},
    async run({ args: [unit, cosmology] }) {
      if (cosmology !== null && !having({ scaleFactor: isPositive, hubble: optional(isPositive) })(cosmology)) {
        throw new UsageError("After the unit must come a result's cosmology, or null.");
      }
      return standardUnit(option.text('').parse(unit, 'The unit'), (cosmology as Expansion | null) ?? undefined);
    },
  },
};
