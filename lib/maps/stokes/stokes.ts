// --stokes: I, Q and U are drawn and observed, and then the polarised intensity, angle and fraction follow from them.
import { polarisationDegrees, polarisedFraction } from '../../emission/polarisation.js';
import { UsageError } from '../../core/errors.js';
import { REGISTRY } from '../../fields/registry.js';
import { parseOptions } from '../../core/options/table.js';
import { parseUnit } from '../../units/parse.js';
import { checkCut, parseCut, type CutOptions } from '../derived/cut.js';
import { derivedProvenance, type ColumnNames, type Derivation } from '../derived/derived.js';
import type { AnyMap } from '../map.js';
import { CUT, type MapOptions } from '../options.js';
import type { StokesOptions } from './options.js';

function stokesFieldNames(source: ColumnNames, { quantity = 'synchrotron', weight = 'none' }: MapOptions): string[] {
  const asked = [quantity].flat();
  const names = ['', '_q', '_u'].map((suffix) => (asked[0] ?? '').trim() + suffix);
  if (asked.length !== 1 || !names.every((name) => REGISTRY.has(name) || source.columns.has(name))) {
    throw new UsageError(
      `--stokes needs one quantity NAME that has the fields NAME_q and NAME_u, as -q synchrotron does; got "${asked.join(',')}".`,
    );
  }
  if (weight !== 'none') throw new UsageError('Stokes parameters are integrated, not averaged. Leave out --weight.');
  return names;
}

/** Gives Q and U the unit of I, and marks them as the same radiation, so that all three are observed alike. */
export function matchToIntensity([intensity, ...others]: readonly AnyMap[]): AnyMap[] {
  const { unit, provenance } = intensity;
  const matched = others.map((map) => {
    const factor = map.unit === unit ? 1 : parseUnit(map.unit).to(parseUnit(unit));
    return {
      ...map,
      unit,
      signed: true,
      values: factor === 1 ? map.values : map.values.map((value) => value * factor),
      provenance: { ...map.provenance, ...(provenance.radiation && { radiation: provenance.radiation }) },
    };
  });
  return [intensity, ...matched];
}

/** The polarised intensity, angle and fraction of maps of I, Q and U. The cut leaves a NaN angle and a 0 fraction. */
export function polarisationOf<Result extends AnyMap>(stokes: readonly Result[], options: CutOptions = {}): Result[] {
  const findCut = parseCut(parseOptions(CUT, options));
  const [i, q, u] = Array.isArray(stokes) ? (stokes as Result[]) : [];
  if (!i?.values || ![q, u].every((map) => map?.unit === i.unit && map.values?.length === i.values.length)) {
    throw new UsageError('Expected a list that begins with maps of I, Q and U, on one grid and in one unit.');
  }
  const cut = findCut(i);
  const [amplitude, angle, fraction] = [0, 1, 2].map(() => new Float64Array(i.values.length));
  for (let k = 0; k < angle.length; k++) {
    amplitude[k] = Math.sqrt(q.values[k] ** 2 + u.values[k] ** 2);
    angle[k] = i.values[k] > cut && amplitude[k] > 0 ? polarisationDegrees(q.values[k], u.values[k]) : NaN;
    fraction[k] = polarisedFraction(i.values[k], q.values[k], u.values[k], cut);
  }
  const provenance = derivedProvenance(q.provenance, 'I, Q and U');
  return [
    { ...q, provenance, values: amplitude, quantity: 'polarised_intensity', signed: false },
    { ...q, provenance, values: angle, quantity: 'polarisation_angle', unit: 'deg', signed: true },
    { ...q, provenance, values: fraction, quantity: 'polarised_fraction', unit: '', signed: false },
  ];
}

/** Undefined without --stokes. */
export function planStokes(source: ColumnNames, options: MapOptions & StokesOptions): Derivation | undefined {
  const { stokes, faraday, intensityCut } = options;
  if (!stokes) {
    const flags = {
      [faraday ? '--faraday' : '--no-faraday']: faraday,
      '--intensity-cut': intensityCut,
    };
    const idle = Object.entries(flags).find(([, value]) => value !== undefined);
    if (idle) throw new UsageError(`${idle[0]} applies to polarisation. Add --stokes, or leave it out.`);
    return undefined;
  }
  const quantity = stokesFieldNames(source, options);
  checkCut(options);
  return {
    needs: { quantity, weight: 'none' },
    derive: (maps) => [...maps, ...polarisationOf(maps, { intensityCut })],
  };
}

/** Whether the deposit must follow Faraday rotation. Only a projection can; a slice or cube has no line of sight. */
export function followsFaraday(kind: AnyMap['kind'], options: MapOptions & StokesOptions): boolean {
  if (!options.stokes) return false;
  const rotates = options.faraday ?? (kind === 'projection' || kind === 'sky');
  if (rotates && kind !== 'projection') {
    throw new UsageError('Only "sphmap map" follows Faraday rotation. Give --no-faraday for the intrinsic Q and U.');
  }
  if (!rotates && options.layers) throw new UsageError('--layers applies to Faraday rotation, and there is none here.');
  return rotates;
}
