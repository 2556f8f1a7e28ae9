import type { UnitSystem } from '../../units/system.js';
import type { GadgetFacts } from '../gadget/conventions.js';
import { Attributes } from './storage/attributes.js';
import type { Hdf5File } from './storage/file.js';
import type { TypeGroup } from './inventory.js';
import { statedUnit, type DatasetUnit } from './stated-unit.js';

/** The groups in which codes keep their settings; where several have one, the first counts. */
const SETTINGS = ['Header', 'Units', 'Cosmology', 'Parameters', 'RuntimePars'];

/** What a snapshot says about itself, wherever its code puts it. */
export class Evidence {
  readonly header: Attributes;
  /** Compile-time options. */
  readonly config: Attributes;
  readonly settings: Attributes;
  /** The name of the run. */
  readonly label: string;

  constructor(
    readonly file: Hdf5File,
    readonly groups: readonly TypeGroup[],
  ) {
    this.header = file.attributes('Header');
    this.config = file.attributes('Config');
    const all = SETTINGS.map((group) => file.attributes(group));
    const names = all.flatMap((attributes) => attributes.names);
    this.settings = new Attributes(names, (name) => all.find((group) => group.has(name))?.values(name) ?? []);
    this.label = this.header.text('RunLabel', 'SimulationName', 'RunName') ?? '';
  }

  /** Whether any type, or the given one, has a dataset with such a name. */
  hasDataset(name: RegExp, type?: number): boolean {
    return this.groups.some((group) => (type ?? group.type) === group.type && group.names.some((n) => name.test(n)));
  }

  /** The attributes of the first dataset with one of these names. */
  attributesOf(...names: readonly string[]): Attributes {
    for (const { group, names: present, shares } of this.groups) {
      const name = names.find((candidate) => present.includes(candidate));
      if (name) return shares[0].file.attributes(`${group}/${name}`);
    }
    return new Attributes();
  }

  get statedPosition(): DatasetUnit {
    return statedUnit(this.attributesOf(this.groups[0].coordinates), this.settingsUnits);
  }

  get statedMass(): DatasetUnit {
    return statedUnit(this.attributesOf('Masses', 'Mass'), this.settingsUnits);
  }

  private get settingsUnits(): UnitSystem | undefined {
    const { settings } = this;
    // GIZMO's attributes are the sizes of its units with the 1/h in them.
    const timesH = (name: string): number => (settings.number(name) ?? NaN) * (settings.number('HubbleParam') || 1);
    const centimetres = settings.number('UnitLength_in_cm', 'Unit length in cgs (U_L)') ?? timesH('UnitLength_In_CGS');
    const grams = settings.number('UnitMass_in_g', 'Unit mass in cgs (U_M)') ?? timesH('UnitMass_In_CGS');
    const centimetresPerSecond =
      settings.number('UnitVelocity_in_cm_per_s', 'UnitVelocity_In_CGS') ??
      centimetres / (settings.number('Unit time in cgs (U_t)', 'UnitTime_in_s') ?? NaN);
    const units = { centimetres, grams, centimetresPerSecond };
    return Object.values(units).every((size) => size > 0 && size < Infinity) ? units : undefined;
  }

  /** The base units that the settings or the datasets state. */
  get units(): Partial<UnitSystem> {
    const of = (...names: string[]): number | undefined => statedUnit(this.attributesOf(...names)).cgs;
    return (
      this.settingsUnits ?? {
        centimetres: of('Coordinates', 'Position', 'Positions'),
        grams: of('Masses', 'Mass'),
        centimetresPerSecond: of('Velocities', 'Velocity'),
      }
    );
  }

  /** All but the units. */
  get facts(): GadgetFacts {
    const number = (...names: string[]): number | undefined => this.settings.number(...names);
    const flag = (...names: string[]): boolean | undefined => {
      const value = number(...names);
      return value === undefined ? undefined : value !== 0;
    };
    const cdm = number('Omega_cdm');
    const omegaBaryon = number('OmegaBaryon', 'Omega_Baryon', 'Omega_b');
    return {
      time: number('Time', 'ExpansionFactor'),
      redshift: number('Redshift'),
      boxSize: number('BoxSize'),
      omegaMatter: number('Omega0', 'Omega_Matter', 'Omega_m') ?? (cdm === undefined ? cdm : cdm + (omegaBaryon ?? 0)),
      omegaLambda: number('OmegaLambda', 'Omega_Lambda', 'Omega_lambda'),
      omegaBaryon,
      hubble: number('HubbleParam', 'h'),
      comovingDatasets: this.attributesOf(this.groups[0].coordinates).number('a_scaling') === 1 || undefined,
      cosmological: flag('ComovingIntegrationOn', 'Cosmological run', 'Cosmorun'),
      periodic: flag('PeriodicBoundariesOn', 'InitialConditions:periodic'),
    };
  }
}
