// The header of GADGET and of the codes that grew from it.
import type { KernelName } from '../../../../threads/kernels.js';
import { vectorOf } from '../../../geometry/vector.js';
import { beyondLambdaCdm } from '../../../units/background.js';
import { Cosmology, HUBBLE_UNIT } from '../../../units/cosmology.js';
import { DIMENSIONS } from '../../../units/dimension.js';
import { parseUnit } from '../../../units/parse.js';
import type { Header, StoredUnit } from '../../format.js';
import {
  GADGET_COLUMN_UNITS,
  GADGET_TIME_UNIT,
  HUBBLE_READING_TOPIC,
  MAGNETIC_TOPIC,
  MAGNETIC_UNIT_NAMES,
} from '../../gadget/conventions.js';
import { withWalls } from './boundaries.js';
import type { Evidence } from '../evidence.js';
import { gadgetGasModel, unsupportedSettings, totalPressureOf } from './gadget-options.js';
import { replaceAssumption, commonHeader, withStatedKernel, type Run } from '../run.js';

const CONFIG_KERNELS: Readonly<Record<string, KernelName>> = {
  CUBIC_SPLINE_KERNEL: 'cubic',
  QUINTIC_KERNEL: 'quintic',
  WENDLAND_C2_KERNEL: 'wendland2',
  WENDLAND_C4_KERNEL: 'wendland4',
  WENDLAND_C6_KERNEL: 'wendland6',
};

/** By GIZMO's Kernel_Function_ID. */
const GIZMO_KERNELS: Readonly<Record<number, KernelName>> = {
  3: 'cubic',
  4: 'quartic',
  5: 'quintic',
  6: 'wendland2',
  7: 'wendland4',
  9: 'wendland6',
};

/** How a descendant differs from GADGET. */
export interface Descendant {
  /** The kernel of a run whose file does not name one. */
  readonly kernel?: (evidence: Evidence) => KernelName | undefined;
  readonly magneticField?: StoredUnit;
  /** Whether its converters label star-formation rates, which stay in Msun/yr, with the run's mass unit. */
  readonly mislabelsRates?: boolean;
}

/** GADGET-4 lists every option with which it was built, so one that is absent is off. */
const isGadget4 = ({ config, settings }: Evidence): boolean => config.names.length > 0 && settings.has('Hubble');

function kernelOf(evidence: Evidence): KernelName | undefined {
  const option = Object.keys(CONFIG_KERNELS).find((name) => evidence.config.has(name));
  if (option) return CONFIG_KERNELS[option];
  return isGadget4(evidence) ? 'cubic' : GIZMO_KERNELS[evidence.header.number('Kernel_Function_ID') ?? 0];
}

/** GADGET-4 can run without h: HubbleParam is then 1, and Hubble is H₀ itself in the run's units. */
function hubbleOutsideUnits({ settings }: Evidence, { units, cosmological, cosmology }: Header): number | undefined {
  if (!units || !cosmological || cosmology.hubble !== 1) return undefined;
  const hubble = ((settings.number('Hubble') ?? NaN) * units.centimetresPerSecond) / units.centimetres / HUBBLE_UNIT;
  return hubble > 0 && Math.abs(hubble - 1) > 1e-3 ? hubble : undefined;
}

/** A comoving run steps in ln a, so a stored 1 is a Hubble time. GIZMO has converted since it writes its version. */
function timeStepUnit(evidence: Evidence, header: Header): StoredUnit | undefined {
  if (!header.cosmological || evidence.header.has('GIZMO_version')) return header.timeUnit;
  const cosmology = Cosmology.from(header.cosmology);
  const a = header.cosmology.scaleFactor;
  if (!a || !cosmology?.reachesScaleFactor(a)) return undefined;
  return { fixed: parseUnit('s').times(1 / cosmology.hubblePerSecond(Cosmology.redshiftAtScaleFactor(a))) };
}

