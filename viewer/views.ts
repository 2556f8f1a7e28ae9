// Views as plain data: their parts, and their place in the address.
import type { Options } from '../lib/core/options/table.js';
import type { Control, Session, View } from '../lib/engine/view-messages.js';

/** An undefined or empty value removes its option. */
export function withOptions(view: View, changes: Options): View {
  const entries = Object.entries({ ...view.options, ...changes });
  return { ...view, options: Object.fromEntries(entries.filter(([, value]) => value !== undefined && value !== '')) };
}

/** The view with only the options that these parts of a script take, in a fixed order. */
export function partOf(view: View, { controls }: Session, ...calls: Control['call'][]): View {
  const names = Object.keys(controls).filter((name) => name in view.options && calls.includes(controls[name].call));
  const options = Object.fromEntries(names.map((name) => [name, view.options[name]]));
  return { snapshot: view.snapshot, command: view.command, options };
}

/** Whether the server would give both the same picture. The page applies colours itself. */
export function haveOneMap(a: View, b: View, session: Session): boolean {
  const keyOf = (view: View): string => JSON.stringify(partOf(view, session, 'open', 'map', 'overlay'));
  return keyOf(a) === keyOf(b);
}

export function viewInAddress(session: Session): View {
  try {
    const { snapshot, command, options } = JSON.parse(decodeURIComponent(location.hash.slice(1))) as View;
    if (Number.isInteger(snapshot) && snapshot in session.snapshots && ['map', 'slice'].includes(command)) {
      return partOf({ snapshot, command, options }, session, 'open', 'map', 'overlay', 'draw');
    }
  } catch {
    // An address without a view, or with a damaged one, shows the first.
  }
  return session.start;
}

export function putInAddress(view: View, replaces: boolean): void {
  const address = `#${encodeURIComponent(JSON.stringify(view))}`;
  if (address !== location.hash) history[replaces ? 'replaceState' : 'pushState'](null, '', address);
}
