// Makes the further maps, and finds the particles and regions, that the overlays of a map show.
import { UsageError } from '../../core/errors.js';
import { bindRegion } from '../../fields/bind.js';
import { faultOfMap } from '../../formats/record.js';
import { project, sky, slice, type MapMaker } from '../../maps/api.js';
import type { AnyMap } from '../../maps/map.js';
import { formatNumbers } from '../../scene/measures.js';
import type { GridOptions } from '../../maps/options.js';
import { warn } from '../../core/warnings.js';
import { parseChoice } from '../../core/options/values.js';
import { Particles } from '../../particles/memory/particles.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Overlay } from '../../plot/overlays/spec.js';
import { hasFirstStyle } from '../../plot/options.js';
import type { DrawOptions } from '../../plot/page.js';
import { circleOutlines } from './circles.js';
import { contourLevels, asList } from './options.js';
import type { PanelOptions, VectorMaps } from '../options.js';
import { regionOutline } from './outline.js';
import { placeParticles } from './points.js';
import { measureIn, sameGridOptions, overlayScene, overlayWarnings, viewOf } from './view.js';
import { withoutTex } from '../../plot/labels/tex.js';

export interface OverlayRequest {
  readonly map: AnyMap;
  /** The particles of the map, if they are at hand. */
  readonly source: Source | undefined;
  /** What the map was made with. */
  readonly mapOptions: GridOptions;
  readonly options: PanelOptions;
  /** Receives what the overlays rest on. */
  readonly assumptions: Assumption[];
}

const USUAL_POINTS = 20000;
/** Points on a slice come from a slab of this part of its width. */
const SLAB = 0.05;
/** What a choice of points can rest on that the map does not. */
const SELECTION_TOPICS = ['bulk-velocity', 'shared-id'];
const MOST_DEFAULT_SINKS = 100;
const COMPACT_TYPES = { sinks: 'star', bh: 'circle' } as const;

function sourceFor({ source }: OverlayRequest, flag: string): Source {
  if (source) return source;
  throw new UsageError(`${flag} needs the particles. Name their file with --snapshot, or pass them as source.`);
}

/** Another type of the same snapshot. */
function typeFor(request: OverlayRequest, type: string, flag: string): Source {
  const source = sourceFor(request, flag);
  const types = new Map([...(source.siblings?.() ?? [])].filter(([, { count }]) => count > 0));
  return types.size === 0 ? source : (types.get(parseChoice(type, [...types.keys()], flag)) ?? source);
}

async function makeOverlayMaps(
  request: OverlayRequest,
  source: Source,
  quantity: string,
  more: GridOptions = {},
): Promise<AnyMap[]> {
  const { map, mapOptions, assumptions } = request;
  const options = {
    ...sameGridOptions(map, mapOptions),
    ...more,
    onWarning: overlayWarnings(mapOptions),
    quantity: [quantity],
  };
  const make: MapMaker<GridOptions, AnyMap> = map.kind === 'sky' ? sky : map.kind === 'slice' ? slice : project;
  const maps = await make(source, options);
  assumptions.push(...(maps[0].provenance.assumptions ?? []));
  return maps;
}

async function makeContours(request: OverlayRequest): Promise<Overlay[]> {
  const { contours, contourType } = request.options;
  const of = (map: AnyMap): Overlay[] => [{ kind: 'contours', map, levels: contourLevels(request.options, map) }];
  if (contours === undefined) return [];
  if (typeof contours !== 'string') {
    const fault = faultOfMap(contours);
    if (fault) throw new UsageError(`--contours takes a field or a map, and this is neither: ${fault}.`);
    return of(contours);
  }
  const own = sourceFor(request, `--contours ${contours}`);
  const source = contourType === undefined ? own : typeFor(request, contourType, '--contour-type');
  const maps = await makeOverlayMaps(request, source, contours, source === own ? {} : { select: undefined });
  if (maps.length > 1) {
    throw new UsageError(`--contours: "${contours}" is a vector. Name a component, such as ${maps[0].quantity}.`);
  }
  return of(maps[0]);
}

async function makeFlows(request: OverlayRequest): Promise<Overlay[]> {
  const { vectorCount: count, arrowKey: key } = request.options;
  async function componentsOf(vector: string, flag: string): Promise<VectorMaps> {
    const maps = await makeOverlayMaps(request, sourceFor(request, `${flag} ${vector}`), vector, {
      beam: undefined,
    });
    const [right, up] = maps.filter((map) => map.kind !== 'sky');
    if (maps.length === 2) return [right, up];
    throw new UsageError(`${flag} needs a vector, such as velocity or magnetic_field; "${vector}" is not a vector.`);
  }
  const flows: Overlay[] = [];
  for (const kind of ['streamlines', 'arrows'] as const) {
    const vector = request.options[kind];
    if (vector === undefined) continue;
    flows.push({
      kind,
      count,
      key,
      maps: typeof vector === 'string' ? await componentsOf(vector, `--${kind}`) : vector,
    });
  }
  return flows;
}

/** Only the view: a selection or a bulk velocity that suits the map's particles may mean nothing to others. */
function bareView({ map, mapOptions }: OverlayRequest): GridOptions {
  const { zlim, pole, signal, onProgress, chunkSize, threads, redshift, distance } = mapOptions;
  return sameGridOptions(map, { zlim, pole, signal, onProgress, chunkSize, threads, redshift, distance });
}

