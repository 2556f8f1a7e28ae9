// The mean or median of the maps of many haloes, pixel by pixel.
import { UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import type { AnyMap, Axis, GridMap } from '../../maps/map.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Observation } from '../../scene/observation.js';
import { checkedItems, Members, nothingToStack, tidyEdge, TOLERANCE } from './members.js';
import { STACK_OPTIONS, type StackOptions } from './options.js';
import { checkMedianFits, startPile, type Layer, type Pile } from './pile.js';

const SAME_FRAME =
  'Give all the same --pixels, and a --width that is either a proper length or a radius such as 4R500c.';

function describeAxes(axes: readonly Axis[]): string {
  const spans = axes.map(({ min, max, unit }) => `${formatNumbers(min)} to ${formatNumbers(max)} ${unit}`);
  return `${axes.map(({ pixels }) => pixels).join(' × ')} pixels over ${[...new Set(spans)].join(' and ')}`;
}

function describeContent(maps: readonly GridMap[]): string {
  const each = ({ kind, quantity, unit, weight }: GridMap): string =>
    `a ${kind} of ${quantity}${unit && ` in ${unit}`}${weight ? `, weighted by ${weight}` : ''}`;
  return maps.map(each).join(' and ');
}

function isSameAxis(a: Axis, b: Axis | undefined): boolean {
  if (a.pixels !== b?.pixels || a.unit !== b.unit) return false;
  return Math.max(Math.abs(a.min - b.min), Math.abs(a.max - b.max)) <= (TOLERANCE * (a.max - a.min)) / a.pixels;
}

function asGrid(map: AnyMap): GridMap {
  if (map?.kind === 'sky' || !Array.isArray(map?.axes) || !map.provenance?.view) {
    throw new UsageError('A stack takes the maps that project, slice, cube or ppv give. Pass a list of them.');
  }
  if (map.provenance.derivedFrom && map.unit === 'deg') {
    throw new UsageError(`"${map.quantity}" is an angle, which has no mean or median. Stack other quantities.`);
  }
  return map;
}

/** Takes the maps of one halo after another. */
export class MapStack {
  private readonly members: Members;
  private readonly noiseSeeds = new Set<number>();
  /** One for each quantity: the first halo's map, with the axes of the stack. */
  private models: GridMap[] = [];
  private piles: Pile[] = [];

  /** With the `expected` number of haloes, a median that would not fit in memory is refused at the first. */
  constructor(
    options: StackOptions,
    private readonly expected = 0,
  ) {
    this.members = new Members(options);
  }

  add(given: readonly AnyMap[]): void {
    const { members } = this;
    if (given.length === 0) throw nothingToStack();
    const maps = given.map(asGrid).map((map, i) => ({ ...map, axes: this.axesFromCenter(map, this.models[i]) }));
    if (members.statistic === 'median') {
      const cells = maps.reduce((sum, { values }) => sum + values.length, 0);
      checkMedianFits(Math.max(this.expected, members.count + 1), cells);
    }
    if (members.count === 0) {
      this.models = maps;
      this.piles = maps.map(({ values }) => startPile(members.statistic, values.length));
    }
    this.check(maps);
    maps.forEach(({ values }, i) => this.piles[i].add(values));
    members.add(maps.map(({ provenance }) => provenance));
  }

  /** The stack of each quantity, and after them the scatter and the count of each. */
  finish(): GridMap[] {
    if (this.members.count === 0) throw nothingToStack();
    const all = this.models.map((model, i) => this.piles[i].finish().map((layer) => this.mapOf(model, layer)));
    return [...all.map(([stack]) => stack), ...all.flatMap((maps) => maps.slice(1))];
  }

  private axesFromCenter({ axes, provenance }: GridMap, model: GridMap | undefined): Axis[] {
    return axes.map((axis, i) => {
      if (axis.spectral) return axis;
      const unit = model?.axes[i]?.unit ?? this.members.scaledUnit(provenance) ?? axis.unit;
      const factor = this.members.lengthFactor(provenance, axis.unit, unit);
      // Only x, y and z are in the file's coordinates.
      const origin = provenance.view?.center['xyz'.indexOf(axis.name)] ?? 0;
      const step = (factor * (axis.max - axis.min)) / axis.pixels;
      const [min, max] = [axis.min, axis.max].map((edge) => tidyEdge((edge - origin) * factor, step));
      return { ...axis, min, max, unit };
    });
  }

  private check(maps: readonly GridMap[]): void {
    const { members, models } = this;
    const [{ provenance }] = maps;
    if (describeContent(maps) !== describeContent(models)) {
      throw members.mismatch(provenance, describeContent(maps), describeContent(models), 'Map the same in each.');
    }
    maps.forEach(({ axes }, i) => {
      if (axes.every((axis, k) => isSameAxis(axis, models[i].axes[k]))) return;
      throw members.mismatch(provenance, describeAxes(axes), describeAxes(models[i].axes), SAME_FRAME);
    });
    const seed = provenance.observation?.noise?.seed;
    if (seed === undefined) return;
    if (this.noiseSeeds.has(seed)) {
      throw new UsageError(
        'These maps all have the same noise, which a stack would not average down. Leave out --noise.',
      );
    }
    this.noiseSeeds.add(seed);
  }

  /** Scaled axes have no angle on the sky, and each halo's beam has another size on them. */
  private observationOf({ provenance }: GridMap): Observation | undefined {
    const { place, beam, exposure } = provenance.observation ?? {};
    return !this.members.scaledUnit(provenance) && (place || beam) ? { place, beam, exposure } : undefined;
  }

  private mapOf(model: GridMap, { part, values }: Layer): GridMap {
    const { kind, axes, quantity, statistic, unit, weight, signed, component } = model;
    const member = { ...model.provenance, observation: this.observationOf(model) };
    const shown = { part, of: quantity };
    if (part === this.members.statistic) {
      // A mean of maps can be smoothed as they can, and a median cannot.
      const derivedFrom = member.derivedFrom ?? (part === 'median' ? 'the maps of the haloes' : undefined);
      const provenance = this.members.provenance({ ...member, derivedFrom }, shown);
      return {
        kind,
        axes,
        quantity,
        unit,
        weight,
        signed,
        ...(statistic && { statistic }),
        ...(component && { component }),
        values,
        provenance,
      };
    }
    const provenance = this.members.provenance(
      { ...member, derivedFrom: 'the maps of the haloes', ...(part === 'halos' && { radiation: undefined }) },
      shown,
    );
    const scatter = { kind, axes, quantity: `${quantity}_${part}`, unit, weight, values, provenance };
    if (part === 'halos') return { ...scatter, unit: '', weight: undefined, signed: false };
    return { ...scatter, signed: signed && part !== 'std' };
  }
}

type OfOneHalo = GridMap | readonly GridMap[];

/**
 * The mean or median of maps about their centres. Each item is one halo's map, or its maps of several quantities. The
 * result has the stack of each quantity, and then NAME_std, or NAME_p16 and NAME_p84, and the count NAME_halos. A mean
 * keeps no map but the first, so a generator can feed it any number.
 *
 * @example
 * ```ts
 * const views = [project(gas, { center: 'densest', width: '4 Mpc' }), project(gas, { center: 'com', width: '4 Mpc' })];
 * const [mean, deviation, count] = await stackMaps(views, { stack: 'mean' });
 * ```
 */
export async function stackMaps(
  maps: Iterable<OfOneHalo | Promise<OfOneHalo>> | AsyncIterable<OfOneHalo>,
  options: StackOptions = {},
): Promise<GridMap[]> {
  const stack = new MapStack(parseOptions(STACK_OPTIONS, options), Array.isArray(maps) ? maps.length : 0);
  for await (const each of checkedItems(maps, 'maps')) stack.add([each].flat());
  return stack.finish();
}
