// Each control of the viewer, in Chromium, on a real disc and a real box.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMap } from '../../dist/lib/index.js';
import { commandsIn } from '../docs/shell.js';
import { node, sphmap } from '../support/command.js';
import { needs, python, ROOT, scratch, shared } from '../support/environment.js';
import { answerIn, startViewer } from './support.js';

const NEEDS = needs({ shared: true, programs: ['chromium'], python: ['sphmap'] });
const QUIET_BROWSER = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (part) => `--disable-${part}`,
);
const DISC = 'data/runs/phantom-dustydisc-planet';

/** It must stay text, in the page and at the shell. */
const ODD_NAME = '<img src=x> $disc_00004';

/** A tab on the viewer. `after` does something, and waits for the true map that follows. */
async function openTab(t, context, address) {
  const page = await context.newPage();
  const tab = { page, calls: [], faults: [] };
  page.on('pageerror', (error) => tab.faults.push(error.stack));
  page.on('request', (request) => {
    if (!request.url().startsWith(address) && !request.url().startsWith('blob:')) tab.faults.push(request.url());
    if (request.method() === 'POST') tab.calls.push(request.postDataJSON().call);
  });
  // Chromium keeps no body of a streamed answer, so the page's answers pass through the test.
  await page.route('**/call', async (route) => {
    if (route.request().postDataJSON().call !== 'picture') return route.continue();
    const response = await route.fetch().catch(() => undefined);
    if (!response) return route.abort().catch(() => undefined);
    const body = await response.body();
    tab.map = answerIn(body).result?.figure.panels[0].map ?? tab.map;
    return route.fulfill({ response, body }).catch(() => undefined);
  });
  const drawn = () => page.evaluate(() => performance.getEntriesByName('picture').length);
  tab.after = async (act) => {
    const before = await drawn();
    await act();
    await page.waitForFunction((count) => performance.getEntriesByName('picture').length > count, before);
    await page.waitForSelector('#picture[aria-busy=false]');
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  };
  tab.call = () => page.textContent('#call');
  tab.pixels = () => page.$eval('#picture', (canvas) => canvas.toDataURL());
  tab.click = (name) => tab.after(() => page.getByRole('button', { name, exact: true }).click());
  tab.type = (name, text) =>
    page
      .locator(`[name=${name}]`)
      .first()
      .fill(text)
      .then(() => page.keyboard.press('Enter'));
  tab.set = (name, text) => tab.after(() => tab.type(name, text));
  tab.choose = (name, value) => tab.after(() => page.selectOption(`[name=${name}]`, value));
  tab.press = (key) =>
    tab.after(() => page.evaluate(() => document.activeElement.blur()).then(() => page.keyboard.press(key)));
  await tab.after(() => page.goto(address));
  const box = await page.locator('#picture').boundingBox();
  tab.middle = [box.x + box.width / 2 - 20, box.y + box.height / 2 - 10];
  tab.drag = async (dx, dy, meanwhile) => {
    await page.mouse.move(...tab.middle);
    await page.mouse.down();
    await page.mouse.move(tab.middle[0] + dx, tab.middle[1] + dy, { steps: 3 });
    await meanwhile?.();
    await tab.after(() => page.mouse.up());
  };
  /** The coordinates that the page shows under this point. */
  tab.pointAt = async (x, y) => {
    await page.mouse.move(0, 0);
    await page.waitForSelector('#readout:empty', { state: 'attached' });
    await page.mouse.move(x, y);
    const text = await page.textContent('#readout:not(:empty)');
    return /^(\S+).* at +(\S+), (\S+)/.exec(text).slice(1).map(Number);
  };
  return tab;
}

async function sameAsCommand(t, tab, folder, name) {
  const [words] = commandsIn(await tab.call());
  const { code, stderr } = await sphmap(
    folder,
    ...words.slice(1, -1).map((word) => word.replace(/^'(.*)'$/, '$1')),
    'copied.fits',
  );
  t.equal(code, 0, stderr.slice(-200));
  const { values } = await readMap(join(folder, 'copied.fits'));
  t.ok(
    Buffer.from(values.slice().buffer).equals(Buffer.from(tab.map.values.buffer)),
    `${name}: the copied command gives the same bits`,
  );
}

const near = (a, b, tolerance) => a.every((value, i) => Math.abs(value - b[i]) <= tolerance);
const widthOf = ({ axes: [{ min, max }] }) => max - min;

