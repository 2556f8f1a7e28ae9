// Coarse maps of a few shots fix the frame, the units and the colours for the whole movie.
import { positiveLength } from '../../analysis/checks.js';
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { toTwoDigits } from '../../core/numbers.js';
import { warn } from '../../core/warnings.js';
import { mapFigure } from '../../figures/map-figure.js';
import type { PanelOptions } from '../../figures/options.js';
import { chooseOverlayKeys, type OverlayKeys } from '../../figures/overlays/keys.js';
import { releaseFrameMemory, spreadOver } from '../../formats/video/frames.js';
import { project, slice } from '../../maps/api.js';
import type { GridMap } from '../../maps/map.js';
import type { GridOptions } from '../../maps/options.js';
import type { Assumption, Source } from '../../particles/source.js';
import { settleColours } from '../../plot/figure.js';
import type { MapPanel } from '../../plot/maps/map-spec.js';
import type { ColorOptions } from '../../plot/options.js';
import { findParticleById } from '../../scene/center-id.js';
import { centerRule } from '../../scene/center.js';
import { formatNumbers } from '../../scene/measures.js';
import { chooseFraming, moveCamera, orbitStart, survey, type Flight, type Survey } from './framing.js';
import { inUnits, chooseLabelling, type Labelling } from './labelling.js';
import { digestOf } from './ledger.js';
import type { MovieRequest } from './options.js';
import { tryShot, type Shot, type ShotParticles } from './shots.js';

const SAMPLES = 5;
const SAMPLE_PIXELS = 256;

/** Plain data, which with a shot and the options determines its frame. */
export interface MovieSettings {
  /** For the first frame. */
  readonly map: GridOptions;
  readonly flight?: Flight;
  readonly labelling: Labelling;
  /** For each panel. */
  readonly colours: readonly (ColorOptions | undefined)[];
  readonly keys: OverlayKeys;
  /** A digest of the first sample's values. It changes with what no option shows, such as the code of a user's field. */
  readonly sampleDigest: string;
}

export function makeMaps(source: Source, options: GridOptions, kind: MovieRequest['kind']): Promise<GridMap[]> {
  return (kind === 'slice' ? slice : project)(source, { ...options, quantity: [options.quantity ?? 'density'].flat() });
}

/** Skips the shots that cannot be read, which fail again in their turn; throws if none can be. */
async function sampleShots<T>(
  shots: readonly Shot[],
  work: (particles: ShotParticles, shot: Shot) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const faults: InputError[] = [];
  const chosen = spreadOver(shots, SAMPLES);
  for (const shot of [...chosen, ...shots.filter((each) => !chosen.includes(each))]) {
    if (!chosen.includes(shot) && results.length > 0) break;
    const result = await tryShot(shot, (particles) => work(particles, shot));
    if (result instanceof InputError) faults.push(result);
    else results.push(result);
    await releaseFrameMemory();
  }
  if (results.length === 0) throw faults[0];
  return results;
}

/** Names the type in --center id:N, unless the ID is unique: a gas particle that becomes a star is then followed on. */
async function withOneTarget(options: GridOptions, shots: readonly Shot[]): Promise<GridOptions> {
  if (typeof options.center !== 'string' || !/^\s*id:[^@]*$/i.test(options.center)) return options;
  const found = await sampleShots(shots, async ({ source }) => {
    const rule = centerRule(source, options.center);
    return rule.by === 'id' ? findParticleById(source, rule, options) : undefined;
  });
  const targets = found.filter((target) => target !== undefined);
  // Phantom numbers its sinks apart, so a sink never continues a particle of another type.
  if (!targets.some(({ warning, type }) => warning !== undefined || type === 'sinks')) return options;
  const target = targets.find(({ lacksIds }) => !lacksIds) ?? targets[0];
  if (target.warning !== undefined) warn(options, target.warning);
  return { ...options, center: `${options.center.trim()}@${target.type}` };
}

/** A beam, noise or an exposure is defined on the pixels that were asked for. */
function withCoarsePixels(options: GridOptions, { pixels }: Survey): GridOptions {
  const share = SAMPLE_PIXELS / Math.max(...pixels);
  if (share >= 1 || (options.pixelSize ?? options.beam ?? options.noise ?? options.exposure) !== undefined)
    return options;
  return { ...options, pixels: pixels.map((count) => Math.ceil(count * share)) };
}

