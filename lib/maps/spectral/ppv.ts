// Position–position–velocity cubes: a projection in which each particle is shared out among the channels of its line.
import { AMOUNTS } from '../../../threads/deposit/slot.js';
import { LINE_REACH, linesScheme } from '../../../threads/lines/lines.js';
import { UsageError } from '../../core/errors.js';
import type { Parsed } from '../../core/options/table.js';
import { HI_HERTZ } from '../../emission/hydrogen/formulas.js';
import { parseLight } from '../../emission/light-options.js';
import type { Source } from '../../particles/source.js';
import { parseUnit } from '../../units/parse.js';
import { shownUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { planGrid, type GridPlan } from '../grid.js';
import { UNKNOWN_UNIT, type Axis, type GridMap } from '../map.js';
import { formatNumbers, inStoredUnits, unitOfColumn } from '../../scene/measures.js';
import type { GridOptions } from '../options.js';
import { render } from '../render.js';
import { scanFrame } from '../scan-frame.js';
import { warn } from '../../core/warnings.js';
import { bindLine, isOfHydrogen, type Line } from './line.js';
import type { PPV, PpvOptions } from './options.js';

type Range = readonly [min: number, max: number];

/** A cube has many planes, so it has fewer pixels than a map unless they are asked for. */
const DEFAULT_PIXELS = 512;

/** In stored units. */
function requestedRange(source: Source, { velocityRange }: PpvOptions): Range | undefined {
  if (velocityRange === undefined) return undefined;
  const [min, max] = inStoredUnits(source, 'velocity', velocityRange, '--velocity-range', 2);
  if (max - min > 1e-9 * Math.abs(max)) return [min, max];
  throw new UsageError(`--velocity-range takes MIN,MAX with MIN below MAX; got ${String(velocityRange)}.`);
}

/** Hot haloes hold a trace of HI in very wide lines. A cube's default range leaves out the faintest gas, up to this share. */
const FAINT_HI_SHARE = 1e-3;

/** Particles are sorted by the power of two of their emission, of which float64 has fewer than this. */
const OCTAVES = 2200;

/** The velocities that the lines of the frame's emitting particles cover. None if nothing emits. */
async function emittingRange(plan: GridPlan, line: Line, options: GridOptions): Promise<Range | undefined> {
  const { scene, frame, quantityPlans } = plan;
  const sorts = isOfHydrogen(options) && quantityPlans.length === 1;
  const [sums, least, most] = [0, Infinity, -Infinity].map((first) => new Float64Array(OCTAVES).fill(first));
  const quiet: GridOptions = {
    ...options,
    onWarning: () => undefined,
    onProgress: ({ fraction }) => options.onProgress?.({ stage: 'finding the velocities', fraction }),
  };
  const carried = [line.velocity, line.dispersion];
  await scanFrame(scene.sample, { frame, quantityPlans, carried }, quiet, (records, stride) => {
    for (let at = 0; at < records.length; at += stride) {
      let emission = 0;
      for (let i = 0; i < quantityPlans.length; i++) emission += Math.abs(records[at + AMOUNTS + i]);
      if (emission === 0) continue;
      const velocity = records[at + stride - 2] + line.perDepth * records[at + 2];
      const wing = LINE_REACH * records[at + stride - 1];
      const octave = sorts ? Math.floor(Math.log2(emission)) + OCTAVES / 2 : 0;
      sums[octave] += emission;
      if (velocity - wing < least[octave]) least[octave] = velocity - wing;
      if (velocity + wing > most[octave]) most[octave] = velocity + wing;
    }
  });
  let spare = FAINT_HI_SHARE * sums.reduce((total, sum) => total + sum);
  const faintest = Math.max(
    0,
    sums.findIndex((sum) => (spare -= sum) < 0),
  );
  const min = Math.min(...least.subarray(faintest));
  const max = Math.max(...most.subarray(faintest));
  return min <= max ? [min, max] : undefined;
}

/** A little wider, so that no line lies on an outer edge. Where all velocities are one, a stored unit either way. */
function widenRange([min, max]: Range = [0, 0]): Range {
  const size = Math.max(Math.abs(min), Math.abs(max));
  const margin = max - min > 1e-9 * size ? 1e-4 * (max - min) : Math.max(1, 1e-6 * size);
  return [min - margin, max + margin];
}

function restHertz(options: PpvOptions): number | undefined {
  const { restFrequency } = options;
  const given = restFrequency === undefined ? undefined : parseLight(restFrequency, '--rest-frequency').hertz;
  if (!isOfHydrogen(options)) return given;
  if (given === undefined || Math.abs(given / HI_HERTZ - 1) < 1e-4) return HI_HERTZ;
  throw new UsageError(`hi_21cm has its own rest frequency, ${HI_HERTZ / 1e6} MHz. Leave out --rest-frequency.`);
}

function shownVelocity(source: Source, codeUnits = false): { unit: Unit; perStored: number } {
  const stored = unitOfColumn(source, 'velocity');
  if (codeUnits) return { unit: Unit.code(stored.dimension), perStored: 1 };
  const unit = shownUnit(stored, unitOfColumn(source, 'position'));
  return { unit, perStored: stored.to(unit) };
}

/** The same plane in every channel. */
function repeatPlane(plane: Float64Array, channels: number): Float64Array {
  const values = new Float64Array(plane.length * channels);
  for (let at = 0; at < values.length; at += plane.length) values.set(plane, at);
  return values;
}

/** A cube for each quantity, per unit velocity: its channels times their width add up to the projection. */
export async function makeVelocityCubes(source: Source, given: Parsed<typeof PPV>): Promise<GridMap[]> {
  const { channels: count, pixels, pixelSize } = given;
  const options = { ...given, pixels: pixels ?? (pixelSize === undefined ? DEFAULT_PIXELS : undefined) };
  const restHz = restHertz(options);
  const plan = await planGrid('projection', source, options, {
    planes: count,
    fields(scene) {
      const { fields } = bindLine(scene, options);
      requestedRange(scene.source, options);
      return fields;
    },
  });
  const { scene, target, axes, provenances } = plan;
  const line = bindLine(scene, options);
  const requested = requestedRange(source, options);
  const [min, max] = requested ?? widenRange(await emittingRange(plan, line, options));
  const { unit, perStored } = shownVelocity(source, options.codeUnits);
  const axis: Axis = {
    name: 'v_los',
    pixels: count,
    min: min * perStored,
    max: max * perStored,
    unit: unit.toString(),
    spectral: restHz === undefined ? {} : { restFrequencyHz: restHz },
  };

  const width = (axis.max - axis.min) / count;
  const quantityPlans = plan.quantityPlans.map(({ shown, ...quantityPlan }) => {
    const perVelocity = shown.unit === UNKNOWN_UNIT ? UNKNOWN_UNIT : parseUnit(shown.unit).over(unit).toString();
    return { ...quantityPlan, shown: { unit: perVelocity, factor: shown.factor / width } };
  });
  const channels = { count, min, max, perDepth: line.perDepth };
  const cubes = await render(
    scene.sample,
    {
      ...target,
      makeScheme: (needs) => linesScheme(target.makeScheme, channels, needs),
      carried: [line.velocity, line.dispersion],
      seconds: target.seconds * Math.sqrt(count),
    },
    quantityPlans,
    options,
  );

  if (requested && !cubes.some(({ values }) => values.some((value) => Math.abs(value) > 0))) {
    const emitting = await emittingRange(plan, line, options);
    const found =
      emitting && `${emitting.map((velocity) => formatNumbers(velocity * perStored)).join(' to ')} ${axis.unit}`;
    if (found) warn(options, `The cube is empty: the emission lies at ${found}. Change --velocity-range.`);
  }
  return cubes.map(({ weights, ...cube }, i): GridMap => ({
    kind: 'cube',
    ...cube,
    axes: [...axes, axis],
    provenance: provenances[i],
    ...(weights && { weights: { ...weights, values: repeatPlane(weights.values, count) } }),
  }));
}
