// A movie that follows id:N keeps to one particle, even where several types have that ID.
import { centerRule } from '../../scene/center.js';
import { findParticleById, type FoundParticle } from '../../scene/center-id.js';
import type { GridOptions } from '../../maps/options.js';
import { warn } from '../../core/warnings.js';
import type { Source } from '../../particles/source.js';

/** Runs `work` on some shots across the movie. */
type Sampler = (work: (source: Source) => Promise<FoundParticle | undefined>) => Promise<(FoundParticle | undefined)[]>;

/** Names the type in --center, unless the ID is unique: a gas particle that becomes a star is then followed on. */
export async function withOneTarget(options: GridOptions, sample: Sampler): Promise<GridOptions> {
  if (typeof options.center !== 'string' || !/^\s*id:[^@]*$/i.test(options.center)) return options;
  const found = await sample(async (source) => {
    const rule = centerRule(source, options.center);
    return rule.by === 'id' ? findParticleById(source, rule, options.signal) : undefined;
  });
  const targets = found.filter((target) => target !== undefined);
  // Phantom numbers its sinks apart, so a sink never continues a particle of another type.
  if (!targets.some(({ warning, type }) => warning !== undefined || type === 'sinks')) return options;
  const target = targets.find(({ lacksIds }) => !lacksIds) ?? targets[0];
  if (target.warning !== undefined) warn(options, target.warning);
  return { ...options, center: `${options.center.trim()}@${target.type}` };
}
