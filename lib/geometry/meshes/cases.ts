// How a level surface passes through one cube of a lattice. Corner c lies at x = c & 1, y = c & 2, z = c & 4.
//
// The outlines are traced over the cube's faces, and a face is decided by its own four values. So the two cubes that
// share it always agree, which is what keeps the surface closed.

/** The corners of each face, anticlockwise as seen from outside. */
export const CUBE_FACES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
] as const;

export interface Outline {
  /** The edges that it crosses, anticlockwise from outside the surface: each 8 × its inner corner + its outer one. */
  readonly edges: readonly number[];
  /** It crosses one face twice. A diagonal could then lie in that face and meet the neighbour's, so it needs a hub. */
  readonly needsHub: boolean;
}

function trace(inside: number, bridged: number): Outline[] {
  const steps = new Map<number, { to: number; face: number }>();
  CUBE_FACES.forEach((corners, face) => {
    const at = (k: number): number => corners[(k + 8) % 4];
    const isIn = (k: number): boolean => ((inside >> at(k)) & 1) === 1;
    for (let k = 0; k < 4; k++) {
      if (isIn(k) || !isIn(k + 1)) continue;
      // From where the rim of the face enters the solid to where it next leaves; over a bridge, to where it last left.
      let last = k;
      do last += (bridged >> face) & 1 ? -1 : 1;
      while (!isIn(last) || isIn(last + 1));
      steps.set(8 * at(k + 1) + at(k), { to: 8 * at(last) + at(last + 1), face });
    }
  });
  const outlines: Outline[] = [];
  for (const start of steps.keys()) {
    const edges = [] as number[];
    const faces = new Set<number>();
    for (let edge = start, step; (step = steps.get(edge)); edge = step.to) {
      steps.delete(edge);
      edges.push(edge);
      faces.add(step.face);
    }
    outlines.push({ edges, needsHub: faces.size < edges.length });
  }
  return outlines;
}

const known = new Map<number, Outline[]>();

/** `inside` has a bit for each corner; `bridged` one for each face whose two opposite inner corners are joined. */
export function outlinesOf(inside: number, bridged: number): readonly Outline[] {
  const key = 256 * bridged + inside;
  const outlines = known.get(key) ?? trace(inside, bridged);
  known.set(key, outlines);
  return outlines;
}
