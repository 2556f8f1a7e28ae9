// How the lengths of a mesh become those of a snapshot.
import { UsageError } from '../../core/errors.js';
import { parseUnit } from '../../units/parse.js';
import type { Expansion, Unit } from '../../units/unit.js';
import type { MeshFrame, MeshParts } from './parts.js';

/** As much of a `Source` as says what its positions mean. */
export type Positioned = {
  readonly columns: ReadonlyMap<string, { readonly unit: Unit | undefined }>;
  readonly simulation: { readonly cosmology: Expansion | undefined };
  readonly origin?: History;
};

interface History {
  readonly changes?: readonly string[];
}

/** How many of the particles' stored lengths make one of the mesh's. */
export function storedPerLength({ unit, scaleFactor }: MeshFrame, particles: Positioned): number {
  const stored = particles?.columns?.get('position')?.unit;
  if (!stored) throw new UsageError("Expected particles, such as snapshot.type('gas').");
  const own = parseUnit(unit ?? 'code_length');
  if (!own.isPhysical) return own.multiplier;
  const { cosmology } = particles.simulation;
  // The origin of a snapshot is the corner of its box, from which all proper positions grow with the scale factor.
  const growth = cosmology && scaleFactor ? cosmology.scaleFactor / scaleFactor : 1;
  const then = cosmology && { ...cosmology, scaleFactor: scaleFactor ?? cosmology.scaleFactor };
  return growth * own.to(stored, then);
}

function movesIn(origin: History | undefined): string {
  const changes = Array.isArray(origin?.changes) ? origin.changes : [];
  return changes.filter((change) => ['center', 'translate', 'rotate'].includes(change)).join(', ');
}

/** A mesh that was made from a snapshot does not follow particles that a script has moved since. */
export function checkSameFrame({ anchored, provenance }: MeshParts, particles: Positioned): void {
  const [own, theirs] = [(provenance as Pick<Positioned, 'origin'> | undefined)?.origin, particles.origin].map(movesIn);
  if (!anchored || !particles.origin || own === theirs) return;
  const frame = (moves: string): string => (moves ? `the frame after ${moves}` : "the snapshot's own frame");
  throw new UsageError(
    `The mesh lies in ${frame(own)}, and the particles in ${frame(theirs)}. Select before moving them, or move the ` +
      'mesh likewise and say so with mesh.with({ anchored: false }).',
  );
}

/** The assumptions of a selection by the mesh in the file `name`. */
export function placingNotes(
  mesh: MeshFrame,
  particles: Positioned,
  name: string,
): { topic: string; message: string }[] {
  const now = particles.simulation.cosmology?.scaleFactor;
  const messages: string[] = [];
  if (mesh.unit === undefined && particles.columns.get('position')?.unit?.isPhysical) {
    messages.push(`${name} states no unit, so its lengths are taken in the snapshot's own.`);
  }
  if (now && mesh.scaleFactor && Math.abs(now / mesh.scaleFactor - 1) > 1e-4) {
    const [made, used] = [mesh.scaleFactor, now].map((a) => Number(a.toPrecision(5)));
    messages.push(`${name} was made at a = ${made}, and keeps its comoving place and size here, at a = ${used}.`);
  }
  return messages.map((message) => ({ topic: `mesh ${name}`, message }));
}