await t.test('the viewer in Chromium', NEEDS, async (t) => {
  const { chromium } = await import('playwright-core');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET_BROWSER });
  t.teardown(() => browser.close());
  const context = await browser.newContext({
    viewport: { width: 1100, height: 640 },
    permissions: ['clipboard-read', 'clipboard-write'],
    hasTouch: true,
  });
  context.setDefaultTimeout(30_000);
  const folder = scratch(t);

  await t.test('a disc', async (t) => {
    copyFileSync(shared(DISC, 'disc_00003'), join(folder, 'next'));
    copyFileSync(shared(DISC, 'disc_00004'), join(folder, ODD_NAME));
    writeFileSync(join(folder, 'zz_cut'), readFileSync(shared(DISC, 'disc_00004')).subarray(0, 9000));
    const viewer = await startViewer(t, folder, ['zz_cut', 'next', ODD_NAME, '--pixels', '64', '--no-open']);
    const tab = await openTab(t, context, viewer.address);
    const { page, middle } = tab;

    await t.test('the pointer reads the map, and pans, zooms, turns and centres it', async (t) => {
      await sameAsCommand(t, tab, folder, 'at first');
      const point = [middle[0] + 60, middle[1] - 40];
      const [value, ...place] = await tab.pointAt(...point);
      const [column, row] = tab.map.axes.map(({ min, max }, i) => Math.floor((64 * (place[i] - min)) / (max - min)));
      const around = [-65, -64, -63, -1, 0, 1, 63, 64, 65].map((step) => tab.map.values[64 * row + column + step]);
      t.ok(
        around.some((each) => Math.abs(each / value - 1) < 1e-3),
        'the value under the pointer',
      );

      const width = widthOf(tab.map);
      await tab.after(() => page.mouse.wheel(0, -200));
      t.ok(widthOf(tab.map) < 0.8 * width, 'the wheel zooms');
      t.ok(near((await tab.pointAt(...point)).slice(1), place, 0.005 * width), 'at the pointer');
      const grabbed = (await tab.pointAt(...middle)).slice(1);
      await tab.drag(50, 30, () => page.getByText('Preview from a sample').waitFor());
      t.ok(near((await tab.pointAt(middle[0] + 50, middle[1] + 30)).slice(1), grabbed, 0.005 * width), 'a drag pans');

      const touch = await context.newCDPSession(page);
      const fingers = (type, apart) =>
        touch.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: apart ? [-1, 1].map((side, id) => ({ x: middle[0] + side * apart, y: middle[1], id })) : [],
        });
      const before = widthOf(tab.map);
      await tab.after(() =>
        fingers('touchStart', 30)
          .then(() => fingers('touchMove', 60))
          .then(() => fingers('touchEnd')),
      );
      t.ok(Math.abs(widthOf(tab.map) / before - 0.5) < 0.01, 'a pinch zooms');

      await tab.click('Reset');
      await page.getByRole('button', { name: 'Rotate' }).click();
      await tab.drag(0, -80);
      t.ok(tab.map.provenance.view.normal[1] < -0.4, 'dragging upwards brings the side at −y into view');
      await tab.after(() => page.mouse.dblclick(middle[0] + 70, middle[1] - 30));
      const { center } = tab.map.provenance.view;
      t.ok(
        Math.hypot(...center) > 20 && Math.abs(center[2]) < 0.15 * Math.hypot(...center),
        `${center} lies in the disc`,
      );
      await sameAsCommand(t, tab, folder, 'after moving');
    });

    await t.test('buttons and keys set the direction, the kind and the frame', async (t) => {
      await tab.click('Reset');
      for (const [name, flag] of Object.entries({
        x: '--axis x',
        y: '--axis y',
        'Edge-on': '--edge-on',
        'Face-on': '--face-on',
        z: '--axis z',
        Slice: 'sphmap slice',
        Projection: 'sphmap map',
      })) {
        await tab.click(name);
        t.match(await tab.call(), flag);
      }
      for (const [key, flag] of Object.entries({
        e: '--edge-on',
        f: '--face-on',
        s: 'sphmap slice',
        y: '--axis y',
        '+': '--width',
        'Shift+ArrowUp': '--normal',
        ArrowLeft: '--center',
      })) {
        await tab.press(key);
        t.match(await tab.call(), flag, key);
      }
      await tab.press('s');
      await tab.press('r');
      t.notMatch(await tab.call(), /--(width|normal|center)/);
      await page.keyboard.press('?');
      t.match(await page.getByRole('dialog').textContent(), 'Double-click');
      await page.keyboard.press('Escape');
    });

    await t.test('the side bar sets the quantity and the overlays', async (t) => {
      await page.fill('[name=quantity]', 'sound');
      await tab.after(() => page.getByRole('option', { name: /^sound_speed/ }).click());
      await tab.set('weight', 'volume');
      t.match(tab.map, { quantity: 'sound_speed', weight: 'volume' });
      await tab.set('weight', '');
      await tab.choose('statistic', 'max');
      t.equal(tab.map.statistic, 'max');
      await tab.choose('statistic', '');
      await tab.set('quantity', 'density*abs(vz)');
      await tab.choose('type', 'dust');
      await tab.set('select', 'R < 80 au');
      await tab.set('depth', '40au');
      for (const act of [
        () => tab.choose('sinks', 'no'),
        () => tab.set('arrows', 'velocity'),
        () => tab.set('contours', 'density'),
      ]) {
        const before = await tab.pixels();
        await act();
        t.not(await tab.pixels(), before, 'the overlay shows');
      }
      await page.getByText('All flags').click();
      await page.getByLabel('Search the flags').fill('kernel');
      await tab.set('kernel', 'quintic');
      t.match(tab.map.provenance, {
        kernel: 'quintic',
        select: 'R < 80 au',
        origin: { type: /dust/ },
        view: { depth: Number },
      });
      await page.getByText('All flags').click();
      await sameAsCommand(t, tab, folder, 'with options');
    });

    await t.test('colours change without a new map', async (t) => {
      tab.calls.length = 0;
      const seen = new Set([await tab.pixels()]);
      for (const act of [
        () => tab.choose('colormap', 'viridis_r'),
        () => tab.choose('scale', 'asinh'),
        () => tab.after(() => page.getByLabel('Lower limit').fill('220')),
        () => tab.set('limits', '1,1e6'),
      ]) {
        await act();
        seen.add(await tab.pixels());
      }
      t.equal(seen.size, 5);
      t.notOk(tab.calls.includes('picture'));
      t.match(await tab.call(), '--colormap viridis_r --scale asinh --limits 1,1e6');
    });

    await t.test('the three calls and the downloads give the same files', async (t) => {
      const saved = {};
      for (const name of ['PNG', 'PDF', 'FITS', 'Recipe']) {
        const [download] = await Promise.all([
          page.waitForEvent('download'),
          page.getByRole('button', { name, exact: true }).click(),
        ]);
        saved[name] = `saved-${download.suggestedFilename()}`;
        await download.saveAs(join(folder, saved[name]));
      }
      t.same((await readMap(join(folder, saved.FITS))).values.slice(), tab.map.values);
      t.match((await sphmap(folder, 'verify', saved.PDF)).stdout, 'verdict identical');
      const imageOf = (name) => {
        const bytes = readFileSync(join(folder, name));
        return bytes.toString('base64', bytes.indexOf('IDAT'), bytes.indexOf('IDAT') + 8000);
      };
      mkdirSync(join(folder, 'node_modules'));
      symlinkSync(ROOT, join(folder, 'node_modules', 'sphmap'));
      const runs = {
        TypeScript: (text) => node(['--input-type=module', '-e', text], folder),
        Python: (text) => python(`import os, sys\nos.chdir(sys.argv[1])\n${text}\nprint(0)`, folder),
        Shell: (text) =>
          execFileSync(
            'sh',
            ['-c', `sphmap() { node node_modules/sphmap/dist/bin/sphmap.cjs "$@" --quiet; }; ${text}`],
            { cwd: folder },
          ),
      };
      for (const [name, run] of Object.entries(runs)) {
        await page.getByRole('button', { name, exact: true }).click();
        await page.getByRole('button', { name: /^Cop/ }).click();
        writeFileSync(join(folder, 'view.png'), '');
        await run(await page.evaluate(() => navigator.clipboard.readText()));
        t.equal(imageOf('view.png'), imageOf(saved.PNG), name);
      }
      await sphmap(folder, 'run', saved.Recipe);
      t.equal(imageOf('view.png'), imageOf(saved.PNG), 'the recipe');
    });

    await t.test('a faulty expression is marked where it is typed, and the picture stays', async (t) => {
      const [pixels, call] = [await tab.pixels(), await tab.call()];
      await tab.type('select', 'R < 80 au and densty > 0');
      t.match(await page.textContent('.option:has([name=select]) [role=alert]'), /Did you mean "density".*\n +\^{6}$/s);
      t.equal(await page.getAttribute('[name=select]', 'aria-invalid'), 'true');
      t.ok(pixels === (await tab.pixels()) && call === (await tab.call()));
      await tab.set('select', 'mass < 0');
      t.match(await page.textContent('.notes .warning'), /empty|no particle/i);
    });

    await t.test('back, reload and a second tab each have their own view', async (t) => {
      await tab.after(() => page.goBack());
      const [pixels, call] = [await tab.pixels(), await tab.call()];
      t.match(call, 'R < 80 au');
      const other = await openTab(t, context, viewer.address);
      await Promise.all([
        other.set('quantity', 'speed'),
        page.reload().then(() => page.waitForSelector('#picture[aria-busy=false]')),
      ]);
      t.equal(other.map.quantity, 'speed');
      await other.page.close();
      await page.waitForFunction((before) => document.querySelector('#picture').toDataURL() === before, pixels);
      t.equal(await tab.call(), call);
    });

    await t.test('a series follows a sink, and names the snapshot that it cannot read', async (t) => {
      await tab.after(() => page.goto(`${viewer.address}#`));
      await tab.set('center', 'sink:2');
      await tab.after(() => page.mouse.move(...middle).then(() => page.mouse.wheel(0, -300)));
      const first = tab.map.provenance.view.center;
      await tab.after(() => page.getByLabel('Snapshot').fill('1'));
      t.same(tab.map.provenance.frame.sinks, [2]);
      t.notOk(near(tab.map.provenance.view.center, first, 1), 'the planet has moved');
      await page.getByRole('button', { name: 'Edge-on' }).click();
      t.match(await page.textContent('.banner'), 'needs velocities');
      await tab.press(',');
      t.equal(await page.textContent('h1'), `sphmap ${ODD_NAME}`);
      t.equal(await page.locator('img').count(), 0);
      t.notMatch(await tab.call(), '--edge-on', 'a button that failed has no lasting effect');
      await page.getByRole('button', { name: 'Play' }).click();
      t.match(await page.textContent('.banner'), /zz_cut/);
      t.equal(await page.textContent('h1'), 'sphmap next', 'the last picture stays');
    });

    await t.test('a stopped server is said plainly', async (t) => {
      viewer.child.kill();
      await viewer.ended;
      await page.getByRole('button', { name: 'x', exact: true }).click();
      await page.getByText('The server has stopped').waitFor();
      t.same(tab.faults, [], 'no error in the page, and no request to anywhere else');
    });
  });

  await t.test('a box with haloes', async (t) => {
    const viewer = await startViewer(t, folder, [
      shared('data/halos/arepo-L8n32/snapdir_003'),
      '--pixels',
      '64',
      '--no-open',
    ]);
    const tab = await openTab(t, context, viewer.address);
    const { page } = tab;
    t.match(await page.textContent('.notes'), 'Voronoi', 'assumptions are shown');
    const firstRow = page.locator('.halos tbody tr').first();
    await firstRow.waitFor();
    t.match(await firstRow.locator('td').allTextContents(), ['0', '2.46e12', '194']);
    await page.locator('th:first-child button').click();
    await page.waitForSelector('th:first-child[aria-sort=descending]');
    t.equal(await firstRow.locator('td').first().textContent(), '58', 'the list is sorted');
    await page.locator('th:first-child button').click();
    await tab.after(() => page.locator('.halos tbody tr').nth(2).click());
    t.match(tab.map.provenance.halo, { number: 2 });
    t.ok(Math.abs(widthOf(tab.map) / tab.map.provenance.halo.radii.R200c - 4) < 1e-9);

    await page.getByText('Assumptions').click();
    await page.getByText('Phase diagram').click();
    await page.locator('#phase[aria-busy=false]').scrollIntoViewIfNeeded();
    const { x, y, width, height } = await page.locator('#phase').boundingBox();
    await page.mouse.move(x + 0.35 * width, y + 0.15 * height);
    await page.mouse.down();
    await page.mouse.move(x + 0.8 * width, y + 0.4 * height);
    await tab.after(() => page.mouse.up());
    const [, low, high] = /^\S+ g\/cm\^3 < density < \S+ g\/cm\^3 and (\S+) K < temperature < (\S+) K$/.exec(
      tab.map.provenance.select,
    );
    await tab.set('quantity', 'temperature');
    const temperatures = tab.map.values.filter(Number.isFinite);
    t.ok(temperatures.length > 0 && temperatures.every((kelvin) => kelvin > low && kelvin < high), 'the box selects');
    await tab.drag(40, 0, () => page.getByText('Preview from a sample').waitFor());
    t.match(
      await tab.call(),
      /--center halo:2 .*--xlim -2\.\d+R200c,1\.\d+R200c --ylim -2R200c,2R200c/,
      'it stays the centre',
    );
    await sameAsCommand(t, tab, folder, 'beside a halo');
    await tab.after(() => page.click('#phase'));
    t.equal(tab.map.provenance.select, undefined, 'a click takes the box away');

    await tab.after(() => page.setViewportSize({ width: 380, height: 700 }));
    t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380, 'a narrow window holds the page');
    t.same(tab.faults, []);
  });
});
