// Mutations of the JSON records in outputs, which leave them JSON.
import { STRING, WORDS } from './text.js';

const HOLE = '\0hole';
const VALUES = [
  'null',
  'true',
  '0',
  '-1',
  '0.5',
  '2',
  '1e9',
  '1e300',
  '1e999',
  '""',
  '"x"',
  '[]',
  '{}',
  '[null]',
  '[[]]',
];

function placesIn(holder) {
  return Object.entries(holder).flatMap(([key, value]) => [
    [holder, key],
    ...(value && typeof value === 'object' ? placesIn(value) : []),
  ]);
}

/** Gives one member another type or value, or removes it. The result is printable ASCII. */
export function mutateJson(text, dice) {
  // A record that is already deep or broken has had its mutation.
  if (/\[{200}/.test(text) || !isJson(text)) return text;
  const root = [JSON.parse(text)];
  const places = placesIn(root);
  const [holder, key] = dice.pick(places);
  const old = holder[key];
  const depth = dice.pick([40, 3000, 20_000]);
  const replacement = dice.pick([
    () => dice.pick(VALUES),
    () => dice.pick(VALUES),
    () => dice.pick(VALUES),
    () => undefined,
    () => JSON.stringify(dice.pick(WORDS)),
    () => JSON.stringify(typeof old === 'string' ? dice.pick(STRING)(old, dice) : [old, old]),
    () => JSON.stringify(Reflect.get(...dice.pick(places))),
    () => `{"${dice.pick(['__proto__', 'constructor', 'toString', 'length'])}":${JSON.stringify(old)}}`,
    () => (dice.chance(0.3) ? '['.repeat(depth) + ']'.repeat(depth) : JSON.stringify([old])),
  ])();
  holder[key] = replacement && HOLE;
  return (JSON.stringify(root[0]) ?? '')
    .replace(JSON.stringify(HOLE), () => replacement)
    .replace(/[^ -~]|['<>&()]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function isJson(text) {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}