/** Outwards to two digits, so that a series can gain a snapshot and keep its frames. */
function roundLimits(colours: ColorOptions | undefined): ColorOptions | undefined {
  const limits = colours?.limits;
  if (!Array.isArray(limits) || limits.length !== 2 || limits[1] - limits[0] < Math.max(-limits[0], limits[1]) / 2)
    return colours;
  return { ...colours, limits: [toTwoDigits(limits[0], Math.floor), toTwoDigits(limits[1], Math.ceil)] };
}

/** The levels of the contours and the scale of the arrows, where each frame would otherwise choose its own. */
async function overlayKeys(
  map: GridMap,
  source: Source,
  mapOptions: GridOptions,
  panels: PanelOptions,
): Promise<OverlayKeys> {
  const { contours, contourType, levels, arrows, arrowKey, vectorCount } = panels;
  const open = {
    ...(contours && levels === undefined && { contours, contourType }),
    ...(arrows && arrowKey === undefined && { arrows, vectorCount }),
  };
  return chooseOverlayKeys((await mapFigure(map, { ...open, source, mapOptions })).panels[0]);
}

/** Where the camera flies, and the options at its start. A centre that moves keeps the first directions and velocity. */
async function planFlight(
  given: GridOptions,
  shots: readonly Shot[],
  { camera, kind }: MovieRequest,
): Promise<[GridOptions, Flight?]> {
  const { finalDistance, finalCenter } = camera;
  if ((finalDistance ?? finalCenter) === undefined) return [given];
  const { source } = await shots[0].open();
  const start = await survey(source, given, kind);
  const ratio =
    finalDistance === undefined
      ? 1
      : positiveLength(source, finalDistance, '--final-distance') / Number(start.frame.camera);
  if (finalCenter === undefined) return [given, { ratio }];
  const last = (await shots[shots.length - 1].open()).source;
  const end = await survey(last, { ...orbitStart(given, start), center: finalCenter }, kind).catch((error: unknown) => {
    throw error instanceof UsageError
      ? new UsageError(shellMessageOf(error).replace('--center', '--final-center'))
      : error;
  });
  const { center } = start.frame;
  const bulkVelocity = start.bulkVelocity.some(Boolean) ? start.bulkVelocity : given.bulkVelocity;
  return [
    { ...orbitStart(given, start), center, bulkVelocity },
    { ratio, path: [center, end.frame.center] },
  ];
}

export async function prescan(
  shots: readonly Shot[],
  request: MovieRequest,
): Promise<{ settings: MovieSettings; notes: Assumption[] }> {
  const { kind, camera, draw } = request;
  const [given, flight] = await planFlight(await withOneTarget(request.map, shots), shots, request);
  let options: GridOptions | undefined;
  const surveys = await sampleShots(shots, async ({ source }, { angle }) => {
    options ??= camera.orbit === undefined ? given : orbitStart(given, await survey(source, given, kind));
    return survey(source, moveCamera(options, { angle, widthFactor: 1, flown: 0 }), kind);
  });
  const framing = chooseFraming(surveys, options ?? given, request);
  const taken = await sampleShots(shots, async ({ source }, shot) => {
    const mapOptions = { ...withCoarsePixels(moveCamera(framing.options, shot, flight), surveys[0]), onWarning() {} };
    const maps = await makeMaps(source, mapOptions, kind);
    return { maps, keys: await overlayKeys(maps[0], source, mapOptions, request.panels) };
  });
  const samples = taken.map(({ maps }) => maps);

  const middle = samples.length >> 1;
  const labelling = chooseLabelling(framing, samples[middle], request.panels.axisUnit);
  const panels: MapPanel[] = [];
  for (const maps of samples)
    panels.push(...(await mapFigure(inUnits(maps, labelling.units), { rgb: request.panels.rgb })).panels);
  const count = panels.length / samples.length;
  const chosen = await settleColours(
    { panels },
    { ...draw, colorbar: draw.colorbar === 'shared' ? 'shared' : undefined },
  );
  const colours = chosen
    .slice(middle * count, (middle + 1) * count)
    .map((each) => (draw.limits ? each : roundLimits(each)));

  const notes: Assumption[] = framing.note ? [{ topic: 'frame', message: framing.note }] : [];
  if (draw.limits === undefined) {
    const limits = formatNumbers(colours.flatMap((each) => (each?.limits ?? []) as number[]));
    notes.push({
      topic: 'limits',
      message: `The colours span --limits ${limits}, judged from ${samples.length} of the frames.`,
    });
  }
  const sampleDigest = samples[0].map(({ values }) => digestOf(new Uint8Array(values.slice().buffer))).join();
  return {
    settings: { map: framing.options, flight, labelling, colours, keys: taken[middle].keys, sampleDigest },
    notes,
  };
}
