// `sphmap serve` as a client of another language sees it. python/tests has the calls.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import t from 'tap';
import { decode, encode } from '../../dist/lib/engine/wire.js';
import { MAIN } from '../support/command.js';

const child = spawn(process.execPath, [MAIN, 'serve'], { stdio: ['pipe', 'pipe', 'inherit'] });
const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
const greeting = JSON.parse((await lines.next()).value);
const file = openSync(greeting.arrays, 'r+');

const store = (array, offset) => writeSync(file, array, 0, array.byteLength, offset);
const send = (request) => child.stdin.write(`${typeof request === 'string' ? request : encode(request, store)}\n`);

function load(offset, bytes) {
  const buffer = new ArrayBuffer(bytes);
  readSync(file, new Uint8Array(buffer), 0, bytes, offset);
  return buffer;
}

async function answer() {
  for (;;) {
    const message = decode((await lines.next()).value, load);
    if ('result' in message || 'error' in message) return message;
  }
}

const particle = { columns: { position: Float32Array.of(1, -1, 0), mass: 8, support: 0.5 } };
const FRAME = { center: [0, 0, 0], width: 4, pixels: 2 };

await t.test('arrays cross in the file, which loses its name at the first request', async (t) => {
  t.match(greeting, { protocol: 1, version: /^\d+\.\d+\.\d+/ });
  send({ id: 'a', call: 'project', args: [particle], options: FRAME });
  const { id, result } = await answer();
  t.equal(id, 'a');
  t.same([...result.values].map(Math.round), [0, 2, 0, 0], 'a mass of 8 in a pixel of area 4');
  t.notOk(existsSync(greeting.arrays));
});

await t.test('a faulty request is answered, and the engine goes on', async (t) => {
  const array = (offset, length) => JSON.stringify({ call: 'info', args: [{ $array: 'float64', offset, length }] });
  for (const [request, message] of [
    ['{"id": 1, "call"', /cannot be read/],
    ['[]', /not an object/],
    [array(0, 1e15), /beyond the file/],
    [array(-8, 1), /offset and length/],
    [`{"args": ${'['.repeat(9999)}${']'.repeat(9999)}}`, /nested too deeply/],
    ['{"call": "project", "args": [], "options": {"width": {"$number": null}}}', /not NaN or an infinity/],
    [{ call: 'project', args: [particle], options: { select: { toString: 1 } } }, /must be a text; got an object/],
    [{ call: 'png', args: [{}, null] }, /the source and the options of the call/],
    [{ call: 'png', args: [{ kind: 'table' }, [null, {}]] }, /"provenance" is missing/],
    [{ call: 'colours', args: [{ kind: 'phase' }] }, /phase diagram: its member "x"/],
    [{ call: 'png', args: [{ kind: 'scatter', provenance: { software: '' } }, [null, {}]] }, /plot: its member "x"/],
    [{ call: 'header', args: [{ kind: 'slice' }] }, /map: its member "values"/],
    [{ call: 'save', args: [{}, [null, {}], 'a.fits'] }, /a list of paths/],
    [{ call: 'unit', args: ['ckpc', { scaleFactor: '2' }] }, /cosmology, or null/],
    [{ call: 'projet' }, /Did you mean "project"/],
    [{ call: 'constructor' }, /must be one of/],
    [{ call: 'project', args: [] }, /takes the arguments \[source\]/],
    [{ call: 'project', args: [particle], options: { faceOn: 'yes' } }, /`faceOn` must be true or false/],
    [{ call: 'info', args: ['snap'], folder: '/no/such/folder' }, /Cannot work in the folder/],
  ]) {
    send(request);
    t.match((await answer()).error, { code: /^ERR_SPHMAP_(USAGE|INPUT)$/, message });
  }
});

await t.test('cancel ends every earlier call, and is answered after them', async (t) => {
  const long = { call: 'cube', args: [particle], options: { ...FRAME, pixels: 200, exact: true } };
  send([encode({ id: 1, ...long }, store), encode({ id: 2, ...long }, store), '{"id":3,"call":"cancel"}'].join('\n'));
  const cancelled = { code: 'ERR_SPHMAP_CANCELLED' };
  const answers = [await answer(), await answer(), await answer()];
  t.match(answers, [
    { id: 1, error: cancelled },
    { id: 2, error: cancelled },
    { id: 3, result: null },
  ]);
});

await t.test('numbers that JSON lacks keep their values', async (t) => {
  const numbers = [NaN, Infinity, -Infinity, 1e-320];
  t.strictSame(decode(encode(numbers)), numbers);
});

await t.test('the engine ends with its input', async (t) => {
  closeSync(file);
  child.stdin.end();
  t.same(await once(child, 'exit'), [0, null]);
});
