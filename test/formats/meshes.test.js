import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { InputError, readMesh, regions, tessellate, writeMesh } from '../../dist/lib/index.js';
import { needs, python, scratch } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';

const EXTENSIONS = ['vtp', 'ply', 'obj', 'stl'];
const ODD_NAME = "log10(ρ) <'a' & b>";
const FRAME = { unit: 'ckpc/h', anchored: true, scaleFactor: 1 / 3 };

/** Quads, with triangles about the axis. Its volume is 3 × 4 sin(45°). */
const PLAIN = tessellate(regions.cylinder([1, 1, 1], [2, 3, 3], 1), { resolution: 8, faces: 'quads' });
const [VOLUME, AREA] = [12 * Math.SQRT1_2, 8 * Math.SQRT1_2 + 48 * Math.sin(Math.PI / 8)];
const DRUM = PLAIN.with({
  ...FRAME,
  provenance: { software: 'sphmap', region: `end_header\n| ${ODD_NAME} `.repeat(30) },
})
  .withVertexData({
    [ODD_NAME]: { values: PLAIN.positions.filter((_, i) => i % 3 === 2).map((z) => 1e50 * z), unit: 'erg' },
    normal: PLAIN.vertexData.normal.values.map(Math.fround),
    x: { values: PLAIN.positions, unit: 'km/s' },
  })
  .withFaceData({ x: { values: PLAIN.faceAreas(), unit: 'kpc^2' } });

async function written(t, mesh = DRUM, options = {}) {
  const folder = scratch(t);
  const paths = EXTENSIONS.map((extension) => join(folder, `drum.${extension}`));
  await writeMesh(paths, mesh, options);
  return { folder, paths };
}

t.test('each format gives back all that it can hold', async (t) => {
  const { paths } = await written(t, DRUM, { colormap: 'greys', scale: 'linear' });
  const [vtp, ply, obj, stl] = paths.map(readMesh);
  t.strictSame({ ...vtp }, { ...DRUM });
  for (const mesh of [ply, obj]) {
    t.strictSame([mesh.positions, mesh.faces, mesh.provenance], [DRUM.positions, DRUM.faces, DRUM.provenance]);
    for (const name of ['normal', 'uv'])
      close(t, mesh.vertexData[name].values, DRUM.vertexData[name].values, { absolute: 1e-7 });
    const heights = DRUM.vertexData[ODD_NAME].values;
    const [low, high] = [Math.min, Math.max].map(
      (end) => mesh.vertexData.color.values[3 * heights.indexOf(end(...heights))],
    );
    t.ok(low > 0.95 && high < 0.05, 'colours run from white to black');
  }
  t.strictSame(
    [ply.vertexData[ODD_NAME], ply.vertexData.x, ply.faceData],
    [DRUM.vertexData[ODD_NAME], DRUM.vertexData.x, DRUM.faceData],
  );
  for (const mesh of [vtp, ply, obj, stl]) {
    t.match(mesh, FRAME);
    close(t, [mesh.volume, mesh.area], [VOLUME, AREA], { relative: 1e-6 });
  }
});

t.test('STL warns of float32 far from the origin, and further off refuses', async (t) => {
  const warnings = [];
  await written(t, DRUM.translate([1e5, 0, 0]), { onWarning: (message) => warnings.push(message) });
  t.match(warnings, [/drum.stl: STL holds float32.*\.ply/]);
  const folder = scratch(t);
  await t.rejects(writeMesh([join(folder, 'a.ply'), join(folder, 'a.stl')], DRUM.translate([1e8, 0, 0])), /float32/);
  await t.rejects(writeMesh(join(folder, 'a.vtk'), DRUM), /Use one of .vtp, .ply, .obj, .stl/);
  t.same(readdirSync(folder), []);
});

