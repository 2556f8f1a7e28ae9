// Each particle's line: a Gaussian about its velocity. Velocities are in the unit in which the source stores them.
import { declarePortable, partial } from '../../../threads/portable.js';
import type { Chunk } from '../../particles/source.js';
import { KERNELS } from '../../../threads/kernels.js';
import { UsageError } from '../../core/errors.js';
import { implying } from '../../core/implied.js';
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { BOLTZMANN, PROTON_MASS } from '../../units/constants.js';
import { Cosmology } from '../../units/cosmology.js';
import { sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { unitOfColumn } from '../../scene/measures.js';
import type { Reading } from '../../passes/reading.js';
import type { SceneBase } from '../../scene/scene.js';
import type { PpvOptions } from './options.js';

export interface Line {
  /** In the stored unit, as `v_los` is. */
  readonly velocity: BoundField;
  readonly dispersion: Reading;
  /** What the velocity gains for each stored length towards the observer. */
  readonly perDepth: number;
  /** All that the line is made from. */
  readonly fields: readonly BoundField[];
}

/** A part of the line's variance: `factor` × the field, or the square of that. */
interface Variance {
  readonly field: BoundField;
  readonly factor: number;
  readonly squared: boolean;
}

function thermalVariance({ source, context }: SceneBase, protonMasses: number, temperature: string): Variance {
  const field = bindField(source, temperature, context);
  const perKelvin = BOLTZMANN / (protonMasses * PROTON_MASS);
  const stored = parseUnit('cm/s').to(unitOfColumn(source, 'velocity'));
  return { field, factor: perKelvin * (field.unit?.inCgs() ?? 1) * stored ** 2, squared: false };
}

const HYDROGEN_WIDTH = implying(
  {
    topic: 'line width',
    message:
      'The 21 cm line has its thermal width, with star-forming gas at no more than 10⁴ K; --dispersion adds to it.',
  },
  { broadening: 1 },
);

function hydrogenVariance(scene: SceneBase, protonMasses = 1): Variance {
  const { field, ...rest } = thermalVariance(scene, protonMasses, 'HI_temperature');
  return { ...rest, field: { ...field, assumptions: [...field.assumptions, HYDROGEN_WIDTH] } };
}

function furtherVariance({ source, context }: SceneBase, dispersion: number | string): Variance {
  const text = String(dispersion);
  if (/^\s*[-−][\d.]/.test(text)) throw new UsageError(`--dispersion must not be negative; got ${text}.`);
  const field = bindField(source, text, context);
  if (Number.isFinite(Number(text))) return { field, factor: field.unit?.inCgs() ?? 1, squared: true };
  const stored = unitOfColumn(source, 'velocity');
  if (!field.unit || !sameDimension(field.unit.dimension, stored.dimension)) {
    throw new UsageError(`--dispersion must be a velocity, such as 5km/s or 0.3*sound_speed; "${text}" is not.`);
  }
  return { field, factor: field.unit.to(stored), squared: true };
}

/** H(z), in stored velocities per stored length. */
function hubbleRate(source: Source): number {
  const { cosmology } = source.simulation;
  const background = Cosmology.from(cosmology);
  if (!cosmology || !background) {
    throw new UsageError(
      `--hubble-flow needs a cosmological run with h and Ωm, and ${describeSource(source)} is not one. ` +
        'Leave the flag out, or give --cosmological, --hubble and --omega-matter.',
    );
  }
  const perSecond = background.hubblePerSecond(Cosmology.redshiftAtScaleFactor(cosmology.scaleFactor));
  return (perSecond * unitOfColumn(source, 'position').inCgs()) / unitOfColumn(source, 'velocity').inCgs();
}

function addInQuadrature(
  parts: readonly (Omit<Variance, 'field'> & Pick<Reading, 'evaluate'>)[],
  chunk: Chunk,
): Float64Array {
  const sum = new Float64Array(chunk.count);
  for (const { evaluate, factor, squared } of parts) {
    const values = evaluate(chunk);
    for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i] * (squared ? factor * values[i] : 1);
  }
  for (let i = 0; i < sum.length; i++) sum[i] = Math.sqrt(sum[i]);
  return sum;
}

function totalDispersion(parts: readonly Variance[]): Reading {
  const terms = parts.map(({ field, ...rest }) => ({ ...rest, evaluate: field.evaluate }));
  return {
    name: 'line width',
    columns: parts.flatMap(({ field }) => field.columns),
    evaluate: partial(addInQuadrature, terms),
  };
}

/** The 21 cm line brings its own frequency and thermal width. */
export function isOfHydrogen({ quantity }: PpvOptions): boolean {
  return /\bhi_21cm\b/.test(String(quantity));
}

export function bindLine(scene: SceneBase, options: PpvOptions): Line {
  const { broadening, dispersion, hubbleFlow } = options;
  const { source, context } = scene;
  const velocity = bindField(source, 'v_los', context);
  const rate = hubbleFlow ? hubbleRate(source) : 0;
  const parts: Variance[] = [];
  if (isOfHydrogen(options)) parts.push(hydrogenVariance(scene, broadening));
  else if (broadening !== undefined) parts.push(thermalVariance(scene, broadening, 'temperature'));
  if (dispersion !== undefined) parts.push(furtherVariance(scene, dispersion));
  if (hubbleFlow) {
    // The flow also differs between the front and the back of a kernel.
    const factor = rate * Math.sqrt(KERNELS[source.simulation.kernel].variance3D);
    parts.push({ field: bindField(source, 'support', context), factor, squared: true });
  }
  const fields = [velocity, ...parts.map(({ field }) => field)];
  return { velocity, dispersion: totalDispersion(parts), perDepth: -rate, fields };
}

declarePortable('lib/maps/spectral/line', { addInQuadrature });
