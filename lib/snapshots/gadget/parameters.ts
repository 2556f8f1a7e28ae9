// The parameter files of GADGET-2, -3 and -4, GIZMO and AREPO: one "Name value" a line, with comments after % or #.
import { statSync } from 'node:fs';
import { InputError } from '../../core/errors.js';
import type { Range } from '../../core/options/kinds.js';
import type { Background } from '../../units/background.js';
import { HUBBLE_UNIT } from '../../units/cosmology.js';
import type { UnitSystem } from '../../units/system.js';
import { withFile } from '../binary-file.js';
import { splitLines, textIn } from '../text/lines.js';
import { MAGNETIC_UNIT_NAMES } from './conventions.js';

const LONGEST = 2 ** 20;

const POSITIVE: Range = { holds: (value) => value > 0, expected: 'a number above zero' };
const NOT_NEGATIVE: Range = { holds: (value) => value >= 0, expected: 'a number that is not negative' };
const ANY: Range = { holds: () => true, expected: 'a number' };
const FLAG: Range = { holds: (value) => value === 0 || value === 1, expected: '0 or 1' };

/** Each parameter: its allowed values, and its names in the codes. */
const PARAMETERS = {
  centimetres: [POSITIVE, 'UnitLength_in_cm', 'UnitLength_in_centimeters'],
  grams: [POSITIVE, 'UnitMass_in_g', 'UnitMass_in_grams'],
  centimetresPerSecond: [POSITIVE, 'UnitVelocity_in_cm_per_s', 'UnitVelocity_in_centimeterspersecond'],
  gauss: [POSITIVE, ...MAGNETIC_UNIT_NAMES],
  boxSize: [NOT_NEGATIVE, 'BoxSize', 'Box_Size_In_Code_Units'],
  hubbleParam: [NOT_NEGATIVE, 'HubbleParam', 'Hubble_Param_Little_h'],
  hubbleConstant: [NOT_NEGATIVE, 'Hubble'],
  omegaMatter: [NOT_NEGATIVE, 'Omega0', 'Omega_Matter'],
  omegaLambda: [ANY, 'OmegaLambda', 'Omega_Lambda'],
  omegaBaryon: [NOT_NEGATIVE, 'OmegaBaryon', 'Omega_Baryon'],
  omegaRadiation: [NOT_NEGATIVE, 'OmegaRadiation', 'Omega_Radiation'],
  w0: [ANY, 'DarkEnergyConstantW'],
  comoving: [FLAG, 'ComovingIntegrationOn', 'Cosmological_Simulation_On'],
  periodic: [FLAG, 'PeriodicBoundariesOn'],
  // Only AREPO has this, and it must.
  arepoMark: [ANY, 'LimitUBelowThisDensity'],
} as const;

type Values = Partial<Record<keyof typeof PARAMETERS, number>>;

/** What a parameter file states; the rest is undefined. */
export interface RunParameters extends Omit<Background, 'wa'> {
  readonly units: Partial<UnitSystem>;
  /** The proper size of a stored magnetic field of 1. */
  readonly gauss?: number;
  readonly boxSize?: number;
  readonly omegaBaryon?: number;
  readonly cosmological?: boolean;
  readonly periodic?: boolean;
  readonly isArepo?: boolean;
}

function readText(path: string): string {
  return withFile(path, (file) => {
    if (!statSync(path).isFile()) throw new InputError(`${path} is not a file. Check --parameter-file.`);
    if (file.bytes <= LONGEST) return textIn(file.read(0, file.bytes, 'its text'));
    throw new InputError(
      `${path} has ${file.bytes} bytes, too many for a parameter file; the limit is ${LONGEST}. Check --parameter-file.`,
    );
  });
}

function valuesIn(path: string): Values {
  const values: Values = {};
  for (const [line, text] of splitLines(readText(path)).entries()) {
    const [name, word = ''] = text.split(/[%#]/)[0].trim().split(/\s+/);
    for (const [key, [range, ...names]] of Object.entries(PARAMETERS)) {
      if (!(names as string[]).includes(name)) continue;
      const value = word ? Number(word) : NaN;
      if (!Number.isFinite(value) || !range.holds(value)) {
        throw new InputError(`${path}, line ${line + 1}: ${name} must be ${range.expected}; found "${word}".`);
      }
      if ((values[key as keyof Values] ??= value) !== value) {
        throw new InputError(`${path}, line ${line + 1}: ${name} is given again with another value. Keep one.`);
      }
    }
  }
  if (Object.keys(values).length > 0) return values;
  throw new InputError(
    `${path} is not a GADGET or AREPO parameter file: it has no line such as "UnitLength_in_cm 3.085678e21". ` +
      'Check --parameter-file.',
  );
}

/**
 * GADGET-4 has H₀ = Hubble × HubbleParam, and divides its units by HubbleParam alone, so a run without factors of h has
 * HubbleParam 1. This is the true h over HubbleParam.
 */
function hubbleRatio({ hubbleConstant, centimetres, centimetresPerSecond, grams, hubbleParam }: Values): number {
  if (!(hubbleConstant && centimetres && centimetresPerSecond && grams && hubbleParam)) return 1;
  const ratio = (hubbleConstant * centimetresPerSecond) / centimetres / HUBBLE_UNIT;
  return Math.abs(ratio - 1) < 1e-3 ? 1 : ratio;
}

export function readParameterFile(path: string): RunParameters {
  const values = valuesIn(path);
  const { centimetres, grams, centimetresPerSecond, hubbleParam } = values;
  const ratio = hubbleRatio(values);
  const flag = (value: number | undefined): boolean | undefined => (value === undefined ? undefined : value === 1);
  return {
    ...values,
    units: { centimetres: centimetres && centimetres * ratio, grams: grams && grams * ratio, centimetresPerSecond },
    boxSize: values.boxSize || undefined,
    hubble: hubbleParam ? hubbleParam * ratio : undefined,
    w0: values.w0 === -1 ? undefined : values.w0,
    cosmological: flag(values.comoving),
    periodic: flag(values.periodic),
    isArepo: values.arepoMark !== undefined,
  };
}
