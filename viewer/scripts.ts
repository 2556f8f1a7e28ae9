// A view as a command, and as scripts in TypeScript and Python.
import { flagName } from '../lib/core/names.js';
import type { Control, Picture, Session, View } from '../lib/engine/view-messages.js';
import { mapOf } from './camera.js';

const NUMBER = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** These hold free text, which stays text even if it looks like a number. */
const FREE_TEXT = /(title|label|text|quantity|select|weight|contours)$/i;

type Entry = readonly [name: string, value: unknown, control: Control];

function entriesOf({ options }: View, { controls }: Session, ...calls: Control['call'][]): Entry[] {
  const names = Object.keys(controls).filter((name) => options[name] !== undefined);
  const entries = names.map((name): Entry => [name, options[name], controls[name]]);
  return entries.filter(([, , { call }]) => calls.length === 0 || calls.includes(call));
}

function quoted(word: string): string {
  return /^[\w./,:+=@%^-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function shellCommand(view: View, session: Session): string {
  const path = session.snapshots[view.snapshot];
  const flags = entriesOf(view, session).flatMap(([name, value, { form }]) => {
    const flag = name === 'quantity' ? '-q' : `--${flagName(name)}`;
    if (form === 'switch') return value ? flag : `--no-${flagName(name)}`;
    return form === 'list' ? [value].flat().flatMap((item) => [flag, String(item)]) : [flag, String(value)];
  });
  const words = ['sphmap', view.command, path.startsWith('-') ? `./${path}` : path, ...flags, '-o', 'view.png'];
  return words.map(quoted).join(' ');
}

/** JSON's texts, numbers and lists mean the same in both languages. */
function literal([name, value, { form }]: Entry): string {
  if (form === 'switch' || form === 'path' || FREE_TEXT.test(name)) {
    return JSON.stringify(Array.isArray(value) && value.length === 1 ? value[0] : value);
  }
  const items = Array.isArray(value) ? value.map(String) : String(value).split(',');
  const numbers = items.every((item) => NUMBER.test(item.trim())) && items.map(Number);
  const shown = numbers || [value].flat();
  return JSON.stringify(shown.length === 1 && name !== 'blocks' ? shown[0] : shown);
}

const LIBRARY_CALLS = { map: 'project', slice: 'slice' };

/** A script must name the type and ask for sinks, where the command chooses those itself. */
export function typeScript(given: View, session: Session, shown?: Picture): string {
  const type = (shown && mapOf(shown).provenance.origin?.type.replaceAll('+', ',')) ?? 'gas';
  const hasSinks = shown?.figure.panels[0].overlays?.some((each) => each.kind === 'points' && each.marker === 'star');
  const view = { ...given, options: { ...(hasSinks && { sinks: true }), ...given.options } };
  // The library gives several maps, such as those of a vector, only for a list.
  const member = (entry: Entry): string =>
    `${entry[0]}: ${entry[0] === 'quantity' ? JSON.stringify(entry[1]) : literal(entry)}`;
  const object = (entries: Entry[], ...more: string[]): string => {
    const members = [...more, ...entries.map(member)];
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
  };
  const of = (call: Control['call']): Entry[] => entriesOf(view, session, call).filter(([name]) => name !== 'type');
  const call = LIBRARY_CALLS[view.command];
  return [
    `import { mapFigure, openSnapshot, ${call}, writeFigure } from 'sphmap';`,
    `const snapshot = await openSnapshot(${JSON.stringify(session.snapshots[view.snapshot])}, ${object(of('open'))});`,
    `const source = snapshot.type(${JSON.stringify(type)});`,
    `const mapOptions = ${object(of('map'))};`,
    `const figure = await mapFigure(await ${call}(source, mapOptions), ${object(of('overlay'), 'source', 'mapOptions')});`,
    `await writeFigure('view.png', figure, ${object(of('draw'))});`,
  ].join('\n');
}

export function pythonScript(view: View, session: Session): string {
  const keywords = (...calls: Control['call'][]): string[] =>
    entriesOf(view, session, ...calls).map((entry) => {
      const value = typeof entry[1] === 'boolean' ? (entry[1] ? 'True' : 'False') : literal(entry);
      return `${flagName(entry[0]).replaceAll('-', '_')}=${value}`;
    });
  const given = [JSON.stringify(session.snapshots[view.snapshot]), ...keywords('open', 'map')];
  return [
    'import sphmap',
    `m = sphmap.${LIBRARY_CALLS[view.command]}(${given.join(', ')})`,
    `m.save(${['"view.png"', ...keywords('overlay', 'draw')].join(', ')})`,
  ].join('\n');
}
