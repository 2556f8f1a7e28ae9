// The header of SWIFT, and of files that were re-packed from its snapshots.
import { KERNEL_NAMES, KERNELS, type KernelName } from '../../../../threads/kernels.js';
import { GRAVITATIONAL_CONSTANT } from '../../../units/constants.js';
import { DIMENSIONS } from '../../../units/dimension.js';
import type { Header, StoredUnit } from '../../format.js';
import type { Attributes } from '../storage/attributes.js';
import type { Evidence } from '../evidence.js';
import { replaceAssumption, commonHeader, type Run } from '../run.js';
import type { DatasetUnit } from '../stated-unit.js';
import { expansionOf, swiftGasModel, hasRadiationAlone, sampleFractionsOf } from './swift-physics.js';
import { solarAbundancesOf } from './swift-solar.js';

/** μ₀ in SWIFT's cgs, which has the ampere: g cm s⁻² A⁻². */
const VACUUM_PERMEABILITY = 0.04 * Math.PI;

const KERNEL_TITLES: Readonly<Record<KernelName, RegExp>> = {
  cubic: /cubic/i,
  quartic: /quartic/i,
  quintic: /quintic/i,
  wendland2: /wendland C2/i,
  wendland4: /wendland C4/i,
  wendland6: /wendland C6/i,
};

/** SWIFT's smoothing length is twice the kernel's standard deviation along an axis; "gamma" is the support in it. */
function supportRatios(dimensions: 2 | 3): Record<KernelName, number> {
  const ratios = KERNEL_NAMES.map((name) => [name, 1 / (2 * Math.sqrt(KERNELS[name][`variance${dimensions}D`]))]);
  return Object.fromEntries(ratios) as Record<KernelName, number>;
}

/** The sizes in cgs of the units of mass, length, time and current in which the run's parameters are given. */
function internalUnits({ file }: Evidence): number[] {
  const internal = file.attributes(file.kind('InternalCodeUnits') ? 'InternalCodeUnits' : 'Units');
  return ['(U_M)', '(U_L)', '(U_t)', '(U_I)'].map(
    (ending) => internal.number(...internal.names.filter((name) => name.endsWith(ending))) ?? NaN,
  );
}

/** Undefined unless the run sets a G that its units do not give. */
function ownGravityNote(evidence: Evidence): string | undefined {
  const [mass, length, time] = internalUnits(evidence);
  const own = evidence.settings.number('PhysicalConstants:G') ?? NaN;
  const ratio = (own * length ** 3) / (mass * time ** 2) / GRAVITATIONAL_CONSTANT;
  if (!(Math.abs(ratio - 1) > 1e-2)) return undefined;
  return (
    `The run sets its own G, ${Number(ratio.toPrecision(4))} times the true one in its units. Circular velocities, ` +
    'free-fall times and the like use the true one; --mass-unit can make the two agree.'
  );
}

/** Gauss per g s⁻² A⁻¹. A run may set its own μ₀; the energy density B²/2μ₀ is B²/8π in gauss. */
function gaussPerCgs(evidence: Evidence): number {
  const { file, settings } = evidence;
  const own =
    file.attributes('PhysicalConstants/InternalUnits').number('vacuum_permeability') ??
    settings.number('PhysicalConstants:mu_0');
  const [mass, length, time, current] = internalUnits(evidence);
  const permeability = ((own ?? NaN) * mass * length) / (time * current) ** 2;
  return Math.sqrt((4 * Math.PI) / (permeability > 0 ? permeability : VACUUM_PERMEABILITY));
}