function headerOf(evidence: Evidence, descendant: Descendant): Header {
  const { config, facts, settings } = evidence;
  const periodic = facts.periodic ?? (config.has('PERIODIC') || (isGadget4(evidence) ? false : undefined));
  const dimensions = config.has('ONEDIMS') || config.has('ONEDIMS_SPHERICAL') ? 1 : config.has('TWODIMS') ? 2 : 3;
  const stretch = vectorOf((axis) => {
    const option = `LONG_${'XYZ'[axis]}`;
    return config.number(option) ?? 2 ** -(config.number(`${option}_BITS`) ?? 0);
  });
  const common = commonHeader(evidence, { ...facts, periodic }, dimensions, stretch);
  const expansion = beyondLambdaCdm({
    w0: settings.number('DarkEnergyConstantW'),
    omegaRadiation: settings.number('Omega_Radiation', 'OmegaRadiation'),
  });
  let header: Header = {
    ...common,
    cosmology: { ...common.cosmology, ...expansion },
    gas: gadgetGasModel(evidence, common),
    assumptions: [...common.assumptions, ...unsupportedSettings(evidence, common)],
  };
  if (isGadget4(evidence)) header = withWalls(header, (axis) => axis === config.number('GRAVITY_TALLBOX'));
  const kernel = kernelOf(evidence) ?? descendant.kernel?.(evidence);
  if (kernel || !evidence.header.has('Kernel_Function_ID')) return withStatedKernel(header, kernel);
  const message =
    `sphmap does not have the run's kernel (Kernel_Function_ID ${evidence.header.text('Kernel_Function_ID')}), and ` +
    'takes the cubic spline with the same support; --kernel changes that.';
  return replaceAssumption(header, 'kernel', message);
}

export function gadgetRun(evidence: Evidence, descendant: Descendant = {}): Run {
  let header = headerOf(evidence, descendant);
  const hubble = hubbleOutsideUnits(evidence, header);
  const position = evidence.statedPosition;
  // Where positions have no h, as AREPO's in a run that is not comoving, neither have the mass table and the time.
  const withoutH = hubble !== undefined || (position.h === 0 && (!header.cosmological || evidence.statedMass.h === 0));
  const adjusted = (unit: StoredUnit): StoredUnit => (withoutH ? { ...unit, h: 0 } : unit);
  const cosmology = { ...header.cosmology, hubble: hubble ?? header.cosmology.hubble };
  header = { ...header, cosmology, timeUnit: adjusted(GADGET_TIME_UNIT) };

  const scaled = header.cosmological || (cosmology.hubble ?? 1) !== 1;
  if (scaled && position.h === undefined && !header.assumptions.some(({ topic }) => topic === 'units')) {
    const message =
      "The datasets state no powers of a and h, so GADGET's are assumed (lengths and masses per h" +
      `${header.cosmological ? ', comoving lengths' : ''}); --length-unit and --mass-unit change that.`;
    header = replaceAssumption(header, 'units', message);
  }
  if (!header.cosmological && scaled && withoutH) {
    const message =
      `The run is not comoving and its datasets state no power of h, so its HubbleParam of ${cosmology.hubble} is not ` +
      "applied. But the code's own cooling divides lengths and masses by h; --units-per-h reads them so.";
    header = replaceAssumption(header, HUBBLE_READING_TOPIC, message);
  }

  const statedGauss = evidence.settings.number(...MAGNETIC_UNIT_NAMES);

  const conventions: Record<string, StoredUnit> = {
    ...GADGET_COLUMN_UNITS,
    star_formation_rate: { fixed: parseUnit('Msun/yr') },
    cooling_rate: { dimension: { length: 2, time: -3 }, h: 1 },
    magnetic_field: descendant.magneticField ?? { fixed: parseUnit('G').times(statedGauss || 1) },
    temperature: { dimension: DIMENSIONS.temperature },
  };
  const gauss = {
    topic: MAGNETIC_TOPIC,
    message:
      'The file states no unit for its magnetic field, so proper gauss are assumed; --magnetic-unit changes that.',
  };
  const rates = {
    topic: 'star formation',
    message: 'Star-formation rates are taken to be in Msun/yr, as the code writes them, whatever their attributes say.',
  };
  return {
    header,
    conventions: {
      ...Object.fromEntries(Object.entries(conventions).map(([name, unit]) => [name, adjusted(unit)])),
      time_step: timeStepUnit(evidence, header),
    },
    doubts: {
      magnetic_field: descendant.magneticField || statedGauss ? undefined : gauss,
      star_formation_rate: descendant.mislabelsRates ? rates : undefined,
    },
    totalPressure: totalPressureOf(evidence),
    supportRatio: 1,
    correct: (stated, standard) => {
      // AREPO calls its steps in ln a times.
      if (standard === 'time_step') return {};
      if (standard === 'star_formation_rate' && descendant.mislabelsRates) return {};
      return hubble === undefined ? stated : { ...stated, h: 0 };
    },
  };
}
