// The .param file of Gasoline or ChaNGa, which is the only record of the units and of whether a run is cosmological.
import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { vectorOf } from '../../geometry/vector.js';
import type { Assumption, GasModel } from '../../particles/source.js';
import { beyondLambdaCdm, type Background } from '../../units/background.js';
import { GRAVITATIONAL_CONSTANT, PARSEC, SOLAR_MASS } from '../../units/constants.js';
import { HUBBLE_UNIT } from '../../units/cosmology.js';
import { DIMENSIONS } from '../../units/dimension.js';
import type { UnitSystem } from '../../units/system.js';
import { assumptionsFrom, type Header, type ReadOptions } from '../format.js';
import { isFile, Settings } from '../settings.js';
import type { TipsyHeader } from './header.js';

/** Settings that tell such a file from other things named .param. */
const MARKS = 'dKpcUnit dMsolUnit bComove bPeriodic achInFile achOutName bDoublePos bDoubleVel bPackedVector'.split(
  ' ',
);

/** A period of zero, or of about the largest float, switches off an axis. */
const LONGEST_PERIOD = 1e30;

export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function parametersIn(folder: string): Settings[] {
  const paths = listFolder(folder).map((name) => join(folder, name));
  const all = paths.filter((path) => path.endsWith('.param') && isFile(path)).map((path) => new Settings(path));
  return all.filter((settings) => MARKS.some((key) => settings.text(key) !== undefined));
}

/** Whether a parameter file names the snapshot as its input or output, or shares its name. */
function belongsTo(name: string, settings: Settings): boolean {
  const stems = [settings.text('achOutName'), settings.text('achInFile'), settings.name.replace(/\.param$/, '')];
  return stems.some((stem) => stem && `${name}.`.startsWith(`${basename(stem.replaceAll('"', ''))}.`));
}

export function findParameters(path: string, options: ReadOptions): { settings?: Settings; assumptions: Assumption[] } {
  const { parameterFile } = options;
  if (parameterFile) {
    return { settings: Settings.given(parameterFile, 'a Gasoline or ChaNGa parameter file', MARKS), assumptions: [] };
  }
  const folder = dirname(resolve(path));
  const own = (settings: Settings): boolean => belongsTo(basename(path), settings);
  const beside = parametersIn(folder);
  const named = beside.some(own) ? beside.filter(own) : parametersIn(dirname(folder)).filter(own);
  if (named.length === 1) return { settings: named[0], assumptions: [] };
  const candidates = named.length > 0 ? named : beside;
  if (candidates.length === 0) return { assumptions: [] };
  const names = candidates.map(({ name }) => name).join(', ');
  const message =
    candidates.length === 1
      ? `Took ${names}, the only parameter file in the folder, though it does not name this snapshot; ` +
        `--parameter-file changes that.`
      : `Used no parameter file, since several could be this run's (${names}); --parameter-file chooses one.`;
  return {
    settings: candidates.length === 1 ? candidates[0] : undefined,
    assumptions: [{ topic: 'parameters', message }],
  };
}

/** Tipsy's units have G = 1. */
function unitsOf(settings: Settings | undefined): UnitSystem | undefined {
  const kiloparsecs = settings?.positive('dKpcUnit');
  const suns = settings?.positive('dMsolUnit');
  if (!kiloparsecs || !suns) return undefined;
  const centimetres = kiloparsecs * 1e3 * PARSEC;
  const grams = suns * SOLAR_MASS;
  return { centimetres, grams, centimetresPerSecond: Math.sqrt((GRAVITATIONAL_CONSTANT * grams) / centimetres) };
}

/** The box is centred on the origin. */
function boxOf(settings: Settings | undefined): Pick<Header, 'box' | 'periodic' | 'assumptions'> {
  if (!settings?.number('bPeriodic')) return { box: undefined, periodic: false, assumptions: [] };
  const size = vectorOf((axis) => settings.number(`d${'xyz'[axis]}Period`) ?? settings.number('dPeriod') ?? 1);
  if (size.every((side) => side > 0 && side < LONGEST_PERIOD)) {
    return { box: { min: vectorOf((axis) => -size[axis] / 2), size }, periodic: true, assumptions: [] };
  }
  const message = 'The run repeats along some axes only. Took it as open along all; --no-periodic says so.';
  return { box: undefined, periodic: false, assumptions: [{ topic: 'periodicity', message }] };
}

/** Gasoline's older way to choose the gas. */
const GAS_MODELS = { isothermal: 1, cooling: 2 };

