import { frameText, type MeshRecord } from '../../geometry/meshes/files/record.js';
import type { MeshFrame } from '../../geometry/meshes/parts.js';
import { ascii } from '../../core/names.js';

/** Some readers of PLY give up at a line of a few hundred characters. */
const PIECES = /.{1,200}/g;

/** What the comments of an OBJ or PLY file say. */
export function commentsOf(frame: MeshFrame, record: MeshRecord): string[] {
  const pieces = ascii(JSON.stringify(record)).match(PIECES) ?? [];
  return [frameText(frame), ...pieces.map((piece) => `sphmap |${piece}|`)];
}
