import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { chromium, type Browser, type Page } from 'playwright-core';
import { programPath } from '../lib/core/version.js';
import { openSnapshot, project } from '../lib/index.js';
import { figure, medianSeconds, printTable, times, VIEW, workload } from './measure.js';

const RUNS = 5;
const DRAG_SECONDS = 4;
const FRAME = ['--center', VIEW.center.join(), '--width', String(VIEW.width), '--no-periodic'];

/** Chromium's own requests would only be refused on a closed network. */
const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((part) => `--disable-${part}`);

function marks(page: Page, name: string): Promise<number> {
  return page.evaluate((mark) => performance.getEntriesByName(mark).length, name);
}

async function nextPicture(page: Page, act: () => Promise<unknown>): Promise<void> {
  const before = await marks(page, 'picture');
  await act();
  await page.waitForFunction((count) => performance.getEntriesByName('picture').length > count, before);
}

/** Starts the viewer, and gives the function that ends it once its first picture is drawn. */
async function start(page: Page, name: string): Promise<() => void> {
  const words = [programPath(), 'view', workload(name), ...FRAME, '--no-open', '--quiet'];
  const child = spawn(process.execPath, words, { stdio: ['ignore', 'pipe', 'ignore'] });
  const [address] = (await once(createInterface(child.stdout), 'line')) as [string];
  await page.goto(address);
  await page.waitForFunction(() => performance.getEntriesByName('picture').length > 0);
  return () => child.kill();
}

/** New previews a second. The page also moves its last picture between two of them. */
async function previewRate(page: Page, mode: string): Promise<number> {
  await page.getByRole('button', { name: mode }).click();
  await page.mouse.move(500, 350);
  await page.mouse.down();
  const before = await marks(page, 'preview');
  for (const started = performance.now(); performance.now() - started < 1000 * DRAG_SECONDS;) {
    const phase = performance.now() / 300;
    await page.mouse.move(500 + 80 * Math.sin(phase), 350 + 60 * Math.cos(phase));
  }
  const count = (await marks(page, 'preview')) - before;
  await nextPicture(page, () => page.mouse.up());
  return count / DRAG_SECONDS;
}

async function measure(browser: Browser): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const [first] = await medianSeconds(RUNS, async () => (await start(page, 'cluster 1e6'))());

  const end = await start(page, 'web 1e7');
  const gas = (await openSnapshot(workload('web 1e7'))).type('gas');
  // Its samples are read in the background after each map, which must not fall into the next measurement.
  const rest = (): Promise<void> => page.waitForTimeout(1500);
  const axes = ['x', 'y'];
  let turn = 0;
  const [screen, , library] = await medianSeconds(
    RUNS,
    () => nextPicture(page, () => page.keyboard.press(axes[turn++ % 2])),
    rest,
    () => project(gas, { ...VIEW, periodic: false, pixels: 768, axis: turn % 2 ? 'x' : 'y' }),
  );
  const panning = await previewRate(page, 'Pan');
  await rest();
  const rotating = await previewRate(page, 'Rotate');
  end();
  printTable('The viewer in Chromium without a GPU, at 768² pixels', [
    ['', 'measured'],
    ['cluster 1e6: from the command to the first picture', `${figure(first, 3)} s`],
    ['web 1e7: previews a second, panning and rotating', `${figure(panning)} and ${figure(rotating)}`],
    ['web 1e7: from a key to the true map on the screen', `${figure(screen, 3)} s`],
    ['The same against `project` of the file', times(screen / library)],
  ]);
}

export async function viewer(): Promise<void> {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium || true'], { encoding: 'utf8' }).trim();
  if (!executablePath) return console.log('\nThe viewer is not measured: chromium is not installed.');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  await measure(browser).finally(() => browser.close());
}
