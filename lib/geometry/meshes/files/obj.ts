// Wavefront OBJ: vertices (with colours, as Blender and MeshLab add them), UVs, normals and faces.
import { InputError } from '../../../core/errors.js';
import { NumberList } from '../numbers.js';
import { pickedRows, type MeshDataInput, type MeshInput } from '../parts.js';
import { facesFrom } from './polygons.js';
import { frameIn, recordIn } from './record.js';
import { trimmedLines, numberOf, quoted } from './scan.js';

/** What the three numbers of a corner, as in "f 1/2/3", refer to. */
const TABLES = [
  { keyword: 'v', name: 'vertex', width: 3 },
  { keyword: 'vt', name: 'uv', width: 2 },
  { keyword: 'vn', name: 'normal', width: 3 },
] as const;

interface Contents {
  /** For each table its rows, and the row that each corner names: −1 for none. */
  readonly tables: readonly Float64Array[];
  readonly corners: readonly Float64Array[];
  readonly ends: Float64Array;
  readonly colors: Float64Array;
  readonly comments: readonly string[];
}

/** Counted from 0. The file counts from 1, or backwards from the latest row. */
function rowOf(word: string | undefined, rowsSoFar: number, where: string): number {
  const index = Number(word);
  const row = index < 0 ? rowsSoFar + index : index - 1;
  if (Number.isInteger(row) && row >= 0) return row;
  throw new InputError(`${where} has ${quoted(word)} where the number of a vertex should be`);
}

function contentsOf(bytes: Uint8Array): Contents {
  const [tables, corners] = [0, 1].map(() => TABLES.map(() => new NumberList()));
  const ends = new NumberList();
  const colors = new NumberList();
  const comments: string[] = [];
  let number = 0;
  let begun = '';
  for (const line of trimmedLines(bytes)) {
    const where = `line ${++number}`;
    if (line.startsWith('# sphmap ')) comments.push(line.slice(2));
    const [code] = line.split('#', 1);
    if (/^(v|vt|vn|f)\s/.test(begun || code) && code.endsWith('\\')) {
      begun += `${code.slice(0, -1)} `;
      continue;
    }
    const [keyword, ...words] = (begun + code).trim().split(/\s+/);
    begun = '';
    const table = TABLES.findIndex((each) => each.keyword === keyword);
    for (let k = 0; table >= 0 && k < TABLES[table].width; k++) {
      tables[table].push(keyword === 'vt' && k >= words.length ? 0 : numberOf(words[k], where));
    }
    if (keyword === 'v' && words.length >= 6) for (const word of words.slice(3, 6)) colors.push(numberOf(word, where));
    if (keyword !== 'f') continue;
    for (const word of words) {
      const parts = word.split('/');
      TABLES.forEach(({ width }, i) => {
        corners[i].push(i > 0 && !parts[i] ? -1 : rowOf(parts[i], tables[i].length / width, where));
      });
    }
    ends.push(corners[0].length);
  }
  const arrays = (lists: NumberList[]): Float64Array[] => lists.map((list) => list.toArray());
  return { tables: arrays(tables), corners: arrays(corners), ends: ends.toArray(), colors: colors.toArray(), comments };
}

/** A vertex that faces give several UVs or normals is repeated. Gives each vertex's row in each of the tables. */
function splitVertices(corners: readonly Float64Array[], count: number): { vertices: Float64Array; rows: number[][] } {
  const rows = corners.map((_, i) => Array.from({ length: count }, (_, vertex) => (i === 0 ? vertex : -1)));
  const copies = new Map<string, number>();
  const vertices = corners[0].map((vertex, at) => {
    if (rows[1]?.[vertex] < 0) corners.forEach((list, i) => (rows[i][vertex] = list[at]));
    if (corners.every((list, i) => rows[i][vertex] === list[at])) return vertex;
    const key = corners.map((list) => list[at]).join();
    if (!copies.has(key)) {
      copies.set(key, rows[0].length);
      corners.forEach((list, i) => rows[i].push(list[at]));
    }
    return copies.get(key) ?? vertex;
  });
  return { vertices, rows };
}

export function parseObj(bytes: Uint8Array): MeshInput {
  const { tables, corners, ends, colors, comments } = contentsOf(bytes);
  TABLES.forEach(({ name, width }, i) => {
    const stray = corners[i].find((row) => row >= tables[i].length / width);
    if (stray === undefined) return;
    throw new InputError(`a face names ${name} ${stray + 1}, but there are ${tables[i].length / width}`);
  });
  const used = [0, 1, 2].filter((i) => i === 0 || !corners[i].includes(-1));
  const usedCorners = used.map((i) => corners[i]);
  const { vertices, rows } = splitVertices(usedCorners, tables[0].length / 3);
  const [[, positions], ...data] = used.map(
    (i, k) => [TABLES[i].name, pickedRows(tables[i], TABLES[i].width, rows[k])] as const,
  );
  const color: MeshDataInput = colors.length === tables[0].length ? { color: pickedRows(colors, 3, rows[0]) } : {};
  return {
    ...facesFrom(positions, { vertices, ends }),
    vertexData: { ...Object.fromEntries(data), ...color },
    ...frameIn(comments),
    provenance: recordIn(comments).provenance,
  };
}
