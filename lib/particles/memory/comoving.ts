// Between comoving and proper values. A column's unit changes against its values, so what they measure stays the same.
import { UsageError } from '../../core/errors.js';
import { scaled } from '../../geometry/vector.js';
import { rewrite, withCentresMoved, withEquationOfState } from './frames.js';
import { reachOf, scaling } from './loops.js';
import { columnInfo, describeSource } from '../read.js';
import type { ColumnInfo, Simulation } from '../source.js';
import { comovingPower } from './stated-units.js';
import type { Store } from './store.js';

export type Coordinates = 'comoving' | 'proper';

/** Float32 ends near 10³⁸, and loses digits below 10⁻³⁸. */
const FLOAT32_RANGE = 1e30;

export function checkCosmological(store: Store): void {
  if (store.simulation.cosmology) return;
  throw new UsageError(
    `There is no redshift for ${describeSource(store)}, so comoving and proper values are the same. ` +
      'Give Particles.from a redshift, or openSnapshot a scaleFactor.',
  );
}

/** `factorOf` gives what the values of a standard column were multiplied by. */
export function rescaled(given: Simulation, factorOf: (name: string) => number): Simulation {
  const [length, mass, velocity, density] = ['position', 'mass', 'velocity', 'density'].map(factorOf);
  const { units, box, gas } = given;
  const simulation = {
    ...withCentresMoved(given, (position) => scaled(position, length)),
    box: box && { ...box, min: scaled(box.min, length), size: scaled(box.size, length) },
    units: units && {
      centimetres: units.centimetres / length,
      grams: units.grams / mass,
      centimetresPerSecond: units.centimetresPerSecond / velocity,
    },
  };
  const law = simulation.gas.equationOfState;
  if (!('constant' in law)) return simulation;
  const shape = 'q' in law ? length ** (2 * law.q) : density ** (1 - (gas.adiabaticIndex ?? 5 / 3));
  return withEquationOfState(simulation, { ...law, constant: law.constant * velocity ** 2 * shape });
}

export function convertTo(store: Store, coordinates: Coordinates): void {
  const expansion = store.simulation.cosmology ?? { scaleFactor: 1, hubble: undefined };
  const a = expansion.scaleFactor;
  const before = { columns: store.columns };
  const ofPositions = before.columns.get('position')?.scaling;
  if (coordinates === 'proper' && ofPositions?.unstated && a !== 1) {
    throw new UsageError(
      'toProper() has nothing to convert: the positions were not given in a comoving unit, so they count as proper. ' +
        "If they are comoving, say so in Particles.from, as in { units: { position: 'ckpc', mass: 'Msun' } }.",
    );
  }
  // A file that stores proper lengths does not say how its columns would be comoving.
  const isStoredProper = ofPositions?.a === 0 && ofPositions.comoving === 0;
  const comovingOf = ({ unit, scaling: powers }: ColumnInfo): number => {
    return isStoredProper && unit && powers?.a === 0 ? comovingPower(unit.dimension) : (powers?.comoving ?? 0);
  };
  /** The power of a that leaves the unit and enters the values. */
  const powerOf = ({ name, alias }: ColumnInfo): number => {
    const holder = columnInfo(before, alias?.of ?? name);
    return holder.scaling ? holder.scaling.a - (coordinates === 'proper' ? 0 : comovingOf(holder)) : 0;
  };
  for (const info of before.columns.values()) {
    const { name, alias, unit, scaling: powers } = info;
    const power = powerOf(info);
    if (power === 0) continue;
    const factor = a ** power;
    const values = alias ? undefined : store.get(name);
    if (typeof values === 'object' && factor !== 1) {
      rewrite(store, name, scaling(factor), (from) => {
        const largest = reachOf(from, [0, 0, 0]) * factor;
        return largest > FLOAT32_RANGE || (largest > 0 && largest < 1 / FLOAT32_RANGE);
      });
    }
    const converted: ColumnInfo = {
      ...info,
      unit: unit?.withFactors({ a: -power }, expansion),
      scaling: powers && { a: powers.a - power, h: powers.h, comoving: comovingOf(info), fixed: powers.fixed },
    };
    const result = typeof values === 'number' ? values * factor : values && store.get(name);
    store.put(converted, result, store.owns(name));
  }
  store.simulation = rescaled(store.simulation, (name) => {
    const info = before.columns.get(name);
    return info ? a ** powerOf(info) : 1;
  });
}