const VTK = `
import json, sys, itertools
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPolyDataWriter
from vtkmodules.vtkIOPLY import vtkPLYReader, vtkPLYWriter
from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkOBJWriter, vtkSTLReader, vtkSTLWriter
from vtkmodules.vtkFiltersCore import vtkMassProperties, vtkTriangleFilter, vtkStripper
folder, odd = sys.argv[1:]
def through(step, data):
    step.SetInputData(data); step.Update(); return step
found, meshes = {}, {}
for name, reader in dict(vtp=vtkXMLPolyDataReader, ply=vtkPLYReader, obj=vtkOBJReader, stl=vtkSTLReader).items():
    reader = reader(); reader.SetFileName(f'{folder}/drum.{name}'); reader.Update()
    meshes[name] = reader.GetOutput()
    mass = through(vtkMassProperties(), through(vtkTriangleFilter(), meshes[name]).GetOutput())
    found[name] = [mass.GetVolume(), mass.GetSurfaceArea()]
drum = meshes['vtp']
found['range'] = drum.GetPointData().GetArray(odd).GetRange()
found['texts'] = [drum.GetFieldData().GetAbstractArray(name).GetValue(0) for name in ['unit of ' + odd, 'sphmap provenance']]
found['colours'] = meshes['ply'].GetPointData().GetScalars().GetNumberOfComponents()
def write(writer, name, *settings, data=drum):
    writer.SetFileName(f'{folder}/vtk-{name}'); writer.SetInputData(data)
    for setting in settings: getattr(writer, setting)()
    writer.Write()
modes = ['SetDataModeToAscii', 'SetDataModeToBinary', 'EncodeAppendedDataOn', 'EncodeAppendedDataOff']
for i, settings in enumerate(itertools.product(modes, ['SetCompressorTypeToNone', 'SetCompressorTypeToZLib'],
        ['SetByteOrderToBigEndian', 'SetByteOrderToLittleEndian'], ['SetHeaderTypeToUInt32', 'SetHeaderTypeToUInt64'])):
    writer = vtkXMLPolyDataWriter(); writer.SetBlockSize(256)
    write(writer, f'{i}.vtp', *settings)
triangles = through(vtkTriangleFilter(), drum).GetOutput()
write(vtkXMLPolyDataWriter(), 'strips.vtp', data=through(vtkStripper(), triangles).GetOutput())
write(vtkPLYWriter(), 'text.ply', 'SetFileTypeToASCII')
write(vtkPLYWriter(), 'big.ply', 'SetDataByteOrderToBigEndian')
write(vtkPLYWriter(), 'little.ply', 'SetDataByteOrderToLittleEndian')
write(vtkSTLWriter(), 'text.stl', 'SetFileTypeToASCII', data=triangles)
write(vtkSTLWriter(), 'binary.stl', 'SetFileTypeToBinary', data=triangles)
write(vtkOBJWriter(), 'text.obj')
print(json.dumps(found))
`;

/** Each damaged copy gives a mesh or an InputError. */
function survivesDamage(path, trials) {
  const [random, bytes] = [seeded(7), readFileSync(path)];
  const copy = path.replace(/\.\w+$/, '.damaged$&');
  for (let trial = 0; trial < trials; trial++) {
    const at = Math.floor(random() * bytes.length);
    const insert = Buffer.from(['', '9999999999', '-', '\xff\xff\xff\x7f', '\n', '<'][trial % 6], 'latin1');
    writeFileSync(
      copy,
      Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(trial % 7 ? at + (trial % 5) : Infinity)]),
    );
    try {
      readMesh(copy);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return true;
}

t.test('VTK reads our files, and we read all that it writes', needs({ python: ['vtk'] }), async (t) => {
  const { folder } = await written(t);
  const found = python(VTK, folder, ODD_NAME);
  for (const extension of EXTENSIONS) close(t, found[extension], [VOLUME, AREA], { relative: 1e-5 }, extension);
  const { values } = DRUM.vertexData[ODD_NAME];
  t.same(found.range, [Math.min(...values), Math.max(...values)]);
  t.same([found.texts[0], JSON.parse(found.texts[1]), found.colours], ['erg', DRUM.provenance, 3]);

  const names = readdirSync(folder).filter((name) => name.startsWith('vtk-'));
  t.equal(names.length, 39);
  for (const name of names) {
    const mesh = readMesh(join(folder, name));
    close(t, [mesh.volume, mesh.area], [VOLUME, AREA], { relative: 1e-5 }, name);
    if (/\d\.vtp/.test(name)) t.strictSame({ ...mesh }, { ...DRUM }, name);
  }
  for (const name of ['0.vtp', '12.vtp', '29.vtp', 'text.ply', 'text.stl'])
    t.ok(survivesDamage(join(folder, `vtk-${name}`), 60));
});

