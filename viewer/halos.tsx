// The list of haloes. A click on one looks at it.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Contents } from '../lib/engine/view-messages.js';
import { Section, type StoreProps } from './inputs.js';
import { NO_FRAME } from './moves.js';
import { formatNumber } from './scale.js';

const MOST_ROWS = 200;

function HaloList({ store, halos }: StoreProps & { halos: NonNullable<Contents['halos']> }): JSX.Element {
  const { columns } = halos.table;
  const radius = columns.find(({ name }) => /^R(\d|vir)/.test(name));
  const shown = [columns[0], ...columns.filter(({ name }) => /^[MR]/.test(name))];
  const [order, setOrder] = useState({ by: Math.min(1, shown.length - 1), sign: -1 });
  const keys = shown[order.by].values;
  const rows = Array.from(keys.keys()).sort((a, b) => order.sign * (keys[a] - keys[b]));

  function lookAt(row: number): void {
    const size = radius && radius.values[row] > 0 ? `4${radius.name}` : undefined;
    const frame = size && { width: size, depth: store.view.command === 'map' ? size : undefined };
    const released = { bulkVelocity: undefined, centralMass: undefined, limits: undefined };
    store.change({ ...NO_FRAME, ...frame, ...released, halos: halos.path, center: `halo:${columns[0].values[row]}` });
  }

  return (
    <>
      <div class="halos">
        <table>
          <thead>
            <tr>
              {shown.map(({ name, unit }, by) => (
                <th aria-sort={by === order.by ? (order.sign > 0 ? 'ascending' : 'descending') : undefined}>
                  <button onClick={() => setOrder({ by, sign: by === order.by ? -order.sign : -1 })}>
                    {by === 0 ? 'halo' : name} <small>{unit}</small>
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, MOST_ROWS).map((row) => (
              <tr
                aria-selected={store.view.options.center === `halo:${columns[0].values[row]}`}
                onClick={() => lookAt(row)}
              >
                {shown.map(({ values }, i) => (
                  <td>{i === 0 ? <button>{values[row]}</button> : formatNumber(values[row], 3)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {rows.length > MOST_ROWS && (
        <p>
          The first {MOST_ROWS} of the {rows.length < halos.count ? `${rows.length} most massive` : rows.length}. For
          another, type halo:N as the centre.
        </p>
      )}
    </>
  );
}

export function HaloSection({ store }: StoreProps): JSX.Element | null {
  const halos = store.contents?.halos;
  return halos ? (
    <Section title="Haloes" open>
      <HaloList store={store} halos={halos} />
    </Section>
  ) : null;
}
