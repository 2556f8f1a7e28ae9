// test/interface/surface.txt, which pins the released interface.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/environment.js';

/** Each export or command, with its members or flags. An entry "...NAME" stands for all those of NAME. */
export function pinned() {
  const text = readFileSync(join(ROOT, 'test', 'interface', 'surface.txt'), 'utf8');
  const lines = text
    .replace(/\r?\n +/g, ' ')
    .split(/\r?\n/)
    .filter((line) => line && !line.startsWith('#'));
  const listed = new Map(
    lines.map((line) => line.split(' = ')).map(([name, members]) => [name, members?.split(' ') ?? []]),
  );
  const all = (name) => listed.get(name).flatMap((item) => (item.startsWith('...') ? all(item.slice(3)) : item));
  return new Map([...listed.keys()].filter((name) => !name.startsWith('$')).map((name) => [name, all(name)]));
}

/** What one map of names to members has that another lacks. */
export function beyond(one, other) {
  return [...one].flatMap(([name, members]) => {
    if (!other.has(name)) return name;
    return members.filter((member) => !other.get(name).includes(member)).map((member) => `${name}: ${member}`);
  });
}
