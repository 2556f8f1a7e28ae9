// A movie: each frame becomes a PNG file before the next is begun, and the videos are encoded from those.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { radiiUsedBy, resolveHalo } from '../../analysis/halo-frame.js';
import { haloNamedBy } from '../../halos/for-job.js';
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { parseOptions, type OptionTable } from '../../core/options/table.js';
import { filterWarnings } from '../../core/warnings.js';
import { mapFigure } from '../../figures/map-figure.js';
import { overlayFiles, withOverlayMaps, checkPanelOptions } from '../../figures/overlays/options.js';
import { withDefaultSinks } from '../../figures/overlays/gather.js';
import { allowingForOverlays } from '../../figures/overlays/unused-flags.js';
import { writeTogether } from '../../formats/files/files.js';
import { releaseFrameMemory } from '../../formats/video/frames.js';
import { figureFiles } from '../../output/figures.js';
import { hasFormat } from '../../output/registry.js';
import { distinct, type Assumption, type Source } from '../../particles/source.js';
import type { Job } from '../command.js';
import { inNaturalOrder } from '../each-snapshot.js';
import { frameKeys } from './frame-keys.js';
import { moveCamera } from './framing.js';
import { inUnits, withLabelling } from './labelling.js';
import { Ledger } from './ledger.js';
import {
  groupOptions,
  MOVIE,
  withoutColours,
  type ParsedMovieOptions,
  type MovieInputs,
  type MovieOptions,
  type MovieSummary,
  type MovieRequest,
} from './options.js';
import { checkMovieOutputs, prepareFolder, writeVideos, type MovieOutputs } from './outputs.js';
import { prescan, makeMaps, type MovieSettings } from './prescan.js';
import { tryShot, planShots, type Shot, type ShotParticles } from './shots.js';

const MOST_NAMED = 5;
const FOR_FINISHED_FRAMES = ['fps', 'signal', 'onProgress', 'onWarning', 'threads'];

async function writeFrame(
  path: string,
  shot: Shot,
  { source, notes }: ShotParticles,
  request: MovieRequest,
  settings: MovieSettings,
  job: Job | undefined,
): Promise<Assumption[]> {
  const files = (await job?.snapshots([shot.name]))?.[0].files ?? [];
  job?.startHashing(files);
  const mapOptions = {
    ...moveCamera(settings.map, shot, settings.flight),
    onProgress: undefined,
    onWarning: request.map.onWarning,
  };
  const maps = inUnits(
    await makeMaps(source, allowingForOverlays(source, mapOptions, request.panels), request.kind),
    settings.labelling.units,
  );
  const asked = withDefaultSinks(request.panels, source, maps[0], request.draw);
  const figure = await mapFigure(maps, { ...asked, ...settings.keys, source, mapOptions });
  const panels = figure.panels.map((panel, i) => ({
    ...withLabelling(panel, settings.labelling),
    ...settings.colours[i],
  }));
  const assumptions = [...notes, ...(figure.provenance?.assumptions ?? [])];
  const record = { ...maps[0].provenance, assumptions };
  const provenance = (await job?.attachRecipe(record, files)) ?? record;
  const draw = { ...withoutColours(request.draw), steady: true };
  await writeTogether(figureFiles([path], { panels, provenance }, draw), draw.signal);
  return assumptions;
}

function missingFramesError(
  faults: ReadonlyMap<string, InputError>,
  finished: number,
  { folder }: MovieOutputs,
): InputError {
  const names = [...faults.keys()];
  const [cause] = faults.values();
  const others =
    names.length > 1
      ? ` Frames are also missing for ${names.slice(1, MOST_NAMED).join(', ')}${names.length > MOST_NAMED ? ' and more' : ''}.`
      : '';
  return new InputError(
    `The movie lacks a frame of ${names[0]}: ${shellMessageOf(cause)}${others} The finished frames (${finished}) stay in ` +
      `${folder}; repair the series and run the command again.`,
    { cause },
  );
}

/** A halo and its radii belong to one snapshot, round which the camera moves. */
async function withHalo(request: MovieRequest, shots: readonly Shot[]): Promise<MovieRequest> {
  const { map, panels } = request;
  const [radius] = radiiUsedBy({ ...map, ...panels });
  const need = haloNamedBy(map.center) ? `--center ${map.center}` : (radius ?? (map.halos && '--halos'));
  if (!need) return request;
  if (shots.every(({ open }) => open === shots[0].open)) {
    return { ...request, map: await resolveHalo((await shots[0].open()).source, map, panels) };
  }
  throw new UsageError(
    `${need} belongs to one snapshot, and a movie cannot follow it through several. Use --center id:N with a ` +
      'particle of the halo, and lengths such as 2Mpc.',
  );
}

