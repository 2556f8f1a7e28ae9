// The calls that scripts make results with. They add the recipe that outputs carry, or say that it no longer holds.
import { analyseDisc as discOf } from './analysis/disc/analyse.js';
import { discTable as tableOfDisc } from './analysis/disc/disc.js';
import { aboutHalo } from './analysis/halo-frame.js';
import { phase as phaseOf } from './analysis/phase/phase.js';
import { profile as profileOf } from './analysis/profiles/profile.js';
import { spectrumOf as spectrumOfCubes } from './analysis/spectrum.js';
import type { Table } from './analysis/table.js';
import { UsageError } from './core/errors.js';
import { parseOptions } from './core/options/table.js';
import { SPECIES } from './figures/options.js';
import { mapEachSpecies } from './figures/species.js';
import { listOfPaths } from './formats/files/files.js';
import { checkResult } from './formats/record.js';
import { faultOfTable } from './formats/tables/record.js';
import * as maps from './maps/api.js';
import type { AnyMap, GridMap } from './maps/map.js';
import type { GridOptions } from './maps/options.js';
import { channelMaps as channelsOf } from './maps/spectral/channels.js';
import { observe as observeMaps } from './maps/observe/observe.js';
import { velocityMoments as momentsOf } from './maps/spectral/moments.js';
import { polarisationOf as polarisationMaps } from './maps/stokes/stokes.js';
import { parseFigure } from './plot/parse-figure.js';
import { provenanceOfFigure } from './plot/record.js';
import type { Figure } from './plot/spec.js';
import { figureOfTables } from './plot/table-figure.js';
import { TABLE_FIGURE, type TableFigureOptions } from './plot/table-options.js';
import { writeDisc as writeAnyDisc } from './output/disc.js';
import { writeFigure as writeAnyFigure } from './output/figures.js';
import { writePhase as writeAnyPhase } from './output/phase.js';
import { isFigure } from './output/registry.js';
import { scatter as scatterOf, writeScatter as writeAnyScatter } from './output/scatter.js';
import {
  asDrawnWithoutParticles,
  markIfSomeOnly,
  withWriteOptions,
  markUnrepeatable,
  withRecipe,
} from './recipes/scripts.js';
import { Snapshot } from './snapshots/snapshot.js';
import { writeTable as writeAnyTable } from './output/tables.js';
import { writeMap as writeAnyMap } from './output/maps.js';

/**
 * Each pixel's mean of the line integral of a density, or a weighted mean of an intensive field along the line.
 *
 * @example
 * ```ts
 * const gas = (await openSnapshot('snap_010.hdf5')).type('gas');
 * const map = await project(gas, { quantity: 'temperature', center: 'densest', width: '4 Mpc' });
 * await writeMap(['t.fits', 't.png'], map);
 * ```
 */
export const project = withRecipe('map', aboutHalo(maps.project, maps.MAP_TABLES.projection));

/**
 * Each pixel's mean of the SPH interpolant in the plane through the centre.
 *
 * @example
 * ```ts
 * const map = await slice(gas, { axis: 'y', center: 'densest', width: '4 Mpc' });
 * ```
 */
export const slice = withRecipe('slice', aboutHalo(maps.slice, maps.MAP_TABLES.slice));

/**
 * Each cell's mean of the SPH interpolant.
 *
 * @example
 * ```ts
 * await writeMap('density.vti', await cube(gas, { pixels: 256 }));
 * ```
 */
export const cube = withRecipe('cube', aboutHalo(maps.cube, maps.MAP_TABLES.cube));

/**
 * A projection for each channel of line-of-sight velocity, per unit velocity.
 *
 * @example
 * ```ts
 * const lines = await ppv(gas, { center: 'densest', width: '4 Mpc', channels: 64 });
 * ```
 */
export const ppv = withRecipe('ppv', aboutHalo(maps.ppv, maps.MAP_TABLES.ppv));

/**
 * Each HEALPix pixel's mean of the line integral along its rays from the centre, or a weighted mean along them.
 *
 * @example
 * ```ts
 * await writeMap('sky.fits', await sky(gas, { center: 'densest', nside: 256 }));
 * ```
 */
