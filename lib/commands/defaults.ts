// The values that a job's omitted options took, read from its results.
import type { PhaseDiagram } from '../analysis/phase/phase.js';
import type { ProfileOptions } from '../analysis/profiles/options.js';
import type { ScatterPlot } from '../analysis/scatter/plot.js';
import type { Table } from '../analysis/table.js';
import { impliedBy } from '../core/implied.js';
import { givenOptions, type Options } from '../core/options/table.js';
import { inAxes, type Basis } from '../geometry/vector.js';
import { SURFACE_WEIGHT, UNKNOWN_UNIT, type AnyMap } from '../maps/map.js';
import type { ColorOptions } from '../plot/options.js';
import type { DrawOptions } from '../plot/page.js';
import type { Figure } from '../plot/spec.js';
import { cleanDirection } from '../scene/orientation.js';
import type { Provenance } from '../scene/provenance.js';
import { BACKGROUND } from '../units/background.js';

/** Lengths in the file's own units are written without a unit. */
function formatLengths(values: readonly number[], unit: string): string {
  return values.map((value) => (unit.startsWith('code_') ? `${value}` : `${value} ${unit}`)).join(', ');
}

function directionDefaults(view: NonNullable<Provenance['view']>, axes: Basis | undefined): Options {
  const [normal, up] = [view.normal, view.up].map((direction) =>
    axes ? cleanDirection(inAxes(direction, axes)) : direction,
  );
  const axis = normal.findIndex((component) => Math.abs(component) === 1);
  return { ...(axis < 0 ? { normal } : { axis: 'xyz'[axis] }), up };
}

export function provenanceDefaults(provenance: Provenance): Options {
  const { origin, view, kernel, exact, cosmology, observation, assumptions = [], radiation, halo } = provenance;
  return {
    type: origin?.type.replaceAll('+', ','),
    kernel,
    exact,
    cosmological: origin && cosmology !== undefined,
    ...(view && {
      center: formatLengths(view.center, view.unit),
      ...directionDefaults(view, provenance.frame?.corotation?.axes),
      periodic: view.periodic,
    }),
    ...(halo?.kind && { center: `${halo.kind}:${halo.number}` }),
    ...(view && { codeUnits: view.unit.startsWith('code_') }),
    scaleFactor: cosmology?.scaleFactor,
    ...givenOptions(BACKGROUND, { ...cosmology }),
    skyPosition: observation?.place?.skyPosition,
    seed: observation?.noise?.seed ?? observation?.exposure?.seed,
    ...(Object.assign({}, ...[...assumptions, radiation].map(impliedBy)) as Options),
  };
}

export function mapDefaults(maps: readonly AnyMap[]): Options {
  const [map] = maps;
  const own = maps.filter(({ component, provenance }) => !component?.axis && !provenance.derivedFrom);
  const weights = new Set(own.map(({ weight = 'none' }) => weight));
  const shown = {
    quantity: own.length > 0 ? own.map(({ quantity, component }) => component?.of ?? quantity) : undefined,
    // One --weight serves all quantities, so none can stand for a column beside a mean.
    weight: weights.size === 1 && !weights.has(SURFACE_WEIGHT) ? [...weights][0] : undefined,
    unit:
      own.length > 0 && own.every(({ unit, statistic }) => unit && !statistic)
        ? own.map(({ unit }) => unit)
        : undefined,
    keepWeights: false,
    float32: false,
    hash: 'auto',
  };
  if (map.kind === 'sky') return { ...shown, nside: map.nside, ordering: map.ordering };
  const spatial = map.axes.filter(({ spectral }) => !spectral);
  const sides = spatial.map(({ min, max }) => max - min);
  const channels = map.axes.find(({ spectral }) => spectral)?.pixels;
  return {
    ...shown,
    width: formatLengths(sides, spatial[0].unit),
    pixels: spatial.map(({ pixels }) => pixels),
    channels,
  };
}

export function profileDefaults(
  { columns, provenance }: Table,
  { edges, spacing = 'linear' }: ProfileOptions,
): Options {
  const [{ values, unit }] = columns;
  const { radius, unit: ofView = '' } = provenance.view ?? {};
  const bins = { bins: values.length, spacing, radius: radius && formatLengths(radius as readonly number[], ofView) };
  return { ...(edges === undefined && bins), radiusUnit: unit.startsWith('code_') ? undefined : unit };
}

export function phaseDefaults({ x, y, weight = 'none', statistic }: PhaseDiagram): Options {
  const axes = Object.entries({ x, y }).flatMap(([side, { field, unit, scale, edges }]) => {
    const known = unit === UNKNOWN_UNIT || unit.includes('code_') ? undefined : unit || undefined;
    const ends = [edges[0], edges[edges.length - 1]].map((end) => `${end} ${known ?? ''}`.trim()).join(', ');
    return Object.entries({ [side]: field, [`${side}scale`]: scale, [`${side}unit`]: known, [`${side}lim`]: ends });
  });
  return { ...Object.fromEntries(axes), bins: [x, y].map(({ edges }) => edges.length - 1), weight, statistic };
}

export function scatterDefaults({ x, panels }: ScatterPlot): Options {
  return {
    x: x.field,
    xscale: x.scale,
    y: panels.map(({ y }) => y.field),
    yscale: panels.map(({ y }) => y.scale).join(),
  };
}

/** The colours of a figure with one colour scale, or one for each panel. Finding them reads its values again. */
export async function colourDefaults(figure: Figure, options: DrawOptions): Promise<Options> {
  const { pixelsOf, settleColours } = await import('../plot/figure.js');
  const all = await settleColours(figure, options, pixelsOf(figure, options));
  const scales = [...new Map(all.map((each) => [JSON.stringify(each), each ?? {}])).values()];
  const each = scales.length === 1 || (scales.length === all.length && options.colorbar === undefined);
  if (!each || scales.some(({ colormap }) => !colormap)) return {};
  const listed = (name: keyof ColorOptions): unknown => {
    return scales.every((scale) => scale[name] !== undefined)
      ? scales.flatMap((scale): unknown => scale[name])
      : undefined;
  };
  return Object.fromEntries(
    (['colormap', 'scale', 'limits', 'linearWidth'] as const).map((name) => [name, listed(name)]),
  );
}
