import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMap, readTable, runRecipe, verify } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { FADING_TABLE, writeGalaxy } from '../support/snapshots/galaxy.js';
import { close } from '../support/numbers.js';

const folder = scratch(t);
const at = (...names) => join(folder, ...names);
const SNAPSHOT = writeGalaxy(at('model.hdf5'), 1000);
const sspTable = at('ssp.txt');
writeFileSync(sspTable, FADING_TABLE);
const listing = (name) => readdirSync(at(name)).sort();
const bytes = (...names) => readFileSync(at(...names));

/** Gives all that the job said. */
async function run(name, options, input = SNAPSHOT, hooks = {}) {
  const said = [];
  const say = (message) => said.push(message);
  const recipe = { command: 'galaxy', inputs: [input], outputs: [at(name)], options: { periodic: true, ...options } };
  await runRecipe(recipe, { onNote: say, onWarning: say, ...hooks });
  return said.join('\n');
}

const TABLES = ['evolution', 'history', 'kennicutt_schmidt', 'light', 'metallicity', 'profiles', 'rings', 'rotation'];

t.test('the command makes its folder, and writes the standard set with units', async (t) => {
  const flags = '--periodic --ssp-table ssp.txt --pixels 32 --dpi 50 --size page --bins 12 -o new/all'.split(' ');
  const { code, stderr } = await sphmap(folder, 'galaxy', 'model.hdf5', ...flags);
  t.equal(code, 0, stderr);
  const figures = [...TABLES, 'gas_maps', 'image', 'overview', 'star_maps'].map((name) => `${name}.png`);
  const tables = [...TABLES, 'summary'].map((name) => `${name}.csv`);
  t.same(listing('new/all'), [...figures, ...tables, 'contents.json', 'recipe.toml'].sort());
  t.match(
    String(bytes('new/all/profiles.csv')),
    /^r_min \[kpc\],r_max \[kpc\],r \[kpc\],density_stars \[Msun\/kpc\^?-?3\]/,
  );
  t.match(String(bytes('new/all/summary.csv')), /^ks_slope,1\.\d+ ± 0\.\d+,/m);
  t.match(stderr, /The radius is 18 kpc/);
  t.notMatch(stderr, /has no effect/);
});

t.test('a result can be verified and made again, and so can the recipe be run', async (t) => {
  await run('one', { only: ['history'], size: '400', tableFormat: ['csv', 'fits'], figureFormat: ['png', 'svg'] });
  for (const name of ['history.png', 'history.svg', 'history.fits']) {
    t.match(await verify(at('one', name)), { matches: true, sameBytes: true }, name);
  }
  await runRecipe(at('one/history.png'), { outputs: at('two.v2'), onWarning: t.fail });
  await runRecipe(at('one/recipe.toml'), { outputs: at('three'), onWarning: t.fail });
  for (const copy of ['two.v2', 'three']) t.same(bytes(copy, 'history.png'), bytes('one/history.png'), copy);
  writeFileSync(at('one/other.png'), bytes('one/history.png'));
  t.match((await verify(at('one/other.png'))).valueDifferences, [/renamed/]);
  await t.rejects(runRecipe(at('one/history.png')), /names no folder/);
});

t.test('a distribution is drawn for an abundance whose label is not its name', async (t) => {
  await run('solar', { only: ['metallicity'], abundance: 'metallicity_solar', size: '400' });
  t.match(String(bytes('solar/metallicity.csv')), /^metallicity_solar_min /);
  t.ok(existsSync(at('solar/metallicity.png')));
});

t.test('a snapshot without stars, gas or metals gives the rest, and says what it left out', async (t) => {
  const cases = [
    [{ PartType4: undefined }, ['profiles', 'rings', 'rotation'], /Left out: .*history.* There are no stars/],
    [
      { PartType0: undefined },
      TABLES.filter((name) => !/kenn|light/.test(name)),
      /kennicutt_schmidt.* There is no gas/,
    ],
    [
      { stars: { Metallicity: undefined } },
      TABLES.filter((name) => !/evol|light|metal/.test(name)),
      /no metallicities/,
    ],
    [
      { PartType0: undefined, PartType4: undefined },
      ['profiles', 'rotation'],
      /rings. There is neither gas nor a star/,
    ],
  ];
  for (const [i, [changes, tables, message]] of cases.entries()) {
    const said = await run(
      `lack${i}`,
      { figureFormat: ['none'], bins: 12 },
      writeGalaxy(at(`${i}.hdf5`), 400, changes),
    );
    t.same(
      listing(`lack${i}`),
      ['contents.json', ...tables.map((name) => `${name}.csv`), 'recipe.toml', 'summary.csv'].sort(),
    );
    t.match(said, message);
    t.match(JSON.parse(bytes(`lack${i}`, 'contents.json')).remarks.join('\n'), message);
  }
  const said = await run('unfit', { figureFormat: ['none'], bins: 4, only: ['rings', 'kennicutt-schmidt', 'summary'] });
  t.match(said, /Left out: kennicutt_schmidt. .* at least 5/);
  t.same(listing('unfit'), ['contents.json', 'recipe.toml', 'rings.csv', 'summary.csv']);
  t.notOk((await readTable(at('unfit/summary.csv'))).columns[0].values.includes('ks_slope'));
});

