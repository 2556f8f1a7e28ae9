// Every call refuses a name that it does not know, and knows each that its type declares.
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { ROOT, scratch } from '../support/environment.js';
import { pinned } from './pinned.js';

const { emission, galaxy, regions, statistics, Cosmology, Interpolator, NeighbourTree, Particles } = sphmap;
const folder = scratch(t);
cpSync(join(ROOT, 'test', 'stored', 'v1'), folder, { recursive: true });
const at = (name) => join(folder, name);
const quiet = { onWarning() {} };

const snapshot = await sphmap.openSnapshot(at('ring.csv'));
const gas = snapshot.type('gas');
const loaded = await Particles.load(gas);
const collection = sphmap.ParticleCollection.from({ gas: loaded });
const [map, table, disc] = [
  await sphmap.readMap(at('map.fits')),
  await sphmap.readTable(at('table.h5')),
  await sphmap.readDisc(at('disc.h5')),
];
writeFileSync(at('halos.csv'), 'x [kpc],y [kpc],z [kpc]\n0,0,0\n');
const halos = await sphmap.openHalos(at('halos.csv'));
const dots = await sphmap.scatter(gas, { x: 'x', y: 'y', ...quiet });
const diagram = await sphmap.phase(gas, { x: 'x', y: 'y', bins: 2, ...quiet });
const found = await galaxy.locate(snapshot, { center: [0, 0, 0], radius: 3, axis: 'z', ...quiet });
const point = Float64Array.of(0, 0, 0);
const tree = await NeighbourTree.build(point);
const ball = regions.sphere(point, 1);
const mesh = sphmap.tessellate(ball, { resolution: 4 });
const five = [1, 2, 3, 4, 5];
const shock = { mach: 3, kelvin: 1e8, gauss: 1e-6, electronEfficiency: 0.05 };
const figureOf = (panel) => sphmap.writeFigure(at('new.png'), { panels: [panel] });
const lines = { kind: 'lines', x: { label: 'x' }, y: { label: 'y' }, series: [{ x: five, y: five }] };

const changes = (particles) => [
  ['RotateOptions', (o) => particles.rotate({ euler: [0, 0, 1] }, o)],
  ['TranslateOptions', (o) => particles.translate(point, o)],
  ['WrapOptions', (o) => particles.wrap(o)],
  ['CenterOptions', (o) => particles.center(point, o)],
  ['SortOptions', (o) => particles.sort('mass', o)],
  ...['toProper', 'toComoving'].map((name) => ['ChangeOptions', (o) => particles[name](o)]),
  ...['filter', 'remove'].map((name) => ['ChangeOptions', (o) => particles[name](ball, o)]),
  ...['keep', 'drop'].map((name) => ['ChangeOptions', (o) => particles[name]('mass', o)]),
];

