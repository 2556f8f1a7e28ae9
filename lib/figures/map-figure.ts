// From maps and options to the description of their figure.
import { isRecord } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import * as option from '../core/options/kinds.js';
import { parseOptions, pickOptions, type TableOf } from '../core/options/table.js';
import { checkMap } from '../formats/record.js';
import type { AnyMap, GridMap } from '../maps/map.js';
import { GRID, type GridOptions } from '../maps/options.js';
import { withCubesAsMoments } from '../maps/spectral/moments.js';
import { distinct, type Source } from '../particles/source.js';
import type { MapPanel } from '../plot/maps/map-spec.js';
import type { Overlay } from '../plot/overlays/spec.js';
import type { Figure } from '../plot/spec.js';
import { PANELS, type PanelOptions } from './options.js';
import { gatherOverlays, type OverlayRequest } from './overlays/gather.js';
import { withHaloOfMap } from './overlays/halo.js';
import { checkPanelOptions, asList, textNotes } from './overlays/options.js';

/** The labels and overlays of `mapFigure`. */
export interface MapFigureOptions extends PanelOptions {
  /** The particles of the maps, for overlays that need a further field or other particles of their snapshot. */
  source?: Source;
  /** What the maps were made with. Further maps keep its selection and physics; their view is that of the map. */
  mapOptions?: GridOptions;
}

const MAP_FIGURE = {
  ...PANELS,
  source: option.fromScript<Source>("particles, such as snapshot.type('gas')", isRecord),
  mapOptions: option.fromScript<GridOptions>('the options that the maps were made with', isRecord),
} satisfies TableOf<MapFigureOptions>;

/** A figure whose panels all show maps. */
export interface MapFigure extends Figure {
  readonly panels: readonly MapPanel[];
}

const GRID_ONLY = ['arrows', 'streamlines', 'outline', 'circles', 'scaleBar'] as const;

/** The item of a list for each of `count` things. One item serves them all. */
export function oneEach(
  given: string | readonly string[] | undefined,
  count: number,
  flag: string,
): (string | undefined)[] {
  const list = asList(given);
  if (list.length <= 1 || list.length === count)
    return Array.from({ length: count }, (_, i) => list.at(i % list.length));
  throw new UsageError(`${flag} is given ${list.length} times, but must be given once or ${count} times here.`);
}

function colourPanel(maps: readonly AnyMap[]): MapPanel {
  if (maps.length !== 3 || maps.some(({ kind }) => kind === 'sky')) {
    throw new UsageError(`--rgb needs three grids, for red, green and blue; got ${maps.length}. Name three with -q.`);
  }
  const [red, green, blue] = maps as GridMap[];
  return { kind: 'rgb', maps: [red, green, blue] };
}

/** A panel for each map, with the overlays that the options name. Maps of one grid share the work for those. */
export async function mapFigure(given: AnyMap | readonly AnyMap[], asked: MapFigureOptions = {}): Promise<MapFigure> {
  const options = parseOptions(MAP_FIGURE, asked);
  checkPanelOptions(options);
  if (asList(given).length === 0) throw new UsageError('There is no map to draw: the list is empty.');
  asList(given).forEach(checkMap);
  // Those of a sky or a velocity cube have further options, which pass as they are.
  const mapOptions = { ...options.mapOptions, ...pickOptions(GRID, options.mapOptions ?? {}) };
  const { source, xlabel, ylabel, axisUnit, relativeAxes, showTime, showBeam, showKey, overlayColor } = options;
  const shown = withCubesAsMoments(asList(given));
  const assumptions = shown.flatMap(({ provenance }) => provenance.assumptions ?? []);
  const requests: OverlayRequest[] = [];
  for (const map of shown) requests.push(await withHaloOfMap({ map, source, mapOptions, options, assumptions }));
  const maps = requests.map(({ map }) => map);
  const labels = oneEach(options.label, maps.length, '--label');
  const plain = options.rgb
    ? [colourPanel(maps)]
    : maps.map((map, i): MapPanel => ({ kind: 'map', map, label: labels[i] }));
  const titles = oneEach(options.panelTitle, plain.length, '--panel-title');
  const gathered = new Map<string, Overlay[]>();

  async function overlaysOf(request: OverlayRequest): Promise<Overlay[]> {
    const { map } = request;
    const refused = map.kind === 'sky' && GRID_ONLY.find((name) => options[name]);
    if (refused) {
      throw new UsageError(
        `A map of the sky takes --contours, --points, --sinks and --text, but no --${flagName(refused)}.`,
      );
    }
    const grid = JSON.stringify([
      map.kind,
      map.kind === 'sky' ? map.nside : map.axes,
      map.provenance.view,
      map.provenance.halo,
    ]);
    if (!gathered.has(grid)) gathered.set(grid, await gatherOverlays(request));
    return gathered.get(grid) ?? [];
  }
  const panels: MapPanel[] = [];
  for (const [i, panel] of plain.entries()) {
    const overlays = [...(await overlaysOf(requests[i])), ...textNotes(options)].map((overlay) => ({
      ...overlay,
      color: overlayColor,
    }));
    panels.push({
      ...panel,
      title: titles[i],
      xlabel,
      ylabel,
      axisUnit,
      relativeAxes,
      showTime,
      showBeam,
      showKey,
      overlays,
    });
  }
  return { panels, provenance: { ...maps[0].provenance, assumptions: distinct(assumptions) } };
}
