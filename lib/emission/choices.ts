import { flagName } from '../core/names.js';
import { pickOptions, type Parsed } from '../core/options/table.js';
import type { Scope } from '../fields/definition.js';
import type { ModelSettings } from '../fields/field.js';
import { readCoolingTable, type CoolingTable } from './cooling/table.js';
import { readOpacityTable, type OpacityTable } from './dust/opacity-table.js';
import { pickBackground, type BackgroundOptions } from '../units/background.js';
import { MODEL_OPTIONS, type ModelOptions } from './options.js';
import type { PopulationTable } from './stellar/population.js';
import { readPopulationTable } from './stellar/read-table.js';
import type { EffectiveArea } from './thermal/passband.js';
import { readEffectiveArea } from './thermal/read-area.js';
import { readXrayTable } from './thermal/read-table.js';
import type { XrayTable } from './thermal/xray-table.js';

type ModelValues = Parsed<typeof MODEL_OPTIONS>;

/** The model options of one job, and the tables that they name. */
export class ModelChoices implements ModelSettings {
  /** Set by `load`. Until then the fields of a scene can be tried, but not evaluated. */
  xrayTable?: XrayTable;
  effectiveArea?: EffectiveArea;
  /** What the options say of the universe, for a model that needs distances. */
  readonly background: BackgroundOptions;
  private populations?: PopulationTable;
  private cooling?: CoolingTable;
  private opacities?: OpacityTable;
  private readonly values: ModelValues;
  /** A redshift also places a map on the sky, whatever its fields are. */
  private readonly used = new Set(['redshift']);

  constructor(options: ModelOptions & BackgroundOptions) {
    this.values = pickOptions(MODEL_OPTIONS, options);
    this.background = pickBackground(options);
  }

  get<Name extends keyof ModelValues>(name: Name): ModelValues[Name] {
    this.used.add(name);
    return this.values[name];
  }

  /** It is read when first asked for, without `load`: its bands decide which fields there are, and in what units. */
  populationTable(): PopulationTable | undefined {
    const path = this.get('sspTable');
    if (path !== undefined) this.populations ??= readPopulationTable(path);
    return this.populations;
  }

  /** Likewise: its columns decide which fields it needs. */
  coolingTable(): CoolingTable | undefined {
    const path = this.get('coolingTable');
    if (path !== undefined) this.cooling ??= readCoolingTable(path);
    return this.cooling;
  }

  opacityTable(path: string): OpacityTable {
    return (this.opacities ??= readOpacityTable(path));
  }

  /** Reads the X-ray table and the effective area, if a field has asked for them. */
  async load(): Promise<void> {
    const { xrayTable, arf } = this.values;
    if (xrayTable !== undefined && this.used.has('xrayTable')) this.xrayTable ??= await readXrayTable(xrayTable);
    if (arf !== undefined && this.used.has('arf')) this.effectiveArea ??= await readEffectiveArea(arf);
  }

  /** The flags that were given, and that no field has asked for. */
  idleFlags(): string[] {
    const unused = Object.keys(this.values).filter((name) => !this.used.has(name));
    return unused.map((name) => `--${flagName(name)}`);
  }
}

export function choicesOf({ context }: Pick<Scope, 'context'>): ModelChoices | undefined {
  return context.models as ModelChoices | undefined;
}

/** What the user gave for a model's option. Asking marks it as used, so ask only where it has an effect. */
export function given<Name extends keyof ModelValues>(
  scope: Pick<Scope, 'context'>,
  name: Name,
): ModelValues[Name] | undefined {
  return choicesOf(scope)?.get(name);
}
