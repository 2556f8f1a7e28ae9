// What the options that a job left out came to, as its results show.
import type { AnyMap, Provenance } from '../../maps/map.js';
import type { Options } from './options.js';

/** A bare number is in the file's units. */
function measures(values: readonly number[], unit: string): string {
  return values.map((value) => (unit.startsWith('code_') ? `${value}` : `${value} ${unit}`)).join(', ');
}

function direction({ normal, up }: NonNullable<Provenance['view']>): Options {
  const axis = normal.findIndex((component) => Math.abs(component) === 1);
  return { ...(axis < 0 ? { normal } : { axis: 'xyz'[axis] }), up };
}

export function sceneDefaults({ origin, view, kernel, exact, cosmology, observation }: Provenance): Options {
  return {
    ...{ type: origin?.type.replaceAll('+', ','), kernel, exact, cosmological: origin && cosmology !== undefined },
    ...(view && { center: measures(view.center, view.unit), ...direction(view), periodic: view.periodic }),
    ...(view && { codeUnits: view.unit.startsWith('code_') }),
    ...{ scaleFactor: cosmology?.scaleFactor, hubble: cosmology?.hubble },
    ...{ omegaMatter: cosmology?.omegaMatter, omegaLambda: cosmology?.omegaLambda },
    ...{ skyPosition: observation?.place?.skyPosition, seed: observation?.noise?.seed },
  };
}

export function mapDefaults(maps: readonly AnyMap[]): Options {
  const [map] = maps;
  const own = maps.filter(({ component, provenance }) => !component?.axis && !provenance.derivedFrom);
  const shown = {
    quantity: own.map(({ quantity, component }) => component?.of ?? quantity),
    weight: own.find(({ weight }) => weight)?.weight ?? 'none',
    unit: own.length > 0 && own.every(({ unit }) => unit) ? own.map(({ unit }) => unit) : undefined,
    ...{ keepWeights: false, float32: false, hash: 'auto' },
  };
  if (map.kind === 'sky') return { ...shown, nside: map.nside, ordering: map.ordering };
  const spatial = map.axes.filter(({ spectral }) => !spectral);
  const sides = spatial.map(({ min, max }) => max - min);
  const channels = map.axes.find(({ spectral }) => spectral)?.pixels;
  return { ...shown, width: measures(sides, spatial[0].unit), pixels: spatial.map(({ pixels }) => pixels), channels };
}

/** Those that all results of a job agree on. */
export class Defaults {
  private readonly values = new Map<string, unknown>();
  readonly remarks = new Set<string>();

  add(found: Options): void {
    for (const [name, value] of Object.entries(found)) {
      if (value === undefined) continue;
      const agrees = !this.values.has(name) || String(this.values.get(name)) === String(value);
      this.values.set(name, agrees ? value : undefined);
    }
  }

  get common(): Options {
    return Object.fromEntries([...this.values].filter(([, value]) => value !== undefined));
  }
}
