// Binds the quantities of a map. A vector stands for its components along the map's own axes.
import { UsageError } from '../core/errors.js';
import { bindField, bindVector } from '../fields/bind.js';
import type { BoundField } from '../fields/field.js';
import { dot3 } from '../fields/frame.js';
import { loopNode } from '../fields/graph.js';
import type { Vector } from '../geometry/vector.js';
import { nodeReading } from '../passes/reading.js';
import type { MapOptions } from './options.js';
import { axisAlong } from '../scene/orientation.js';
import { quantityNames, type Quantity } from './quantities.js';
import type { SceneBase } from '../scene/scene.js';

const DIRECTION_NAMES = ['right', 'up', 'normal'];

function componentAlong(parts: readonly BoundField[], direction: Vector, name: string): BoundField {
  if (direction.includes(1) && axisAlong(direction) >= 0) return parts[axisAlong(direction)];
  return {
    ...parts[0],
    ...nodeReading(
      name,
      loopNode(
        dot3,
        parts.map(({ node }) => node),
        direction,
      ),
    ),
  };
}

/** `axes` is the number of components that a vector has on this kind of map. */
export function bindQuantities({ source, context, basis }: SceneBase, options: MapOptions, axes: number): Quantity[] {
  return quantityNames(options).flatMap((name, asked): Quantity[] => {
    const parts = typeof name === 'string' ? bindVector(source, name, { ...context, axes: undefined }) : undefined;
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
