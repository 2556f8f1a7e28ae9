// Hashes of files that are large enough for the threads. Expected values are computed from the whole file in memory.
import { createHash } from 'node:crypto';
import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import t from 'tap';
import { recordFiles } from '../../dist/lib/provenance/hashes.js';
import { scratch } from '../support/environment.js';

const folder = scratch(t);
const MIB = 2 ** 20;
const bytes = Buffer.from(new Uint32Array(8.3e6 + MIB / 4).map((_, i) => i).buffer);
const CONTENTS = [bytes, bytes.subarray(5, 5 + MIB), bytes.subarray(0, 0)];

function write(stem) {
  const paths = CONTENTS.map((_, i) => join(folder, `${stem}.${i}`));
  paths.forEach((path, i) => writeFileSync(path, CONTENTS[i]));
  return paths;
}

const sha256 = (content) => createHash('sha256').update(content).digest('hex');

function checksumsOf(content) {
  const words = Buffer.alloc(4 * Math.ceil(content.length / MIB));
  for (let i = 0; i < words.length / 4; i++)
    words.writeUInt32BE(crc32(content.subarray(i * MIB, (i + 1) * MIB)), 4 * i);
  return words;
}

t.test('a hash is the same on any number of threads', async (t) => {
  const expected = {
    auto: CONTENTS.map((content) => `crc32/1:${sha256(checksumsOf(content))}`),
    full: CONTENTS.map((content) => `sha256:${sha256(content)}`),
  };
  for (const threads of [1, 2]) {
    const paths = write(`on${threads}`);
    for (const [choice, hashes] of Object.entries(expected)) {
      t.same(
        (await recordFiles(paths, choice, { threads })).map(({ hash }) => hash),
        hashes,
        `${choice} on ${threads}`,
      );
    }
  }
});

t.test('a file that shrinks or vanishes meanwhile is named, and a signal stops the work', async (t) => {
  const faults = [
    [(path) => truncateSync(path, 100), /spoilt\.1 became shorter/],
    [rmSync, /Cannot open .*spoilt\.1: no such file/],
  ];
  for (const [spoil, message] of faults) {
    const paths = write('spoilt');
    const hashing = recordFiles(paths, 'auto', { threads: 1 });
    spoil(paths[1]);
    await t.rejects(hashing, { name: 'InputError', message });
  }
  const stop = new AbortController();
  const hashing = recordFiles(write('stopped'), 'full', { threads: 2, signal: stop.signal });
  stop.abort(new Error('enough'));
  await t.rejects(hashing, /enough/);
});