export const sky = withRecipe('sky', aboutHalo(maps.sky, maps.MAP_TABLES.sky));

/**
 * Puts maps at a distance, smooths them with a beam, gives them in an observed unit and adds noise, as far as the
 * options ask. The maps that it is given do not change; a result shares the arrays that need no change.
 *
 * @example
 * ```ts
 * const seen = await observe(map, { redshift: 0.2, beam: '1.4 arcmin' });
 * ```
 */
export const observe = (async (...args: Parameters<typeof observeMaps<AnyMap>>) => {
  return markUnrepeatable(await observeMaps(...args), 'a script observed it afterwards');
}) as typeof observeMaps;

/** Moments 0, 1 and 2 of a velocity cube. */
export const velocityMoments: typeof momentsOf = (...args) => {
  return markUnrepeatable(momentsOf(...args), 'a script took the moments of its cube');
};

/** At most `count` maps across the line of a velocity cube, each with its velocity in `provenance.channel`. */
export const channelMaps: typeof channelsOf = (...args) => {
  return markUnrepeatable(channelsOf(...args), 'a script took channels of its cube');
};

/** A table of the total over the frame in each channel, of one velocity cube or of several with the same channels. */
export const spectrumOf: typeof spectrumOfCubes = (cubes) => {
  return markUnrepeatable(spectrumOfCubes(cubes), 'a script took the spectrum of its cube');
};

/** The options of `projectSpecies` and `sliceSpecies`. */
export interface SpeciesOptions extends GridOptions {
  /** Such as "gas,dust_2"; the first sets the frame. Default: "all", which is the gas, all dust and each size of grain. */
  species?: string | readonly string[];
}

function ofEachSpecies(command: string, make: typeof maps.project) {
  const recorded = withRecipe(command, async (snapshot: Snapshot, given: SpeciesOptions): Promise<GridMap[]> => {
    const { species = [], ...options } = parseOptions({ ...maps.MAP_TABLES.projection, ...SPECIES }, given);
    if (!(snapshot instanceof Snapshot))
      throw new UsageError('Species are those of a snapshot, as openSnapshot gives it.');
    const sets = await mapEachSpecies(snapshot, species, options, make);
    return sets.flatMap((set) => set.maps as GridMap[]);
  });
  return async (snapshot: Snapshot, options: SpeciesOptions = {}) =>
    recorded(snapshot, { ...options, species: options.species ?? 'all' });
}

/** Projections of the gas and of each kind of dust on one grid. Each names its species in `provenance.species`. */
export const projectSpecies = ofEachSpecies('map', maps.project);

/** Slices of the gas and of each kind of dust on one grid. */
export const sliceSpecies = ofEachSpecies('slice', maps.slice);

/** The polarised intensity, angle and fraction of maps of I, Q and U. The cut leaves a NaN angle and a 0 fraction. */
export const polarisationOf: typeof polarisationMaps = (...args) => {
  return markUnrepeatable(polarisationMaps(...args), 'a script derived it from other maps');
};

/** Writes the maps to every path, in the format that its extension names. All files appear whole, or none does. */
export const writeMap: typeof writeAnyMap = async (paths, made, options = {}) => {
  const given = [made].flat();
  const all = listOfPaths(paths).some(isFigure) ? markIfSomeOnly(given).map(asDrawnWithoutParticles) : given;
  return writeAnyMap(paths, await Promise.all(all.map((map) => withWriteOptions(map, options))), options);
};

/**
 * Any fields against the radius, in shells, rings or ellipsoidal shells.
 *
 * @example
 * ```ts
 * const table = await profile(gas, { quantity: ['density', 'temperature'], center: 'densest', bins: 20 });
 * await writeTable('profile.csv', table);
 * ```
 */
export const profile = withRecipe('profile', profileOf);

/**
 * A weighted histogram of two fields.
 *
 * @example
 * ```ts
 * await writePhase('phase.png', await phase(gas, { x: 'density', y: 'temperature' }));
 * ```
 */
