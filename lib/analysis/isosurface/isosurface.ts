import { UsageError } from '../../core/errors.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { makeGridMaps } from '../../maps/grid.js';
import type { GridMap } from '../../maps/map.js';
import { unitOrNone } from '../../maps/observe/map-description.js';
import { planQuantitySums } from '../../maps/quantities.js';
import { draftScene } from '../../scene/scene.js';
import { bindQuantities } from '../../maps/vectors.js';
import { parseChoice } from '../../core/options/values.js';
import { parseOptions, pickOptions } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { targetUnitFor } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { refuseUnitWithCodeUnits } from '../checks.js';
import { atHalo } from '../halo-frame.js';
import { factorTo, givenLevels } from './levels.js';
import {
  CUBE,
  ISOSURFACE,
  SURFACE_OF_CUBES,
  type IsosurfaceOptions,
  type ParsedIsosurface,
  type ParsedSurface,
} from './options.js';
import { makeSurface } from './surface.js';

/** The cubes of one field: a scalar's one, or a vector's three. */
type Field = readonly [name: string, cubes: readonly GridMap[]];

function checkedCube(map: GridMap): GridMap {
  const cells = map?.axes?.reduce((count, { pixels }) => count * pixels, 1);
  if (map?.kind === 'cube' && !map.axes[2].spectral && map.values?.length === cells) return map;
  const found =
    map?.kind === 'cube' ? 'a cube whose axes are not all lengths' : map?.kind ? `a ${map.kind}` : 'neither';
  throw new UsageError(`An isosurface needs particles, or a cube as "sphmap cube" makes it; got ${found}.`);
}

function fieldNamed(cubes: readonly GridMap[], name: string, flag: string): Field {
  const parts = [0, 1, 2].flatMap(
    (axis) => cubes.find(({ component }) => component?.of === name && component.axis === axis) ?? [],
  );
  if (parts.length === 3) return [name, parts];
  const names = cubes.map(({ quantity }) => quantity);
  return [name, [cubes[names.indexOf(parseChoice(name, names, flag))]]];
}

function checkedUnits({ unit: units = [], colorBy = [] }: ParsedSurface): readonly (string | undefined)[] {
  const fields = 1 + colorBy.length;
  if (units.length <= fields) return units;
  throw new UsageError(
    `There are ${units.length} units for ${fields} fields. Give --unit for -q, and then for each --color-by.`,
  );
}

function convertField([name, cubes]: Field, wanted: string | undefined): Field {
  if (wanted === undefined) return [name, cubes];
  const convert = (map: GridMap): GridMap => {
    const target = targetUnitFor(unitOrNone(map.unit) ?? Unit.one, parseUnit(wanted), map.provenance.cosmology);
    const divisor = factorTo(target, map.unit, '--unit', map.provenance.cosmology);
    return { ...map, unit: target.toString(), values: map.values.map((value) => value / divisor) };
  };
  return [name, cubes.map(convert)];
}

function checkScalar(name: string, components: number): void {
  if (components > 1)
    throw new UsageError(`"${name}" is a vector, which has no isosurface. Give -q one component, or its size.`);
}

/** The quantity, then the fields of `colorBy`. */
function findFields(cubes: readonly GridMap[], options: ParsedSurface): Field[] {
  const main = fieldNamed(cubes, options.quantity ?? cubes[0].quantity, '-q');
  checkScalar(main[0], main[1].length);
  const gridOf = ({ axes, provenance: { view } }: GridMap): string => {
    return String([
      axes.map(({ pixels, min, max, unit }) => [pixels, min, max, unit]),
      view?.center,
      view?.right,
      view?.up,
    ]);
  };
  const colours = (options.colorBy ?? []).map((each): Field => {
    const field: Field =
      typeof each === 'string' ? fieldNamed(cubes, each, '--color-by') : [checkedCube(each).quantity, [each]];
    if (field[1].every((map) => gridOf(map) === gridOf(main[1][0]))) return field;
    throw new UsageError(`The cubes of ${main[0]} and ${field[0]} have different grids. Make both in one job.`);
  });
  return [main, ...colours];
}

function fromCubes(cubes: readonly GridMap[], options: ParsedSurface): Mesh {
  const units = checkedUnits(options);
  const [[, [map]], ...colours] = findFields(cubes, options).map((field, i) => convertField(field, units[i]));
  const levels =
    options.levels === undefined ? undefined : givenLevels(options.levels, map.unit, map.provenance.cosmology);
  return makeSurface(map, new Map(colours), levels, options);
}

async function fromParticles(source: Source, options: ParsedIsosurface): Promise<Mesh> {
  const names = [options.quantity ?? 'density', ...(options.colorBy ?? [])];
  if (!names.every((name) => typeof name === 'string')) {
    throw new UsageError('With particles, --color-by takes the names of fields, not cubes.');
  }
  const request = { ...pickOptions(CUBE, options), quantity: names };
  const { cosmology } = source.simulation;
  refuseUnitWithCodeUnits(options.unit?.[0], options.codeUnits);

  // Levels and units are tried on the draft, so that a mistake costs no pass over the particles.
  const draft = draftScene(source, request);
  const plans = planQuantitySums(draft, bindQuantities(draft, request, 3), request, 3);
  checkScalar(names[0], plans.filter(({ asked }) => asked === 0).length);
  const units = checkedUnits(options);
  for (const { asked, shown } of plans) {
    const wanted = units[asked];
    if (wanted !== undefined) factorTo(parseUnit(wanted), shown.unit, '--unit', cosmology);
  }
  const [{ field, shown }] = plans;
  const stored =
    field.asStored && field.kind !== 'per-particle' && !options.codeUnits && units.length === 0
      ? field.unit
      : undefined;
  const bare = stored && !sameDimension(stored.dimension, DIMENSIONS.temperature) ? stored : undefined;
  const unit = units[0] === undefined ? shown.unit : parseUnit(units[0]).toString();
  const levels = options.levels === undefined ? undefined : givenLevels(options.levels, unit, cosmology, bare);

  const cubes = await makeGridMaps('cube', source, request);
  const [[, [map]], ...colours] = names.map((name, asked) => {
    return convertField([name, cubes.filter((_, i) => plans[i].asked === asked)], units[asked]);
  });
  return makeSurface(map, new Map(colours), levels && units.length > 0 ? { ...levels, notes: [] } : levels, options);
}

/**
 * The closed surface on which a field has a given value, in the snapshot's own axes and origin. It takes particles, of
 * which it makes a cube, or cubes that are already made.
 */
export async function isosurface(
  input: Source | GridMap | readonly GridMap[],
  options: IsosurfaceOptions = {},
): Promise<Mesh> {
  if (typeof input === 'object' && input !== null && 'chunks' in input) {
    return fromParticles(...(await atHalo(input, parseOptions(ISOSURFACE, options))));
  }
  const [first, ...others] = [input].flat();
  return fromCubes([first, ...others].map(checkedCube), parseOptions(SURFACE_OF_CUBES, options));
}