t.test("a modeller's OBJ may have concave polygons, relative indices and normals by face", async (t) => {
  const path = join(scratch(t), 'ell.OBJ');
  const corners = ['2 1', '1 1', '1 2', '0 2', '0 0', '2 0'];
  const lines = [
    ...['mtllib ell.mtl', 'o Ell', ...[0, 3].flatMap((z) => corners.map((xy) => `v ${xy} ${z} # a corner`))],
    ...['vn 0 0 -1', 'vn 0 0 1', 'vn 1 0 0', 's off', 'f 6//1 5//1 4//1 \\', '3//1 2//1 1//1'],
    'f -6//2 -5//2 -4//2 -3//2 -2//2 -1//2',
    ...corners.map((_, k) => `f ${[k, (k + 1) % 6, ((k + 1) % 6) + 6, k + 6].map((v) => `${v + 1}//3`).join(' ')}`),
  ];
  writeFileSync(path, lines.join('\r\n'));
  const mesh = readMesh(path);
  close(t, [mesh.volume, mesh.area, mesh.vertexCount], [9, 30, 24], { relative: 1e-12 });
  t.same([mesh.unit, mesh.anchored], [undefined, undefined]);
});

t.test('damaged files are refused by name, and false counts allocate nothing', async (t) => {
  const { folder, paths } = await written(t);
  const [vtp, ply, obj, stl] = paths.map((path) => readFileSync(path, 'latin1'));
  const cases = [
    ['ply', ply.replace(/element vertex \d+/, 'element vertex 4000000000'), /ends inside its element "vertex"/],
    ['ply', ply.replace(/element face \d+/, 'element face 2'), /more rows than its header says/],
    ['ply', ply.replace('sphmap mesh 1', 'sphmap mesh 2'), /later version/],
    ['vtp', vtp.replace(/NumberOfPoints="\d+"/, 'NumberOfPoints="4000000000"'), /"Points" has \d+ values/],
    ['vtp', vtp.slice(0, -100), /ends inside the array "offsets"/],
    ['vtp', vtp.replace('<VTKFile', '<VTKFile compressor="vtkLZ4DataCompressor"'), /only ZLib/],
    ['stl', `${stl.slice(0, 80)}\xff\xff\xff\xff${stl.slice(84)}`, /4294967295 triangles need/],
    ['stl', 'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n', /ends before/],
    ['obj', `${obj}f 1 2 9999\n`, /names vertex 9999/],
    ['obj', 'v 0 0 zero\n', /line 1 has "zero"/],
    ['obj', 'v 0 0 0\n', /no faces/],
  ];
  for (const [extension, text, reason] of cases) {
    const path = join(folder, `bad.${extension}`);
    writeFileSync(path, text, 'latin1');
    t.throws(() => readMesh(path), { name: 'InputError', message: new RegExp(`bad.${extension}: .*${reason.source}`) });
  }
  t.throws(() => readMesh(join(folder, 'none.ply')), /no such file/);
  for (const path of paths) t.ok(survivesDamage(path, 120));
});

t.test('a mesh that an editor saved with a byte-order mark, or as UTF-16, is the same mesh', async (t) => {
  const header = ['ply', 'format ascii 1.0', 'element vertex 3', ...[...'xyz'].map((axis) => `property float ${axis}`)];
  const rest = ['element face 1', 'property list uchar int vertex_indices', 'end_header'];
  const text = `\ufeff${[...header, ...rest, '0 0 0', '3 0 0', '0 4 0', '3 0 1 2'].join('\r\n')}`;
  const path = join(scratch(t), 'face.ply');
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    writeFileSync(path, bytes);
    t.equal(readMesh(path).area, 6);
  }
});
