// The intensity at or below which a ratio, such as a mean velocity or a polarised fraction, is not formed.
import { UsageError } from '../../core/errors.js';
import { parseMeasure, parseUnit, type Measure } from '../../units/parse.js';
import type { AnyMap, Plane } from '../map.js';

/** Where a map that is derived from others is left blank. */
export interface CutOptions {
  /** In the intensity's own unit, with a unit, or as a percentage of its peak ("0.1%"). Default: 10⁻⁹ of the peak. */
  intensityCut?: Measure;
}

/** Far below anything observable, and far above the rounding errors of a beam's FFT. */
const DEFAULT_CUT = '1e-7%';

type Intensity = Plane & Partial<Pick<AnyMap, 'provenance'>>;

/** Checks the option at once, and returns what finds its level for a map. */
export function parseCut({ intensityCut = DEFAULT_CUT }: CutOptions): (intensity: Intensity) => number {
  const percentage = typeof intensityCut === 'string' ? /^(.*)%\s*$/.exec(intensityCut)?.[1] : undefined;
  const { value, unit } = parseMeasure(percentage ?? intensityCut, '--intensity-cut');
  if (value < 0 || (percentage !== undefined && (unit || value >= 100))) {
    throw new UsageError(
      `--intensity-cut takes an intensity from 0 on, or a percentage below 100; got ${intensityCut}.`,
    );
  }
  return ({ values, unit: own, provenance }) => {
    if (percentage === undefined) return unit ? value * unit.to(parseUnit(own), provenance?.cosmology) : value;
    let peak = 0;
    for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > peak) peak = Math.abs(values[i]);
    return (value / 100) * peak;
  };
}

/** Refuses a wrong cut before there is a map to apply it to. */
export function checkCut(options: CutOptions): void {
  parseCut(options);
}

/** What a map may hold where it should hold nothing: a beam leaves its rounding errors there. */
export function roundingLevel(map: AnyMap): number {
  return map.provenance.observation?.beam ? parseCut({})(map) : 0;
}
