import { deflateSync } from 'node:zlib';
import { readMesh, writeMesh } from '../../../dist/lib/index.js';
import { pack } from '../../support/snapshots/gadget.js';
import { BYTES, cut, loosely } from '../mutations/bytes.js';
import { mutateJson } from '../mutations/json.js';
import { onText, replaceOne, TEXT } from '../mutations/text.js';
import { insist } from '../verdict.js';
import { make } from './outputs.js';
import { fingerprint, QUIET, sampleOf } from './samples.js';

const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0.5, 0.5, 1],
];
const FACES = [
  [3, 2, 1, 0],
  [0, 1, 4],
  [1, 2, 4],
  [2, 3, 4],
  [3, 0, 4],
];
const lines = (rows, format) => rows.map((row) => `${format(row)}\n`).join('');

const PLY =
  'ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red\n' +
  'element face 5\nproperty list uchar int vertex_indices\nproperty float quality\nelement edge 1\nproperty int a\nend_header\n' +
  `${lines(CORNERS, (corner) => `${corner.join(' ')} 255`)}${lines(FACES, (face) => `${face.length} ${face.join(' ')} 1`)}0\n`;

const OBJ = `o pyramid\n${lines(CORNERS, (corner) => `v ${corner.join(' ')}`)}vt 0 1\nvn 0 0 1\n${lines(FACES, (face) => `f ${face.map((i) => `${i - 5}/1/1`).join(' ')}`)}`;

const facet = (face) =>
  `facet normal 0 0 0\nouter loop\n${lines(face, (i) => `vertex ${CORNERS[i].join(' ')}`)}endloop\nendfacet`;
const STL = `solid pyramid\n${lines([[3, 2, 1], [3, 1, 0], ...FACES.slice(1)], facet)}endsolid pyramid\n`;

function vtp(format, compressed) {
  const encoded = (bytes) => {
    if (!compressed) return Buffer.concat([pack('u4', [bytes.length]), bytes]).toString('base64');
    const packed = deflateSync(bytes);
    return pack('u4', [1, bytes.length, 0, packed.length]).toString('base64') + packed.toString('base64');
  };
  const array = (name, values, type = 'u4', width = 1) =>
    `<DataArray type="${type === 'u4' ? 'Int32' : 'Float32'}" Name="${name}" NumberOfComponents="${width}" format="${format}">` +
    `${format === 'ascii' ? values.join(' ') : encoded(pack(type, values))}</DataArray>\n`;
  return `<?xml version="1.0"?>
<VTKFile type="PolyData" byte_order="LittleEndian"${compressed ? ' compressor="vtkZLibDataCompressor"' : ''}>
<!-- a pyramid --><PolyData><Piece NumberOfPoints="5" NumberOfPolys="5" NumberOfStrips="0">
<PointData>${array('a&amp;&#98;', [1, 2, 3, 4, 5], 'f4')}</PointData><CellData>${array('c', [1, 2, 3, 4, 5])}</CellData>
<Points>${array('Points', CORNERS.flat(), 'f4', 3)}</Points>
<Polys>${array('connectivity', FACES.flat())}${array('offsets', [4, 7, 10, 13, 16])}</Polys>
</Piece></PolyData></VTKFile>
`;
}

const inComments = onText((text, dice) =>
  replaceOne(text, /(^(comment|#) sphmap \|.*\n)+/gm, dice, (found) => {
    const json = found.replace(/^\S+ sphmap \||\|?\n/gm, '');
    return `${found.split(' ')[0]} sphmap |${mutateJson(json, dice)}|\n`;
  }),
);

const inArray = onText((text, dice) =>
  replaceOne(text, /(?<=>)123 34 [\d ]+(?= 0<)/g, dice, (codes) =>
    Buffer.from(mutateJson(Buffer.from(codes.split(' ').map(Number)).toString(), dice)).join(' '),
  ),
);

async function samples() {
  const own = (name) => make('mesh', name, { region: 'cube(2 kpc)', resolution: '1' }, []);
  const mixed = [...TEXT, ...loosely(BYTES), cut, cut];
  const recorded = (mutation) => [...mixed, ...Array(12).fill(mutation)];
  return [
    sampleOf('mesh.ply', [...TEXT, cut], PLY),
    sampleOf('mesh.obj', TEXT, OBJ),
    sampleOf('mesh.stl', [...TEXT, cut, cut], STL),
    ...[vtp('ascii'), vtp('binary'), vtp('binary', true)].map((text) => sampleOf('mesh.vtp', [...TEXT, cut], text)),
    sampleOf('mesh.ply', recorded(inComments), await own('a.ply')),
    sampleOf('mesh.obj', [...TEXT, inComments, inComments], await own('a.obj')),
    sampleOf('mesh.vtp', recorded(inArray), await own('a.vtp')),
    sampleOf('mesh.stl', BYTES, await own('a.stl')),
  ];
}

async function use({ name }) {
  const mesh = readMesh(name);
  insist(mesh.positions.every(Number.isFinite), 'a vertex is not finite');
  insist(
    mesh.faces.every((corner) => corner < mesh.positions.length / 3),
    'a face has a corner that is no vertex',
  );
  await writeMesh('again.vtp', mesh, QUIET);
  if (mesh.isClosed) mesh.region().contains([0.5, 0.5, 0.25]);
  return { 'the vertices': fingerprint(mesh.positions), 'the faces': fingerprint(mesh.faces) };
}

export const TARGETS = { meshes: { samples, use } };