async function makePoints(request: OverlayRequest): Promise<Overlay[]> {
  const { map, mapOptions, options, assumptions } = request;
  const overlays: Overlay[] = [];
  for (const type of asList(options.points)) {
    const view = { ...sameGridOptions(map, mapOptions), select: options.pointSelect, onWarning: mapOptions.onWarning };
    const source = typeFor(request, type, '--points');
    if (map.kind === 'slice' && source.simulation.dimensions === 3) {
      const [{ min, max, unit }] = map.axes;
      view.depth = measureIn(unit, SLAB * (max - min));
      const message = `The --points are those within ${formatNumbers((SLAB * (max - min)) / 2)} ${unit} of the slice.`;
      assumptions.push({ topic: 'points', message });
    }
    const placed = await overlayScene(source, map, view);
    const { x, y, found } = await placeParticles(placed, options.maxPoints ?? USUAL_POINTS);
    assumptions.push(...placed.scene.assumptions([]).filter(({ topic }) => SELECTION_TOPICS.includes(topic)));
    if (found === 0) warn(mapOptions, `--points: no particle of "${type}" was found in the frame.`);
    if (found > x.length) {
      const message = `Of ${found} points of "${type}", ${x.length} are drawn. --max-points changes that.`;
      assumptions.push({ topic: 'points', message });
    }
    overlays.push({
      kind: 'points',
      x,
      y,
      label: withoutTex(options.pointSelect ? `${type}, ${options.pointSelect}` : type),
    });
  }
  return overlays;
}

/** Sinks hold mass that no map shows, so a command marks them: unless they are a crowd, or the map is a mock observation. */
export function withDefaultSinks<Options extends PanelOptions>(
  options: Options,
  source: Source,
  { kind, provenance }: AnyMap,
  page: DrawOptions,
): Options {
  if (options.sinks !== undefined || page.bare || hasFirstStyle(page)) return options;
  if (kind === 'sky' || provenance.observation || asList(options.points).includes('sinks')) return options;
  const [sinks, holes] = Object.keys(COMPACT_TYPES).map((type) => source.siblings?.().get(type)?.count ?? 0);
  return sinks > 0 && sinks + holes <= MOST_DEFAULT_SINKS ? { ...options, sinks: true } : options;
}

async function makeSinkMarkers(request: OverlayRequest): Promise<Overlay[]> {
  if (!request.options.sinks) return [];
  const overlays: Overlay[] = [];
  for (const [type, marker] of Object.entries(COMPACT_TYPES)) {
    const source = sourceFor(request, '--sinks').siblings?.().get(type);
    if (!source?.count) continue;
    const { x, y } = await placeParticles(await overlayScene(source, request.map, bareView(request)), USUAL_POINTS);
    overlays.push({ kind: 'points', x, y, marker });
  }
  if (overlays.length === 0) warn(request.mapOptions, '--sinks marks nothing: there are no sinks or black holes.');
  return overlays;
}

/** Stands in for the particles of a map from a file: it has the map's unit of length, and no box. */
function emptySource(map: AnyMap): Source {
  const { unit } = viewOf(map);
  const { cosmology } = map.provenance;
  const universe = cosmology?.keepsHubble && { redshift: 1 / cosmology.scaleFactor - 1, hubble: 1 };
  return Particles.from(
    { position: new Float64Array(3) },
    unit.startsWith('code_') ? {} : { units: { position: unit, mass: 'g' }, ...universe },
  );
}

async function makeOutlines(request: OverlayRequest): Promise<Overlay[]> {
  const { map, mapOptions } = request;
  const overlays: Overlay[] = [];
  for (const given of asList(request.options.outline)) {
    const source = request.source ?? emptySource(map);
    const placed = await overlayScene(source, map, {
      ...bareView(request),
      ...(request.source ? {} : { periodic: false }),
    });
    const { min, max } = placed.frame;
    const plane = { ...placed.frame, min: [min[0], min[1], 0], max: [max[0], max[1], 0] } as const;
    const context = { ...placed.scene.context, radii: map.provenance.halo?.radii };
    const region = typeof given === 'string' ? bindRegion(source, given, context).region : given;
    const lines = regionOutline(region, map.kind === 'slice' ? { ...placed, frame: plane } : placed);
    if (lines.length === 0) warn(mapOptions, '--outline: the edge of a region does not cross the frame.');
    overlays.push({ kind: 'outline', lines });
  }
  return overlays;
}

/** In the order of drawing. */
export async function gatherOverlays(request: OverlayRequest): Promise<Overlay[]> {
  const overlays: Overlay[] = [];
  for (const gather of [makePoints, makeContours, makeFlows, makeOutlines, makeSinkMarkers])
    overlays.push(...(await gather(request)));
  if (request.map.kind !== 'sky') overlays.push(...circleOutlines(request.map, request.options, request.mapOptions));
  const { scaleBar } = request.options;
  if (scaleBar !== undefined) overlays.push({ kind: 'scale-bar', length: scaleBar === 'auto' ? undefined : scaleBar });
  return overlays;
}
