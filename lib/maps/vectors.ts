// Binds the quantities of a map. A vector stands for its components along the map's own axes.
import { UsageError } from '../core/errors.js';
import { bindField, bindVector } from '../fields/bind.js';
import type { BoundField } from '../fields/field.js';
import type { Vector } from '../geometry/vector.js';
import type { MapOptions } from './options.js';
import { axisAlong } from '../scene/orientation.js';
import { quantityNames, type Quantity } from './quantities.js';
import type { SceneBase } from '../scene/scene.js';

const DIRECTION_NAMES = ['right', 'up', 'normal'];

function componentAlong(parts: readonly BoundField[], direction: Vector, name: string): BoundField {
  if (direction.includes(1) && axisAlong(direction) >= 0) return parts[axisAlong(direction)];
  return {
    ...parts[0],
    name,
    columns: [...new Set(parts.flatMap((part) => part.columns))],
    evaluate(chunk) {
      const [x, y, z] = parts.map((part) => part.evaluate(chunk));
      const values = new Float64Array(chunk.count);
      for (let i = 0; i < values.length; i++)
        values[i] = direction[0] * x[i] + direction[1] * y[i] + direction[2] * z[i];
      return values;
    },
  };
}

/** `axes` is the number of components that a vector has on this kind of map. */
export function bindQuantities({ source, context, basis }: SceneBase, options: MapOptions, axes: number): Quantity[] {
  return quantityNames(options).flatMap((name, asked): Quantity[] => {
    const parts = typeof name === 'string' ? bindVector(source, name, context) : undefined;
    if (!parts) return [{ field: bindField(source, name, context), asked }];
    if (axes === 0 || !Array.isArray(options.quantity)) {
      const asList = axes === 0 ? '' : `, or ask for ['${name}'] to get a map of each`;
      throw new UsageError(`"${name}" is a vector. Name one component, such as ${parts[0].name}${asList}.`);
    }
    return ([0, 1, 2] as const).slice(0, axes).map((axis) => ({
      field: componentAlong(parts, basis[axis], `${name}_${DIRECTION_NAMES[axis]}`),
      component: { of: name, axis },
      asked,
    }));
  });
}