function headerOf(evidence: Evidence, scheme: Attributes): Header {
  const { facts, settings } = evidence;
  // SWIFT's Time is a time even in a cosmological run.
  const scaleFactor =
    settings.number('Scale-factor') ?? (facts.redshift === undefined ? undefined : 1 / (1 + facts.redshift));
  const dimensions = settings.number('Dimension') ?? scheme.number('Dimension') ?? 3;
  let header = commonHeader(evidence, { ...facts, time: scaleFactor }, dimensions);
  const { cosmological } = header;
  if (!cosmological && !facts.redshift) header = replaceAssumption(header, 'cosmology');
  if (!Object.values(evidence.units).some(Boolean)) {
    const message =
      'The file states no units, so they are unknown; --length-unit, --mass-unit and --velocity-unit give them.';
    header = replaceAssumption({ ...header, units: undefined }, 'units', message);
  }
  if (cosmological && hasRadiationAlone(evidence)) {
    const message =
      "The header gives the run's radiation but not its neutrinos, so ages and distances leave out both; " +
      'no flag changes this.';
    header = replaceAssumption(header, 'radiation', message);
  }
  header = replaceAssumption(header, 'gravity', ownGravityNote(evidence));

  const title = scheme.text('Kernel function') ?? '';
  const named = KERNEL_NAMES.find((name) => KERNEL_TITLES[name].test(title));
  const kernel = named ?? (/colibre/i.test(evidence.label) ? 'quartic' : 'cubic');
  const ratios = supportRatios(header.dimensions);
  const doubt =
    `The file names no kernel, so SWIFT's ${kernel} spline is assumed, whose support is ` +
    `${ratios[kernel].toFixed(3)} smoothing lengths; --kernel changes that.`;
  header = replaceAssumption({ ...header, kernel }, 'kernel', named ? undefined : doubt);
  return {
    ...header,
    time: facts.time,
    timeUnit: { dimension: DIMENSIONS.time },
    // A run without cosmology writes placeholders, such as h = 1.
    cosmology: cosmological || facts.omegaMatter ? { ...header.cosmology, ...expansionOf(evidence) } : {},
    supportRatios: ratios,
    gas: swiftGasModel(evidence, scheme),
    solarAbundances: solarAbundancesOf(evidence),
    sampleFractions: sampleFractionsOf(evidence),
  };
}

export function swiftRun(evidence: Evidence): Run {
  const scheme = evidence.file.attributes('HydroScheme');
  const header = headerOf(evidence, scheme);
  const gamma = header.gas.adiabaticIndex ?? 5 / 3;
  const conventions: Record<string, StoredUnit> = {
    position: { dimension: DIMENSIONS.length, a: 1 },
    support: { dimension: DIMENSIONS.length, a: 1 },
    velocity: { dimension: DIMENSIONS.velocity },
    mass: { dimension: DIMENSIONS.mass },
    initial_mass: { dimension: DIMENSIONS.mass },
    birth_density: { dimension: DIMENSIONS.density },
    density: { dimension: DIMENSIONS.density, a: -3 },
    internal_energy: { dimension: DIMENSIONS.specificEnergy, a: 3 - 3 * gamma },
    pressure: { dimension: DIMENSIONS.pressure, a: -3 * gamma },
    potential: { dimension: DIMENSIONS.specificEnergy, a: -1 },
    temperature: { dimension: DIMENSIONS.temperature },
    star_formation_rate: { dimension: DIMENSIONS.massRate },
    time_step: { dimension: DIMENSIONS.time },
  };
  const correct = (stated: DatasetUnit, standard: string | undefined): DatasetUnit => {
    if (standard === 'magnetic_field' && stated.cgs) {
      return { ...stated, cgs: stated.cgs * gaussPerCgs(evidence), dimension: DIMENSIONS.magneticField };
    }
    // Other electromagnetic quantities have no Gaussian unit without knowing what they are.
    if (stated.current) return {};
    // Some versions give the power that makes the energy comoving, not the one that makes it proper.
    return standard === 'internal_energy' && (stated.a ?? 0) > 0 ? { ...stated, a: undefined } : stated;
  };
  const supportRatio = scheme.number('Kernel gamma') ?? supportRatios(header.dimensions)[header.kernel];
  return { header, conventions, supportRatio, correct };
}
