// The polar maps of one species, and its average over azimuth.
import { bindField } from '../../fields/bind.js';
import { identifier, uniqueNames } from '../../core/names.js';
import type { Plane } from '../../maps/map.js';
import type { SceneBase } from '../../scene/scene.js';
import type { Assumption } from '../../particles/source.js';
import type { PointGrid } from '../interpolation/grids.js';
import type { PointOptions, PointQuantity } from '../interpolation/plan.js';
import type { Interpolator, PointValues } from '../interpolation/interpolate.js';
import type { DiscChoices, FieldRequest } from './choices.js';
import type { DiscArray, DiscArrays } from './disc.js';
import type { SpeciesFields } from './fields.js';

const STRUCTURE: readonly PointQuantity[] = [
  { quantity: 'density' },
  { quantity: 'density', derivative: 'gradient' },
  { quantity: 'height' },
];

function gradientComponent({ values, unit }: PointValues, axis: number, description: string): DiscArray {
  const part = new Float64Array(values.length / 3).map((_, i) => values[3 * i + axis]);
  return { values: part, unit, description, signed: true };
}

/** The second index becomes the first. */
export function transpose(values: Float64Array, rows: number): Float64Array {
  const columns = values.length / rows;
  return values.map((_, at) => values[(at % rows) * columns + Math.floor(at / rows)]);
}

export class SpeciesMaps {
  readonly assumptions: Assumption[] = [];

  constructor(
    private readonly interpolator: Interpolator,
    private readonly setting: SceneBase,
    private readonly fields: SpeciesFields,
    private readonly choices: DiscChoices,
  ) {}

  private async at(grid: PointGrid, asked: readonly PointQuantity[], options: PointOptions): Promise<PointValues[]> {
    if (asked.length === 0) return [];
    const { smoothing, codeUnits } = this.choices;
    const quantity = asked.map(({ quantity, unit, derivative }) => ({ quantity, unit, derivative }));
    const results = await this.interpolator.at(grid, { ...options, smoothing, codeUnits, quantity });
    this.assumptions.push(...results.flatMap(({ provenance }) => provenance.assumptions ?? []));
    return results;
  }

  private named(results: readonly PointValues[], prefix: string, where: string, unique = uniqueNames()): DiscArrays {
    const { source, context } = this.setting;
    const arrays = results.map(({ quantity, values, unit, weight }): [string, DiscArray] => {
      const description = `${quantity} ${where}${weight === undefined ? '' : `, mean by ${weight}`}`;
      const { signed } = bindField(source, quantity, context);
      return [
        unique(prefix + identifier(quantity)),
        { values, unit, description, quantity, ...(signed && { signed }) },
      ];
    });
    return Object.fromEntries(arrays);
  }

  /** Without a `surface`, the mid-plane is the species' own. */
  async faceOn(grid: PointGrid, surface: Plane | undefined): Promise<DiscArrays> {
    const { weight } = this.choices;
    const { column, midplane } = this.fields;
    // A weight holds for all quantities of a pass.
    const [together, apart] = weight === undefined ? [column, []] : [[], column];
    const [sigma, slope, height, ...columns] = await this.at(grid, [...STRUCTURE, ...together], { column: true });
    columns.push(...(await this.at(grid, apart, { column: true, weight })));
    const inPlane = await this.at(grid, midplane, { surface: surface ?? height });
    const unique = uniqueNames();
    const { values, unit } = height;
    return {
      sigma: { values: sigma.values, unit: sigma.unit, description: 'Surface density' },
      sigma_gradient_R: gradientComponent(slope, 0, 'd sigma/dR'),
      sigma_gradient_phi: gradientComponent(slope, 1, '(1/R) d sigma/d phi'),
      [unique('midplane_height')]: { values, unit, description: 'Mean z of the column, by mass', signed: true },
      ...this.named(columns, 'column_', 'through the column'),
      ...this.named(inPlane, 'midplane_', 'in the mid-plane', unique),
    };
  }

  async edgeOn(grid: PointGrid): Promise<DiscArrays> {
    const others = this.fields.midplane.filter(({ quantity }) => quantity !== 'density');
    const density: FieldRequest = { quantity: 'density', asked: false };
    const results = await this.at(grid, [density, ...others], {});
    const byRadius = results.map((each) => ({ ...each, values: transpose(each.values, grid.axes[1].values.length) }));
    return this.named(byRadius, '', grid.sector ? 'over the sector' : 'over all azimuths');
  }
}
