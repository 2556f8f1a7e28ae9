// mesh("halo.ply") in an expression.
import { basename } from 'node:path';
import { InputError, shellMessageOf } from '../../core/errors.js';
import { checkSameFrame, placingNotes, storedPerLength } from '../../geometry/meshes/placing.js';
import { readMesh } from '../../geometry/meshes/read.js';
import type { Region } from '../../geometry/regions/region.js';
import { scaled } from '../../geometry/vector.js';
import type { Assumption } from '../../particles/source.js';
import { pathOf, cachedByFile } from './named-files.js';
import type { Operands } from '../expressions/operands.js';
import type { Branch } from '../expressions/parse.js';
import type { RegionArguments } from './region-arguments.js';

/** With the region at the scale last asked for, since that holds the index of the faces. */
const fileAt = cachedByFile((path) => ({ mesh: readMesh(path), scale: NaN, region: undefined as Region | undefined }));

export function meshRegion(
  operands: Operands,
  call: Branch<'call'>,
  given: RegionArguments,
  notes: Assumption[],
): Region {
  const path = call.operands.length === 1 ? pathOf(operands, call.operands[0]) : undefined;
  if (path === undefined) return operands.fail(call, "mesh takes the name of a file in quotes, as in mesh('a.ply').");
  const { source, context } = operands.scope;
  const file = operands.at(call.operands[0], () => fileAt(path));
  const stated = given.setting('unit')?.value;
  const unit = stated && (pathOf(operands, stated) ?? operands.written(stated));
  const mesh = stated ? operands.at(stated, () => file.mesh.with({ unit })) : file.mesh;
  operands.at(call, () => checkSameFrame(mesh, source));
  const scale = operands.at(call, () => storedPerLength(mesh, source));
  notes.push(...placingNotes(mesh, source, basename(path)));
  if (!file.region || file.scale !== scale) {
    try {
      [file.region, file.scale] = [mesh.scale(scale).region(), scale];
    } catch (cause) {
      throw cause instanceof InputError
        ? new InputError(`${basename(path)}: ${shellMessageOf(cause)}`, { cause })
        : cause;
    }
  }
  if (!mesh.anchored || !context.centerGiven) return file.region;
  const centred = file.region.translate(scaled(context.center, -1));
  return context.axes ? centred.rotate(context.axes) : centred;
}
