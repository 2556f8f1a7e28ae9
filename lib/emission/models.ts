// Every model's options and fields. A family of models adds one line to each of the three lists.
import { CHEMISTRY_OPTIONS, type ChemistryOptions } from '../fields/catalogue/chemistry.js';
import type { Definition } from '../fields/definition.js';
import type { ModelOption, ModelSettings } from '../fields/field.js';
import { registerBuiltIn, registerFamily } from '../fields/registry.js';
import { flagName } from '../core/options/table.js';
import { LIGHT_OPTIONS, REDSHIFT, type LightOptions } from './light.js';
import { RADIO_FIELDS } from './radio/fields.js';
import { RADIO_OPTIONS, type RadioOptions } from './radio/options.js';
import { STARLIGHT_FAMILY, STARLIGHT_FIELDS } from './stellar/fields.js';
import { STARLIGHT_OPTIONS, type StarlightOptions } from './stellar/options.js';
import { THERMAL_MODELS, THERMAL_OPTIONS, type ThermalOptions } from './thermal/fields.js';

// prettier-ignore
export type ModelOptions =
  & RadioOptions
  & ThermalOptions
  & ChemistryOptions
  & StarlightOptions
  & LightOptions;

// prettier-ignore
const OPTIONS: readonly ModelOption<unknown>[] = [
  ...RADIO_OPTIONS,
  ...LIGHT_OPTIONS,
  ...THERMAL_OPTIONS,
  ...CHEMISTRY_OPTIONS,
  ...STARLIGHT_OPTIONS,
];

// prettier-ignore
const FIELDS: readonly Definition[] = [
  ...RADIO_FIELDS,
  ...THERMAL_MODELS,
  ...STARLIGHT_FIELDS,
];

registerBuiltIn(FIELDS);
registerFamily(STARLIGHT_FAMILY);

export const MODEL_OPTION_NAMES = OPTIONS.map(({ name }) => name as keyof ModelOptions);

/** The model options of one job, each parsed and checked once. */
export class ModelChoices implements ModelSettings {
  private readonly values = new Map<string, unknown>();
  /** A redshift also places a map on the sky, whatever its fields are. */
  private readonly used = new Set([REDSHIFT.name]);

  constructor(options: ModelOptions) {
    for (const { name, parse } of OPTIONS) {
      const given = options[name as keyof ModelOptions];
      if (given !== undefined) this.values.set(name, parse(given, `--${flagName(name)}`));
    }
  }

  get<Value>({ name }: ModelOption<Value>): Value | undefined {
    this.used.add(name);
    return this.values.get(name) as Value | undefined;
  }

  /** Reads the files that the options in use name. */
  async load(): Promise<void> {
    for (const { name, load } of OPTIONS) {
      if (this.values.has(name) && this.used.has(name)) await load?.(this.values.get(name));
    }
  }

  /** Those that were given, and that no field has asked for. */
  idleFlags(): string[] {
    return [...this.values.keys()].filter((name) => !this.used.has(name)).map((name) => `--${flagName(name)}`);
  }
}
