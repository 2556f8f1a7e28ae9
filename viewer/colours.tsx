// The colour map, and the limits on a histogram of the pixels. None of it needs the server.
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { cssColour, colourOf, type ColourScale } from '../lib/plot/colours.js';
import { fractionIn, type ScaleRange } from '../lib/plot/labels/ticks.js';
import { mapOf } from './camera.js';
import { OptionInput, Section, type StoreProps } from './inputs.js';
import { formatNumber, roundValueAt, valueAt } from './scale.js';

const BINS = 60;
const STEPS = 300;
const MOST_DECADES = 12;

/** So many pixels make the histogram. */
const SAMPLE = 2 ** 15;

function histogramOf(values: Float64Array, { scale, high, linearWidth }: ColourScale): [ScaleRange, number[]] {
  const stride = 1 + 2 * Math.floor(values.length / SAMPLE / 2);
  const isShown = (value: number): boolean =>
    Number.isFinite(value) && (scale === 'log' ? value * Math.sign(high) > 0 : value !== 0);
  const sorted = values.filter((value, i) => i % stride === 0 && isShown(value)).sort();
  const range = { scale, linearWidth, low: sorted[0], high: sorted[sorted.length - 1] };
  if (scale === 'log' && high > 0) range.low = Math.max(range.low, range.high / 10 ** MOST_DECADES);
  const fraction = fractionIn(range);
  const counts = new Array<number>(BINS).fill(0);
  for (const value of sorted) if (value >= range.low) counts[Math.min(BINS - 1, Math.floor(BINS * fraction(value)))]++;
  return [range, counts];
}

function Histogram({
  store,
  values,
  colours,
}: StoreProps & { values: Float64Array; colours: ColourScale }): JSX.Element | null {
  const { scale, linearWidth } = colours;
  const [range, counts] = useMemo(() => histogramOf(values, colours), [values, scale, linearWidth]);
  if (!(range.low < range.high)) return null;
  const colour = colourOf(colours);
  const tallest = Math.sqrt(Math.max(...counts));
  const ends = [colours.low, colours.high];
  function drag(end: number, step: number): void {
    const limits = ends.map((limit, i) =>
      i === end ? roundValueAt(range, step / STEPS) : Number(limit.toPrecision(4)),
    );
    if (limits[0] < limits[1])
      store.tryColours({ limits: limits.map(String), scale, linearWidth: linearWidth?.toString() });
  }
  return (
    <div class="histogram">
      <svg viewBox={`0 0 ${BINS} 1`} preserveAspectRatio="none" aria-hidden>
        {counts.map((count, bin) => {
          const height = Math.sqrt(count) / tallest;
          return (
            <rect
              x={bin}
              y={1 - height}
              width={1}
              height={height}
              fill={cssColour(colour(valueAt(range, (bin + 0.5) / BINS)))}
            />
          );
        })}
      </svg>
      {['Lower limit', 'Upper limit'].map((label, end) => (
        <input
          type="range"
          aria-label={label}
          max={STEPS}
          value={Math.round(STEPS * fractionIn(range)(ends[end]))}
          onInput={({ currentTarget }) => drag(end, currentTarget.valueAsNumber)}
          onChange={() => store.change({})}
        />
      ))}
    </div>
  );
}

export function ColourSection({ store, colours }: StoreProps & { colours: ColourScale | undefined }): JSX.Element {
  const names = store.session.controls.colormap.choices ?? [];
  const limits = colours && [colours.low, colours.high].map((limit) => formatNumber(limit, 3)).join();
  return (
    <Section title="Colours" open>
      {store.shown && colours && <Histogram store={store} values={mapOf(store.shown).values} colours={colours} />}
      <OptionInput store={store} name="limits" placeholder={limits} />
      <OptionInput
        store={store}
        name="scale"
        placeholder={`automatic (${colours?.scale ?? '…'})`}
        also={{ linearWidth: undefined }}
        isMenu
      />
      <OptionInput
        store={store}
        name="colormap"
        label="colour map"
        choices={names.flatMap((name) => [name, `${name}_r`])}
        isMenu
      />
    </Section>
  );
}