t.test("an earlier run's results are set aside, and other people's files are never touched", async (t) => {
  const only = (...names) => ({ only: names, figureFormat: ['none'] });
  mkdirSync(at('mine'));
  for (const name of ['notes.txt', 'rings.csv']) writeFileSync(at('mine', name), 'mine');
  await t.rejects(run('mine', only('rings', 'history')), { name: 'OutputError', message: /holds rings.csv/ });
  t.same(listing('mine'), ['notes.txt', 'rings.csv']);
  await run('mine', only('history', 'profiles', 'rotation'));
  const history = bytes('mine/history.csv');
  for (const name of ['rotation.csv', 'recipe.toml']) writeFileSync(at('mine', name), 'mine');
  const said = await run('mine', { ...only('profiles'), bins: 3 });
  t.match(said, /earlier run, not from this one, and have been moved to .*: history.csv/);
  t.match(said, /earlier run, not from this one, and stay in .*: rotation.csv/);
  t.match(said, /recipe.toml is left as it is/);
  t.same([existsSync(at('mine/history.csv')), bytes('mine/earlier/history.csv')], [false, history]);
  for (const name of ['notes.txt', 'rings.csv', 'rotation.csv', 'recipe.toml'])
    t.equal(String(bytes('mine', name)), 'mine');
  t.equal((await readTable(at('mine/profiles.csv'))).columns[0].values.length, 3);
});

t.test('a job that fails or is refused leaves nothing', async (t) => {
  const broken = writeGalaxy(at('nan.hdf5'), 100, { stars: { InitialMass: Array(100).fill(NaN) } });
  await t.rejects(run('gone/deep', { figureFormat: ['none'] }, broken), /not finite|NaN/);
  const refusals = [
    [{ only: ['ring'] }, /Did you mean "rings"/],
    [{ only: ['image'] }, /nothing to write.* `sspTable`/],
    [{ only: ['summary'], tableFormat: ['none'] }, /nothing to write/],
    [{ bands: 'B,V' }, /`bands` needs `sspTable`/],
    [{ timeBins: 0 }, /`timeBins` must be/],
    [{ figureFormat: ['jpg'] }, /`figureFormat` must be/],
    [{ only: ['light'], sspTable: at('absent.txt') }, /absent.txt/],
  ];
  for (const [options, message] of refusals) await t.rejects(run('gone/deep', options), message);
  t.notOk(existsSync(at('gone')));
  await t.rejects(run('ssp.txt', {}), /it is a file/);
  await t.rejects(run('x.png', {}), /names a folder/);
});

t.test('colours and surface brightnesses come through shards as from one run', async (t) => {
  const frame = { type: 'stars', sspTable, periodic: true, center: '1,399,2', width: '60', pixels: '16' };
  const job = (command, inputs, output, options) => {
    return runRecipe({ command, inputs, outputs: [at(output)], options }, { onWarning() {} });
  };
  for (const request of [{ quantity: ['B-V'] }, { quantity: ['luminosity_V'], unit: ['mag/arcsec^2'] }]) {
    await job('map', [SNAPSHOT], 'whole.fits', { ...frame, ...request });
    for (const k of [1, 2, 3]) await job('map', [SNAPSHOT], `${k}.fits`, { ...frame, ...request, shard: `${k}/3` });
    await job(
      'merge',
      [1, 2, 3].map((k) => at(`${k}.fits`)),
      'merged.fits',
      {},
    );
    const [whole, merged] = [await readMap(at('whole.fits')), await readMap(at('merged.fits'))];
    t.same([merged.unit, merged.quantity], [whole.unit, whole.quantity]);
    const blanked = ({ values }) => values.map((value) => (Number.isNaN(value) ? -99 : value));
    close(t, blanked(merged), blanked(whole), { absolute: 1e-9 }, request.quantity[0]);
    const lit = merged.values.filter((value) => !Number.isNaN(value));
    t.ok(lit.length > 20);
    if (!request.unit)
      close(
        t,
        lit,
        lit.map(() => 0.5),
        { absolute: 1e-6 },
        "the table's colour",
      );
  }
});
