// The viewer's HTTP server. Other users of a login node can reach its port, and any page in the user's browser can too.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ResourceError, shellMessageOf, SphmapError } from '../../lib/core/errors.js';
import { parseJson } from '../../lib/core/json.js';
import { packagePath } from '../../lib/core/version.js';
import { handleWarnings } from '../../lib/core/warnings.js';
import { describeFailure } from '../../lib/engine/engine.js';
import { reporterTo } from '../../lib/engine/protocol.js';
import type { Viewing } from '../../lib/engine/viewing.js';
import { encode } from '../../lib/engine/wire.js';
import { FACES } from '../../lib/plot/labels/faces.js';
import { fontPath } from '../../lib/plot/labels/glyphs.js';

const LOOPBACK = '127.0.0.1';

/** A tunnel may have another port. Any other name could be one that an attacker's DNS points at this machine. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

const LONGEST_BODY = 2 ** 16;

const HEADERS = {
  'Content-Security-Policy': "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** By their names in the address: the type and the path. */
const FILES = new Map<string, readonly [string, string]>([
  ['', ['text/html; charset=utf-8', packagePath('dist', 'page', 'index.html')]],
  ['main.js', ['text/javascript; charset=utf-8', packagePath('dist', 'page', 'main.js')]],
  ['main.css', ['text/css; charset=utf-8', packagePath('dist', 'page', 'main.css')]],
  ...['DejaVuSans', ...Object.values(FACES)].map((name) => [`${name}.ttf`, ['font/ttf', fontPath(name)]] as const),
]);

export interface ViewServer {
  readonly port: number;
  readonly address: string;
  /** It leads to `address` once. Other users can read the command line that starts a browser. */
  readonly ticket: string;
}

function newSecret(): string {
  return randomBytes(18).toString('hex');
}

function isSecret(given: string, secret: string): boolean {
  return Buffer.byteLength(given) === secret.length && timingSafeEqual(Buffer.from(given), Buffer.from(secret));
}

function reply(response: ServerResponse, status: number, text: string | Buffer, type = 'text/plain'): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(text);
}

async function readBody(request: IncomingMessage): Promise<unknown> {
  let text = '';
  for await (const piece of request.setEncoding('utf8')) if (text.length <= LONGEST_BODY) text += piece;
  return text.length > LONGEST_BODY ? undefined : parseJson(text);
}

/** The lines of docs/protocol.md, and after the last of them the bytes of its arrays. A closed request is cancelled. */
async function answerCall(viewing: Viewing, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const stop = new AbortController();
  response.once('close', () => response.writableEnded || stop.abort());
  const { call, view, more } = ((await readBody(request)) ?? {}) as Record<string, unknown>;
  response.writeHead(200, { ...HEADERS, 'Content-Type': 'application/octet-stream' });

  function send(message: object): void {
    if (response.writableEnded) return;
    const arrays: [ArrayBufferView, number][] = [];
    response.write(`${encode(message, (array, offset) => arrays.push([array, offset]))}\n`);
    let end = 0;
    for (const [{ buffer, byteOffset, byteLength }, offset] of arrays) {
      response.write(new Uint8Array(offset - end));
      response.write(new Uint8Array(buffer, byteOffset, byteLength));
      end = offset + byteLength;
    }
  }
  // The page names options by their flags, so the messages do too.
  const onWarning = handleWarnings(({ message }) => send({ warning: message }));
  try {
    const reporter = { ...reporterTo(send, stop.signal), onWarning };
    send({ result: await viewing.answer(call, view, more ?? undefined, reporter) });
  } catch (error) {
    const failure = describeFailure(error, stop.signal);
    send({ error: error instanceof SphmapError ? { ...failure, message: shellMessageOf(error) } : failure });
  }
  response.end();
}

export async function startServer(viewing: Viewing, port: number): Promise<ViewServer> {
  const token = newSecret();
  const ticket = newSecret();
  let isTicketUsed = false;

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { host = '', origin = `http://${host}` } = request.headers;
    if (!OWN_HOST.test(host) || origin !== `http://${host}`) return reply(response, 403, 'Wrong host or origin.');
    const [, secret = '', name, ...rest] = (request.url ?? '').split('?')[0].split('/');
    const hasTicket = !isTicketUsed && isSecret(secret, ticket);
    isTicketUsed ||= hasTicket;
    if (!hasTicket && !isSecret(secret, token)) {
      return reply(response, 403, 'Open the whole address that "sphmap view" printed. It changes at each start.');
    }
    if (hasTicket || name === undefined) return void response.writeHead(302, { Location: `/${token}/` }).end();
    const route = rest.length === 0 ? `${request.method} ${name}` : '';
    if (route === 'POST call') return answerCall(viewing, request, response);
    if (route === 'GET session') return reply(response, 200, JSON.stringify(viewing.session), 'application/json');
    const [type, path] = (route.startsWith('GET ') && FILES.get(name)) || [];
    return path ? reply(response, 200, await readFile(path), type) : reply(response, 404, 'There is no such page.');
  }

  const server = createServer((request, response) => void handle(request, response).catch(() => response.destroy()));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const fault = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new ResourceError(`Port ${port} ${fault}. Give another --port, or none for any free one.`, { cause });
  }
  const own = (server.address() as AddressInfo).port;
  return { port: own, address: `http://${LOOPBACK}:${own}/${token}/`, ticket: `http://${LOOPBACK}:${own}/${ticket}` };
}
