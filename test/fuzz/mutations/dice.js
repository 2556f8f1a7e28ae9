import { crc32 } from 'node:zlib';
import { seeded } from '../../support/numbers.js';

/** All chance in one case. */
export function diceFor(target, seed) {
  const random = seeded(crc32(`${target} ${seed}`));
  const below = (count) => Math.floor(random() * count);
  return { below, chance: (share) => random() < share, pick: (list) => list[below(list.length)] };
}
