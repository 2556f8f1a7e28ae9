import { constants } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError, shellMessageOf, SphmapError, UsageError } from '../../core/errors.js';
import { parseObj } from './files/obj.js';
import { parsePly } from './files/ply.js';
import { parseStl } from './files/stl.js';
import { parseVtp } from './files/vtp.js';
import { Mesh } from './mesh.js';

const PARSERS = new Map(Object.entries({ '.vtp': parseVtp, '.ply': parsePly, '.obj': parseObj, '.stl': parseStl }));

const MOST_BYTES = 2e9;

export function isMeshFile(path: string): boolean {
  return PARSERS.has(extname(path).toLowerCase());
}

function bytesOf(path: string): Uint8Array {
  try {
    const found = statSync(path);
    if (!found.isFile()) throw new InputError(`${path} is not a plain file. Name a mesh file.`);
    if (found.size === 0) throw new InputError(`${path} is empty. Copy or make it again.`);
    if (found.size <= MOST_BYTES) return readFileSync(path);
    throw new InputError(`${path} has ${found.size} bytes; the limit for a mesh is ${MOST_BYTES}. Use a coarser one.`);
  } catch (error) {
    const { code } = Object(error) as { code?: string };
    if (!code || error instanceof InputError) throw error;
    const reason = code === 'ENOENT' ? 'there is no such file' : `the system reports ${code}`;
    throw new InputError(`Cannot read the mesh ${path}: ${reason}. Check the path.`, { cause: error });
  }
}

/** A text editor may have saved the file with a byte-order mark, or as UTF-16. */
function withoutByteOrderMark(bytes: Uint8Array): Uint8Array {
  const mark = Buffer.from(bytes.subarray(0, 3)).toString('hex');
  if (mark === 'efbbbf') return bytes.subarray(3);
  if (!/^(fffe|feff)/.test(mark) || bytes.length > constants.MAX_STRING_LENGTH) return bytes;
  return Buffer.from(new TextDecoder(mark.startsWith('fffe') ? 'utf-16le' : 'utf-16be').decode(bytes));
}

/** Reads a .vtp, .ply, .obj or .stl file, as text or binary. */
export function readMesh(path: string): Mesh {
  const parse = typeof path === 'string' ? PARSERS.get(extname(path).toLowerCase()) : undefined;
  if (!parse) throw new UsageError(`The name of a mesh file ends in ${[...PARSERS.keys()].join(', ')}; got "${path}".`);
  const bytes = bytesOf(path);
  try {
    const input = parse(withoutByteOrderMark(bytes));
    if (input.faces.length === 0) throw new InputError('it has no faces');
    return new Mesh(input);
  } catch (error) {
    if (!(error instanceof SphmapError)) throw error;
    const reason = shellMessageOf(error).replace(/\.$/, '');
    throw new InputError(`Cannot read the mesh ${basename(path)}: ${reason}. Copy or save it again.`, { cause: error });
  }
}
