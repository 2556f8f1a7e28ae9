// Controls that are made from the rows of the option tables.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { flagName } from '../lib/core/names.js';
import type { Options } from '../lib/core/options/table.js';
import { splitList } from '../lib/core/options/values.js';
import type { Store } from './store.js';

export interface StoreProps {
  readonly store: Store;
}

export function Section(props: {
  title: string;
  open?: boolean;
  class?: string;
  children: ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(props.open ?? false);
  function onToggle({ currentTarget }: Event): void {
    setOpen((currentTarget as HTMLDetailsElement).open);
  }
  return (
    <details class={props.class} open={isOpen} onToggle={onToggle}>
      <summary>{props.title}</summary>
      {isOpen && <div class="section">{props.children}</div>}
    </details>
  );
}

/** The message about an option, under the place where it was typed. An expression's has a mark under its fault. */
export function FaultOf({ store, name }: StoreProps & { name: string }): JSX.Element | null {
  if (store.fault?.option !== name) return null;
  const [message, ...excerpt] = store.fault.message.split('\n  ');
  return (
    <div class="fault" role="alert">
      {message}
      {excerpt.length > 0 && <pre>{excerpt.join('\n')}</pre>}
    </div>
  );
}

interface TextProps {
  readonly value: string;
  readonly onCommit: (text: string) => void;
  readonly onType?: (text: string) => void;
  readonly [attribute: string]: unknown;
}

/** What is typed counts at Enter, or when the focus leaves. */
export function TextInput({ value, onCommit, onType, ...attributes }: TextProps): JSX.Element {
  const [text, setText] = useState(value);
  useEffect(() => setText(value), [value]);
  return (
    <input
      type="text"
      spellcheck={false}
      autocomplete="off"
      {...attributes}
      value={text}
      onInput={({ currentTarget }) => {
        setText(currentTarget.value);
        onType?.(currentTarget.value);
      }}
      onChange={({ currentTarget }) => onCommit(currentTarget.value.trim())}
    />
  );
}

interface OptionProps extends StoreProps {
  readonly name: string;
  readonly label?: string;
  readonly placeholder?: string;
  /** In place of those in its row. */
  readonly choices?: readonly string[];
  /** It takes only its choices. */
  readonly isMenu?: boolean;
  /** Further changes that go with its own. */
  readonly also?: Options;
}

export function OptionInput({
  store,
  name,
  label = flagName(name),
  placeholder,
  isMenu,
  also,
  ...rest
}: OptionProps): JSX.Element {
  const { form, describe, choices: usual = [] } = store.session.controls[name];
  const value = store.view.options[name];
  const set = (next: unknown): void => store.change({ ...also, [name]: next }, name);
  const shared = { name, 'aria-invalid': store.fault?.option === name };
  const choices = form === 'switch' ? ['yes', 'no'] : (rest.choices ?? usual);
  const text = typeof value === 'boolean' ? choices[Number(!value)] : String(value ?? '');
  const parse = (typed: string): unknown => {
    if (typed === '') return undefined;
    return form === 'switch'
      ? typed === 'yes'
      : form === 'texts'
        ? splitList(typed)
        : form === 'list'
          ? [typed]
          : typed;
  };
  return (
    <div class="option">
      <label title={describe}>
        <span>{label}</span>
        {isMenu || form === 'switch' ? (
          <select {...shared} value={text} onChange={({ currentTarget }) => set(parse(currentTarget.value))}>
            {[...new Set(['', ...choices, text])].map((choice) => (
              <option value={choice}>{choice || placeholder || 'automatic'}</option>
            ))}
          </select>
        ) : (
          <TextInput
            {...shared}
            list={`${name}-choices`}
            placeholder={placeholder}
            value={text}
            onCommit={(typed) => set(parse(typed))}
          />
        )}
      </label>
      <datalist id={`${name}-choices`}>
        {choices.map((choice) => (
          <option value={choice} />
        ))}
      </datalist>
      <FaultOf store={store} name={name} />
    </div>
  );
}