/** Each call, after the types that declare its options, if it takes all of theirs. */
const CALLS = [
  ['ChannelMapOptions', async (o) => sphmap.channelMaps(await sphmap.ppv(gas, { pixels: 2, channels: 2 }), o)],
  ...['projectSpecies', 'sliceSpecies'].map((name) => ['SpeciesOptions', (o) => sphmap[name](snapshot, o)]),
  ['TableFigureOptions', (o) => sphmap.tableFigure(table, o)],
  ['OpenOptions', (o) => sphmap.openSnapshot(at('ring.csv'), o)],
  ['IndexOptions', (o) => sphmap.indexSnapshot(at('cut.hdf5'), o)],
  ['OpenHalosOptions', (o) => sphmap.openHalos(at('halos.csv'), o)],
  ['HaloChoice', (o) => halos.choose(o)],
  ['HaloTableOptions', (o) => halos.table(o)],
  ['SummaryOptions', (o) => sphmap.summarise(snapshot, o)],
  ['DescribeFieldsOptions', (o) => sphmap.describeFields(gas, o)],
  ['FieldDefinition', (o) => sphmap.defineField(o)],
  ['ParticleOptions', (o) => Particles.from({ position: point }, o)],
  ['LoadOptions', (o) => Particles.load(gas, o)],
  ['WithOptions', (o) => loaded.with({}, o)],
  ['CollectionLoadOptions', (o) => sphmap.ParticleCollection.load(snapshot, o)],
  ...changes(loaded),
  ...changes(collection),
  ['ExtractOptions', (o) => sphmap.extract(at('new.csv'), snapshot, o)],
  ['EvaluateOptions', (o) => sphmap.evaluate(gas, 'mass', o)],
  ['SelectOptions', (o) => sphmap.select(gas, 'x > 0', o)],
  ['FindCenterOptions', (o) => sphmap.findCenter(gas, 'com', o)],
  ['BodyOptions', (o) => sphmap.angularMomentum(gas, o)],
  ['ShapeOptions', (o) => sphmap.shapeOf(gas, o)],
  ['TotalLightOptions', (o) => sphmap.totalLight(gas, o)],
  ...['project', 'slice', 'cube'].map((name) => ['GridOptions', (o) => sphmap[name](gas, o)]),
  ['SkyOptions', (o) => sphmap.sky(gas, o)],
  ['StackOptions', (o) => sphmap.stackMaps([map], o)],
  ['StackOptions', (o) => sphmap.stackProfiles([], o)],
  ['HaloTotalsOptions', (o) => sphmap.haloTotals(gas, o)],
  ['PpvOptions', (o) => sphmap.ppv(gas, o)],
  ['ObserveOptions', (o) => sphmap.observe(map, o)],
  ['CutOptions', (o) => sphmap.velocityMoments(map, o)],
  ['CutOptions', (o) => sphmap.polarisationOf([map, map, map], o)],
  ['WriteMapOptions', (o) => sphmap.writeMap(at('new.fits'), map, o)],
  ['SmacOptions', (o) => sphmap.writeSmacParameters(at('new.par'), snapshot, o)],
  ['InterpolateOptions', (o) => sphmap.interpolate(gas, point, o)],
  ['SceneOptions', (o) => new Interpolator(gas, o)],
  ['PointOptions', (o) => new Interpolator(gas).at(point, o)],
  ['', (o) => sphmap.pointGrid('polar', o)],
  ['NeighbourTreeOptions', (o) => NeighbourTree.build(point, o)],
  ['QueryOptions', (o) => tree.nearest(point, 1, o)],
  ['QueryOptions', (o) => tree.within(point, 1, o)],
  ['ProfileOptions', (o) => sphmap.profile(gas, o)],
  ['RadiiOptions', (o) => sphmap.radii(gas, o)],
  ['SeriesOptions', (o) => sphmap.series([snapshot], o)],
  ['WriteTableOptions', (o) => sphmap.writeTable(at('new.csv'), table, o)],
  ['PhaseOptions', (o) => sphmap.phase(gas, o)],
  ['ScatterOptions', (o) => sphmap.scatter(gas, o)],
  ['', (o) => sphmap.scatterFigure(dots, o)],
  ['WriteScatterOptions', (o) => sphmap.writeScatter(at('new.png'), dots, o)],
  ['DrawOptions', (o) => sphmap.writePhase(at('new.csv'), diagram, o)],
  ['DiscOptions', (o) => sphmap.analyseDisc(snapshot, o)],
  ['WriteDiscOptions', (o) => sphmap.writeDisc(at('new.csv'), disc, o)],
  ['MaskOptions', (o) => ball.mask(point, o)],
  ['', (o) => sphmap.regionOf('sphere(1)', gas, o)],
  ['MeshInput', (o) => new sphmap.Mesh(o)],
  ['MeshInput', (o) => mesh.with(o)],
  ['MeshRegionOptions', (o) => mesh.region(o)],
  ['IsosurfaceOptions', (o) => sphmap.isosurface(gas, o)],
  ['TessellateOptions', (o) => sphmap.tessellate(ball, o)],
  ['WriteMeshOptions', (o) => sphmap.writeMesh(at('new.ply'), mesh, o)],
  ['MapFigureOptions', (o) => sphmap.mapFigure(map, o)],
  ['DrawOptions', (o) => sphmap.writeFigure(at('new.png'), { panels: [lines] }, o)],
  ['Figure', (o) => sphmap.writeFigure(at('new.png'), o)],
  ['LinePanel', (o) => figureOf({ ...o, kind: 'lines' })],
  ['CellPanel', (o) => figureOf({ ...o, kind: 'cells' })],
  ['SolidPanel', (o) => figureOf({ ...o, kind: '3d' })],
  ['', (o) => figureOf({ ...lines, x: o })],
  ['', (o) => figureOf({ ...lines, series: [o] })],
  ['MapPanel', (o) => figureOf({ ...o, kind: 'map', map })],
  ['', (o) => figureOf({ kind: 'map', map, overlays: [{ ...o, kind: 'scale-bar' }] })],
  ['MovieOptions', (o) => sphmap.writeMovie(at('new.gif'), [at('ring.csv')], o)],
  ['RunOptions', (o) => sphmap.runRecipe(at('map.toml'), o)],
  ['VerifyOptions', (o) => sphmap.verify(at('map.fits'), o)],
  ['SubmitOptions', (o) => sphmap.submit(at('map.toml'), { dryRun: true, ...o })],
  ['CosmologyOptions', (o) => new Cosmology(o)],
  ['CosmologyOptions', (o) => Cosmology.from(o)],
  ['galaxy.LocateOptions', (o) => galaxy.locate(snapshot, o)],
  ['galaxy.ShellOptions', (o) => galaxy.profiles(found, o)],
  ['galaxy.SlabOptions', (o) => galaxy.rotationCurve(found, o)],
  ['galaxy.RingsOptions', (o) => galaxy.rings(found, o)],
  ['galaxy.KennicuttSchmidtOptions', (o) => galaxy.kennicuttSchmidt(found, o)],
  ['galaxy.HistoryOptions', (o) => galaxy.history(found, o)],
  ['galaxy.AbundanceOptions', (o) => galaxy.metallicityDistribution(found, o)],
  ['galaxy.EvolutionOptions', (o) => galaxy.evolution(found, o)],
  ['galaxy.LightOptions', (o) => galaxy.light(found, o)],
  ['galaxy.SummaryOptions', (o) => galaxy.summary(found, o)],
  ['regions.LineStringOptions', (o) => regions.lineString([0, 0, 1, 1], o)],
  ['regions.EllipseOptions', (o) => regions.ellipse([0, 0], 1, o)],
  ['regions.EllipsoidOptions', (o) => regions.ellipsoid(point, 1, o)],
  ['regions.EllipsoidOptions', (o) => regions.homoeoid(point, 1, 2, o)],
  ['regions.EllipsoidOptions', (o) => regions.ellipticalRadii(point, point, o)],
  ['statistics.FitOptions', (o) => statistics.fitLine(five, five, o)],
  ['', (o) => statistics.roundWithError(1, 1, o)],
  ['', (o) => statistics.smoothInWindows(five, five, 2, o)],
  ['', (o) => emission.bremsstrahlung(1, 1, 1, o)],
  ['emission.ShockConditions', (o) => emission.accelerationEfficiency('kr13', 3, o)],
  ['emission.ShockConditions', (o) => emission.cosmicRayEnergyRatio('kr13', 3, o)],
  ['', (o) => emission.hoeftBrueggenPower({ ...shock, electronsPerCm3: 1, ...o }, 1e9)],
  ['', (o) => emission.synchrotronEmissivity({ normalisation: 1, slope: 3, ...o }, 1e-6, 1e9)],
];

