// Requests to the engine, as lines of JSON. Paths are put in after the mutation, since a mutated one may lead anywhere.
import { openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { serve } from '../../../dist/lib/engine/protocol.js';
import { decode, encode } from '../../../dist/lib/engine/wire.js';
import { SphmapError } from '../../../dist/lib/index.js';
import { mutateJson } from '../mutations/json.js';
import { onText } from '../mutations/text.js';
import { ringText, sampleOf } from './samples.js';

const input = new PassThrough();
let arrays;
let onAnswer;

/** Sends a line and its block of arrays, and gives the result. */
async function ask(line, block) {
  if (arrays === undefined) {
    serve(input, (answer) => {
      const message = JSON.parse(answer);
      if (message.arrays) arrays = openSync(message.arrays, 'r+');
      else if ('result' in message || 'error' in message) onAnswer(answer);
    });
  }
  writeSync(arrays, block, 0, block.length, 0);
  const answer = await new Promise((resolve) => {
    onAnswer = resolve;
    input.write(`${line}\n`);
  });
  const { result, error } = decode(answer, (offset, bytes) => {
    const buffer = new ArrayBuffer(bytes);
    readSync(arrays, new Uint8Array(buffer), 0, bytes, offset);
    return buffer;
  });
  if (!error) return result;
  throw error.message.startsWith('Unexpected ') ? new Error(error.message) : new SphmapError(error.message);
}

/** `before` and `after` are the arguments that stay as they are. */
function requestOf(call, args, options, { before = [], after = [] } = {}) {
  const block = Buffer.alloc(4096);
  const store = ({ buffer, byteOffset, byteLength }, at) => block.set(new Uint8Array(buffer, byteOffset, byteLength), at); // prettier-ignore
  const json = encode([options, ...args], store);
  const sample = sampleOf('request.json', [onText(mutateJson)], json, { 'ring.csv': ringText(6) });
  return { ...sample, call, block, before, after };
}

function send({ call, block, before, after }, json) {
  // The text is cut and not parsed, since it may be too deep for that.
  const [options, args] = splitFirst(json);
  const all = [...before.map(quoted), ...(args ? [args] : []), ...after.map(quoted)];
  return ask(`{"call":"${call}","folder":${quoted(process.cwd())},"options":${options},"args":[${all}]}`, block);
}

const quoted = (value) => JSON.stringify(value);

/** The first item of a list in JSON, and the others. */
function splitFirst(json) {
  let depth = 0;
  for (const { 0: token, index } of json.matchAll(/"(?:[^"\\]|\\.)*"|[[\]{},]/g)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === ',' && depth === 1 && json[0] === '[') return [json.slice(1, index), json.slice(index + 1, -1)];
  }
  return [json[0] === '[' ? json.slice(1, -1) : json, ''];
}

async function samples() {
  const position = Float64Array.of(1, -1, 0, 0, 1, 1);
  const source = {
    columns: { position, mass: Float32Array.of(8, 2), support: 1.5, density: [1, 2], id: BigUint64Array.of(1n, 2n) },
    options: { units: { position: 'pc', mass: 'Msun' } },
  };
  const frame = { center: [0, 0, 0], width: 4, pixels: 2 };
  const file = { before: ['ring.csv'] };
  const makers = [
    requestOf('project', [source], { ...frame, box: 9 }),
    requestOf('profile', [source], { center: [0, 0, 0], bins: 2 }),
    requestOf('phase', [source], { x: 'x', y: 'density', bins: 2 }),
    requestOf('scatter', [source], { x: 'x', y: 'density', keepRows: true }),
  ];
  const results = [];
  for (const request of makers) results.push(await send(request, String(request.files['request.json'])));
  const [map, table, phase, scatter] = results;
  const page = { size: '2in', dpi: 30 };
  const saving = (result, path, options = {}) => requestOf('save', [result, [null, {}]], options, { after: [[path]] });
  return [
    ...makers,
    requestOf('slice', [], { ...frame, quantity: ['density', 'vx'], type: 'gas' }, file),
    requestOf('evaluate', [source, 'mass*x'], { select: 'x > 0' }),
    requestOf('interpolate', [source, Float64Array.of(0, 0, 0)], { quantity: 'density' }),
    requestOf('interpolate', [[0, 1, 0]], { quantity: 'density' }, file),
    requestOf('fields', [source], {}),
    requestOf('unit', ['ckpc/h', { scaleFactor: 0.5, hubble: 0.7 }], {}),
    requestOf('header', [map], {}),
    requestOf('colours', [map], {}),
    requestOf('colours', [phase], {}),
    requestOf('png', [map, [source, { ...frame, box: 9 }]], { ...page, contours: 'density' }),
    ...[saving(map, 'a.fits'), saving(table, 'a.csv'), saving(table, 'a.fits'), saving(phase, 'a.fits')],
    ...[saving(scatter, 'a.fits'), saving(scatter, 'a.svg', page)],
  ];
}

const use = async (sample) => void (await send(sample, readFileSync(sample.name, 'utf8')));

export const TARGETS = { protocol: { samples, use, megabytes: 1024 } };