export const phase = withRecipe('phase', phaseOf);

/**
 * Each particle's value of one field against another's, thinned to what a picture can show, beside any curve. Several
 * sources share their axes.
 *
 * @example
 * ```ts
 * await writeScatter('scatter.png', await scatter(gas, { x: 'r', y: 'density', color: 'temperature' }));
 * ```
 */
export const scatter: typeof scatterOf = (sources, options = {}) => {
  // A recipe has no flag for the rows: the command keeps them if an output is a table.
  const recorded = options?.keepRows === undefined ? options : { ...options, keepRows: undefined };
  const make: typeof scatterOf = (given) => scatterOf(given, options);
  return withRecipe('scatter', make)(sources, recorded);
};

/**
 * Polar maps and radial profiles of the gas and of each kind of dust, and the orbits of the sinks.
 *
 * @example
 * ```ts
 * await writeDisc(['disc.h5', 'rings.csv'], await analyseDisc(await openSnapshot('disc_00004'), { rings: 60 }));
 * ```
 */
export const analyseDisc = withRecipe('disc', discOf);

/** The radial profiles, with a row for each ring and columns such as `gas_sigma`. */
export const discTable: typeof tableOfDisc = (disc) =>
  markUnrepeatable(tableOfDisc(disc), 'a script made a table of its disc');

/** Writes all of the disc (HDF5), its profiles (CSV, FITS) or its picture (PNG, SVG, PDF). All files appear, or none. */
export const writeDisc: typeof writeAnyDisc = async (paths, disc, options = {}) => {
  return writeAnyDisc(paths, disc instanceof Promise ? disc : await withWriteOptions(disc, options), options);
};

/** Writes the table to every path, in the format that its extension names. All files appear whole, or none does. */
export const writeTable: typeof writeAnyTable = async (paths, table, options = {}) => {
  return writeAnyTable(paths, table instanceof Promise ? table : await withWriteOptions(table, options), options);
};

/**
 * Panels of lines from one table, or from several with a line for each.
 *
 * @example
 * ```ts
 * await writeFigure('e.pdf', tableFigure(await readTable('disc01.ev'), { y: ['ekin', 'epot'] }));
 * ```
 */
export function tableFigure(tables: Table | readonly Table[], options: TableFigureOptions = {}): Figure {
  const parsed = parseOptions(TABLE_FIGURE, options);
  const named = [tables].flat().map((table, i) => {
    checkResult('table', table, faultOfTable, 'profile or readTable');
    return { table, name: table.provenance.origin?.files[0] ?? `table ${i + 1}` };
  });
  if (named.length === 0) throw new UsageError('There is no table to draw: the list is empty.');
  return figureOfTables(named, parsed);
}

/** Writes a figure (PNG, SVG, PDF) or a table (CSV, FITS, HDF5) to each path. All files appear whole, or none does. */
export const writePhase: typeof writeAnyPhase = async (paths, diagram, options = {}) => {
  return writeAnyPhase(paths, await withWriteOptions(diagram, options), options);
};

/** Writes a figure (PNG, SVG, PDF) or the rows (CSV, FITS, HDF5) to each path. All files appear whole, or none does. */
export const writeScatter: typeof writeAnyScatter = async (paths, plot, options = {}) => {
  return writeAnyScatter(paths, await withWriteOptions(plot, options), options);
};

/**
 * Draws the figure into every path, as PNG, SVG or PDF by its extension. All files appear whole, or none does.
 *
 * @example
 * ```ts
 * await writeFigure('map.pdf', await mapFigure(map, { scaleBar: '1 Mpc' }), { size: 'mnras' });
 * ```
 */
export const writeFigure: typeof writeAnyFigure = async (paths, given, options) => {
  const figure = parseFigure(given);
  const provenance = Array.isArray(figure?.panels) ? provenanceOfFigure(figure) : undefined;
  return writeAnyFigure(
    paths,
    provenance ? markUnrepeatable({ ...figure, provenance }, 'a script laid it out') : figure,
    options,
  );
};