/** The first name that a call refuses. */
async function refused(call, options) {
  try {
    await call(options);
  } catch (error) {
    return (error instanceof sphmap.UsageError && /no option "(\w+)"/.exec(error.message)?.[1]) || String(error);
  }
}

t.test('an unknown name is refused, and nothing is written', async (t) => {
  const before = readdirSync(folder);
  for (const [, call] of CALLS) t.equal(await refused(call, { misspelt: 1 }), 'misspelt', String(call));
  t.same(readdirSync(folder), before);
});

t.test('no name that a type declares is refused', async (t) => {
  const declared = pinned();
  const valid = { stokes: false, inside: 'above', interpolation: 'log', open: false };
  const early = (options) => Object.fromEntries(Object.entries(valid).filter(([name]) => name in options));
  // Names are checked in order and, but for those, before their values. So the unknown one is the first to be refused.
  for (const [type, call] of CALLS.filter(([type]) => type)) {
    const options = Object.fromEntries([...declared.get(type), 'misspelt'].map((name) => [name, 1]));
    t.equal(await refused(call, { ...options, ...early(options) }), 'misspelt', String(call));
  }
});

t.test('an analysis refuses a value of the wrong type, by its name', async (t) => {
  for (const [name, call] of [
    ['stats', (o) => sphmap.summarise(snapshot, o)],
    ['estimate', (o) => sphmap.select(gas, 'x > 0', o)],
    ['reduced', (o) => sphmap.shapeOf(gas, o)],
    ['column', (o) => sphmap.interpolate(gas, point, o)],
    ['errors', (o) => sphmap.profile(gas, o)],
    ['periodic', (o) => sphmap.series([snapshot], o)],
    ['periodic', (o) => sphmap.phase(gas, o)],
    ['maps', (o) => sphmap.analyseDisc(snapshot, o)],
    ['open', (o) => sphmap.isosurface(gas, o)],
    ['periodic', (o) => galaxy.locate(snapshot, o)],
    ['log', async (o) => statistics.smoothInWindows(five, five, 2, o)],
  ]) {
    await t.rejects(call({ [name]: 'false' }), { name: 'UsageError', message: RegExp(`${name}.* true or false`) });
  }
});