/** `hasIons` tells of a run with cooling even where the parameter file is a shortened one. */
function gasOf(settings: Settings | undefined, hasIons: boolean): GasModel {
  const model = settings?.number('iGasModel');
  // With cooling, the code follows the ionisation and does not use dMeanMolWeight.
  const cooling = settings?.number('bGasCooling') || model === GAS_MODELS.cooling;
  const isothermal =
    (settings?.number('bGasIsothermal') || model === GAS_MODELS.isothermal) &&
    !cooling &&
    !settings?.number('bGasAdiabatic');
  const gas: GasModel = {
    equationOfState: { kind: 'ideal' },
    adiabaticIndex: isothermal ? 1 : settings?.positive('dConstGamma'),
    meanMolecularWeight: cooling ? undefined : settings?.positive('dMeanMolWeight'),
  };
  if (!settings || cooling || hasIons || gas.meanMolecularWeight) return gas;
  const message =
    `${settings.name} sets neither cooling nor dMeanMolWeight, so the mean molecular weight is taken as ` +
    "the code's default of 1; --mu sets it.";
  return { ...gas, meanMolecularWeight: 1, assumptions: [{ topic: 'mu', message }] };
}

/** dQuintess is dark energy with w = −1/2. Beside Λ, the two are joined into one with their w₀ and wₐ. */
function darkEnergyOf(settings: Settings): Background {
  const lambda = settings.number('dLambda') ?? 0;
  const quintessence = settings.number('dQuintess');
  if (!quintessence) return { omegaLambda: lambda };
  const omegaLambda = lambda + quintessence;
  const share = quintessence / omegaLambda;
  return { omegaLambda, w0: share / 2 - 1, wa: 0.75 * share * (1 - share) };
}

function cosmologyOf(settings: Settings, time: number, units: UnitSystem | undefined): Header['cosmology'] {
  if (!(time > 0)) {
    throw new InputError(
      `${settings.name} describes a cosmological run (bComove), but the snapshot's scale factor is ${time}. ` +
        'Give its own parameter file with --parameter-file.',
    );
  }
  const rate = settings.number('dHubble0');
  return {
    scaleFactor: time,
    hubble: rate && units ? (rate * units.centimetresPerSecond) / units.centimetres / HUBBLE_UNIT : undefined,
    omegaMatter: settings.number('dOmega0') ?? 1,
    ...darkEnergyOf(settings),
    ...beyondLambdaCdm({ omegaRadiation: settings.number('dOmegaRad') }),
    omegaBaryon: settings.number('dOmegab'),
  };
}

function parameterAssumptions(settings: Settings | undefined, units: UnitSystem | undefined): Assumption[] {
  const lack = settings
    ? `${settings.name} does not set both dKpcUnit and dMsolUnit`
    : 'no .param file was found for it';
  const notes = {
    units:
      !units &&
      `A Tipsy file has no units, and ${lack}, so results are in code units. ` +
        '--parameter-file, or --length-unit, --mass-unit and --velocity-unit, state them.',
    cosmology:
      !settings &&
      'Without a .param file, took the run as neither cosmological nor periodic; --parameter-file changes that.',
    'dark energy':
      settings?.number('bComove') &&
      settings.number('dQuintess') &&
      settings.number('dLambda') &&
      'The run has both dLambda and dQuintess. They are taken as one dark energy with the same w₀ and wₐ, which ' +
        'is exact only near z = 0; --w0 and --wa set them.',
    shear:
      settings?.number('bPatch') &&
      settings.number('bPeriodic') &&
      'The run is a shearing patch (bPatch), but the copies of its box are not shifted; --no-periodic leaves them out.',
    kernel: 'A Tipsy file does not name its kernel. Took cubic; --kernel changes that.',
  };
  return assumptionsFrom(notes);
}

export function headerOf({ time, dimensions }: TipsyHeader, settings: Settings | undefined, hasIons: boolean): Header {
  const units = unitsOf(settings);
  const comoving = settings?.number('bComove') ? settings : undefined;
  const { box, periodic, assumptions } = boxOf(settings);
  return {
    time,
    timeUnit: { dimension: DIMENSIONS.time },
    redshift: comoving && 1 / time - 1,
    cosmological: comoving !== undefined,
    cosmology: comoving ? cosmologyOf(comoving, time, units) : time > 0 ? { scaleFactor: time } : {},
    units,
    box,
    periodic,
    dimensions,
    kernel: 'cubic',
    gas: gasOf(settings, hasIons),
    assumptions: [...parameterAssumptions(settings, units), ...assumptions],
  };
}
