// The sections of the side bar that set options.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { flagName } from '../lib/core/names.js';
import { splitList } from '../lib/core/options/values.js';
import { mapOf } from './camera.js';
import { FaultOf, OptionInput, Section, TextInput, type StoreProps } from './inputs.js';
import { NO_FRAME } from './moves.js';
import { formatNumber } from './scale.js';

/** These suit one quantity, and would be wrong for the next. */
const OF_ONE_QUANTITY = {
  unit: undefined,
  limits: undefined,
  scale: undefined,
  linearWidth: undefined,
  label: undefined,
};

const MOST_FOUND = 12;

function matches(words: string, ...texts: string[]): boolean {
  const all = texts.join(' ').toLowerCase();
  const wanted = words.toLowerCase().split(/\s+/);
  return wanted.every((word) => all.includes(word));
}

function Fields({ store }: StoreProps): JSX.Element {
  const [search, setSearch] = useState('');
  const quantity = String(store.view.options.quantity ?? 'density');
  const all = store.contents?.fields ?? [];
  const found = all.filter(({ name, description }) => matches(search, name, description));
  function choose(text: string): void {
    setSearch('');
    store.change({ ...OF_ONE_QUANTITY, quantity: text ? splitList(text) : undefined }, 'quantity');
  }
  return (
    <>
      <TextInput
        name="quantity"
        aria-label="A field or an expression"
        aria-invalid={store.fault?.option === 'quantity'}
        placeholder="Search, or type an expression"
        value={quantity}
        onFocus={({ currentTarget }: FocusEvent) => (currentTarget as HTMLInputElement).select()}
        onType={setSearch}
        onCommit={choose}
      />
      <FaultOf store={store} name="quantity" />
      <div class="fields" role="listbox" aria-label="Fields">
        {found.map(({ name, unit, description, components }) => (
          <button
            role="option"
            aria-selected={name === quantity}
            title={description}
            // The search would count as an expression if the focus left it.
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => choose(components > 1 ? `${name}[0]` : name)}
          >
            <span>{name}</span> <small>{unit}</small>
          </button>
        ))}
        {found.length === 0 && all.length > 0 && <p>No field has that name. Enter maps it as an expression.</p>}
      </div>
    </>
  );
}

export function QuantitySection({ store }: StoreProps): JSX.Element {
  const { contents, shown } = store;
  const map = shown && mapOf(shown);
  return (
    <Section title="Quantity" open>
      <Fields store={store} />
      <OptionInput
        store={store}
        name="type"
        choices={contents?.types}
        placeholder={contents?.type}
        also={OF_ONE_QUANTITY}
        isMenu
      />
      <OptionInput store={store} name="weight" placeholder={map?.weight ?? 'none'} also={OF_ONE_QUANTITY} />
      <OptionInput store={store} name="statistic" also={OF_ONE_QUANTITY} isMenu />
      <OptionInput store={store} name="select" placeholder="as in: r < 50 and vz > 0" />
    </Section>
  );
}

export function FrameSection({ store }: StoreProps): JSX.Element {
  const sinks = Array.from({ length: Math.min(store.contents?.sinks ?? 0, 20) }, (_, i) => `sink:${i + 1}`);
  const rules = store.session.controls.center.choices?.filter((choice) => !choice.includes(':')) ?? [];
  // Limits would hold the frame where it is.
  const size = store.view.options.xlim !== undefined &&
    store.shown && [store.shown.camera.width, store.shown.camera.height];
  const frame = size ? { ...NO_FRAME, width: size.map((side) => formatNumber(side)).join() } : {};
  const released = { ...frame, bulkVelocity: undefined, centralMass: undefined };
  return (
    <Section title="Frame and overlays" open>
      <OptionInput
        store={store}
        name="center"
        label="centre"
        placeholder="or follow: sink:1, id:42"
        choices={[...sinks, ...rules]}
        also={released}
      />
      <OptionInput store={store} name="width" placeholder="automatic" also={NO_FRAME} />
      {store.view.command === 'map' && <OptionInput store={store} name="depth" placeholder="all" />}
      <OptionInput store={store} name="sinks" />
      <OptionInput store={store} name="arrows" placeholder="none" choices={['velocity', 'magnetic_field']} />
      <OptionInput
        store={store}
        name="contours"
        placeholder="none"
        choices={store.contents?.fields.map(({ name }) => name)}
      />
    </Section>
  );
}

/** Every other flag of `map`: those that are set, and those that a search finds. */
export function FlagsSection({ store }: StoreProps): JSX.Element {
  const [search, setSearch] = useState('');
  const found = Object.entries(store.session.controls).filter(([name, { describe }]) => {
    return search ? matches(search, flagName(name), describe) : name in store.view.options;
  });
  return (
    <Section title="All flags">
      <input
        type="search"
        aria-label="Search the flags"
        placeholder="Search, as in: beam"
        onInput={({ currentTarget }) => setSearch(currentTarget.value)}
      />
      {found.slice(0, search ? MOST_FOUND : undefined).map(([name, { describe }]) => (
        <div key={name}>
          <OptionInput store={store} name={name} />
          {search && <p>{describe}.</p>}
        </div>
      ))}
    </Section>
  );
}

export function Notes({ store: { shown } }: StoreProps): JSX.Element | null {
  const assumptions = shown?.figure.provenance?.assumptions ?? [];
  if (!shown || assumptions.length + shown.warnings.length === 0) return null;
  return (
    <Section title={shown.warnings.length > 0 ? 'Warnings and assumptions' : 'Assumptions'} class="pinned" open>
      <ul class="notes">
        {shown.warnings.map((message) => (
          <li class="warning">{message}</li>
        ))}
        {assumptions.map(({ message }) => (
          <li>{message}</li>
        ))}
      </ul>
    </Section>
  );
}