async function fromSnapshots(
  outputs: MovieOutputs,
  inputs: readonly (string | Source)[],
  options: ParsedMovieOptions,
  job: Job | undefined,
): Promise<MovieSummary> {
  const { signal, onProgress } = options;
  const given = groupOptions(options);
  checkPanelOptions(given.panels);
  const onWarning = filterWarnings(options);
  const asked = { ...given, map: { ...given.map, onWarning }, panels: await withOverlayMaps(given.panels) };
  const shots = await planShots(inputs, asked);
  const request = await withHalo(asked, shots);
  const { folder, numbered } = outputs;
  const { settings, notes } = await prescan(shots, request);
  const snapshotFiles = new Set(shots.flatMap(({ files }) => files));
  prepareFolder(outputs, shots.length, [...snapshotFiles, ...overlayFiles(given.panels)]);
  job?.noteAssumptions(notes);

  const ledger = new Ledger(folder);
  const keys = frameKeys(shots, request, settings);
  const names = keys.map((key, index) => numbered?.(index) ?? `${key}.png`);
  const faults = new Map<string, InputError>();
  let reused = 0;
  let finished = 0;
  for (const [index, shot] of shots.entries()) {
    signal?.throwIfAborted();
    if (ledger.holds(names[index], keys[index])) {
      reused++;
      finished++;
    } else if (!faults.has(shot.name)) {
      const made = await tryShot(shot, (particles) =>
        writeFrame(join(folder, names[index]), shot, particles, request, settings, job),
      );
      if (made instanceof InputError) {
        faults.set(shot.name, made);
        if (index < shots.length - 1) onWarning(`${shellMessageOf(made)} The other frames are made meanwhile.`);
      } else {
        ledger.enter(names[index], keys[index]);
        finished++;
        await releaseFrameMemory();
        // Many notes hold a number that differs between snapshots, so each topic is reported once.
        const fresh = distinct(made).filter(({ topic }) => !notes.some((note) => note.topic === topic));
        notes.push(...fresh);
        job?.noteAssumptions(fresh);
      }
    }
    onProgress?.({ stage: 'making frames', fraction: (index + 1) / shots.length });
  }
  if (faults.size > 0) throw missingFramesError(faults, finished, outputs);

  const frames = names.map((name) => join(folder, name));
  await writeVideos(outputs, frames, options);
  if (!numbered) ledger.clear();
  else if (existsSync(join(folder, numbered(shots.length)))) {
    onWarning(
      `${join(folder, numbered(shots.length))} and any later frames are not of this movie. They were left as they are.`,
    );
  }
  return { frames: shots.length, reused, assumptions: notes };
}

async function fromFrames(outputs: MovieOutputs, frames: string[], options: ParsedMovieOptions): Promise<MovieSummary> {
  if (outputs.numbered) throw new UsageError('The inputs are frames already. Give -o run.mp4 or -o run.gif.');
  const rows: OptionTable = MOVIE;
  const changed = Object.entries(options).filter(([name, value]) => value !== rows[name].default);
  const unused = changed.map(([name]) => name).find((name) => !FOR_FINISHED_FRAMES.includes(name));
  if (unused) throw new UsageError(`--${flagName(unused)} does not apply to finished frames. Leave it out.`);
  await writeVideos(outputs, inNaturalOrder(frames), options);
  return { frames: frames.length, reused: frames.length, assumptions: [] };
}

/** With the `job` of a command, each frame carries its recipe. */
export async function makeMovie(
  paths: string | readonly string[],
  given: MovieInputs,
  asked: MovieOptions,
  job?: Job,
): Promise<MovieSummary> {
  const options = parseOptions(MOVIE, asked);
  const inputs = [given].flat();
  if (inputs.length === 0) throw new UsageError('A movie needs snapshots, particles or PNG frames; got none.');
  const outputs = await checkMovieOutputs(paths, options.fps);
  const frames = inputs.filter((input): input is string => typeof input === 'string' && hasFormat(input, 'PNG'));
  if (frames.length === 0) return fromSnapshots(outputs, inputs, options, job);
  if (frames.length === inputs.length) return fromFrames(outputs, frames, options);
  throw new UsageError(
    `${frames[0]} is a picture, and other inputs are not. A movie takes snapshots or frames, not both.`,
  );
}
