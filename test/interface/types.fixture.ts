// What the compiler must infer for a user. types.test.js compiles this file, and never runs it.
import { expectTypeOf } from 'expect-type';
import {
  ppv,
  project,
  sky,
  writeMap,
  type DrawOptions,
  type GridMap,
  type GridOptions,
  type MapPanel,
  type Particles,
  type PpvOptions,
  type SkyMap,
} from 'sphmap';

declare const gas: Particles;
declare const wanted: boolean;
declare const perhaps: boolean | undefined;
declare const options: GridOptions;
declare const spectrum: { channels: number; moments?: boolean };
declare const ppvOptions: PpvOptions;

// One quantity gives one map.
expectTypeOf(await project(gas)).toEqualTypeOf<GridMap>();
expectTypeOf(await project(gas, { quantity: 'temperature', pixels: 64 })).toEqualTypeOf<GridMap>();
expectTypeOf(await project(gas, { ...options, quantity: 'density' })).toEqualTypeOf<GridMap>();
expectTypeOf(await project(gas, { stokes: false })).toEqualTypeOf<GridMap>();
expectTypeOf(await ppv(gas, { moments: false })).toEqualTypeOf<GridMap>();
expectTypeOf(await sky(gas, { nside: 8 })).toEqualTypeOf<SkyMap>();

// A list of quantities, or an option that adds maps, gives a list.
expectTypeOf(await project(gas, { quantity: ['density'] })).toEqualTypeOf<GridMap[]>();
expectTypeOf(await project(gas, { stokes: true })).toEqualTypeOf<GridMap[]>();
expectTypeOf(await ppv(gas, { moments: true })).toEqualTypeOf<GridMap[]>();
expectTypeOf(await ppv(gas, { quantity: ['density'], moments: wanted })).toEqualTypeOf<GridMap[]>();

// A switch that is known only at run time gives either.
for (const result of [
  await ppv(gas, { moments: wanted }),
  await ppv(gas, { moments: perhaps }),
  await project(gas, { stokes: wanted }),
]) {
  expectTypeOf(result).toExtend<GridMap | GridMap[]>();
}
expectTypeOf(await ppv(gas, { moments: wanted })).not.toExtend<GridMap>();
expectTypeOf(await ppv(gas, { moments: perhaps })).not.toExtend<GridMap>();
expectTypeOf(await ppv(gas, spectrum)).not.toExtend<GridMap>();
expectTypeOf(await ppv(gas, { ...ppvOptions, quantity: 'density' })).not.toExtend<GridMap>();
expectTypeOf(await ppv(gas, { channels: 8 })).toEqualTypeOf<GridMap>();
expectTypeOf(await project(gas, { stokes: wanted })).not.toExtend<GridMap>();

// A `GridOptions` may hold a list of quantities. The result's unit can be read, and is undefined for a list.
const either = await project(gas, options);
expectTypeOf(either.unit).toEqualTypeOf<string | undefined>();
if (Array.isArray(either)) expectTypeOf(either[0]).toEqualTypeOf<GridMap>();
else expectTypeOf(either).toEqualTypeOf<GridMap>();

// Options that are checked with `satisfies` keep their own type, and so tell which it is.
const checked = { quantity: 'density', width: '4Mpc' } satisfies GridOptions;
expectTypeOf((await project(gas, checked)).unit).toEqualTypeOf<string>();

// The interfaces can be extended, and hold one quantity or several.
interface OwnOptions extends PpvOptions {
  label: string;
}
expectTypeOf({ label: 'CO', quantity: ['density', 'temperature'] }).toExtend<OwnOptions>();

// @ts-expect-error A switch is no text.
await project(gas, { exact: 'false' });

// Colour maps and scales are known by name.
await writeMap('map.png', either, { colormap: 'viridis_r', scale: 'log' });
await writeMap('map.png', either, { colormap: ['magma', 'auto'] });
await writeMap('map.png', either, { colormap: 'RdBu_r,auto' });
const look = { colormap: 'viridis', scale: 'log', dpi: 100 } satisfies DrawOptions;
await writeMap('map.png', either, look);
expectTypeOf<string>().not.toExtend<DrawOptions['colormap']>();
expectTypeOf<string>().not.toExtend<DrawOptions['scale']>();
expectTypeOf<string>().not.toExtend<Extract<MapPanel, { kind: 'map' }>['colormap']>();
// @ts-expect-error There is no such option.
await writeMap('map.png', either, { colourmap: 'viridis' });
// @ts-expect-error There is no such colour map.
await writeMap('map.png', either, { colormap: 'virdis' });
// @ts-expect-error There is no such scale.
await writeMap('map.png', either, { scale: 'logarithmic' });

// Only IDs, and columns that sphmap does not know, may hold BigInts.
expectTypeOf(gas.column('position')[0]).toEqualTypeOf<number>();
expectTypeOf(gas.column('id')[0]).toEqualTypeOf<number | bigint>();
