// Which of the fields each species can give, and what is said of the others.
import { attempt, shellMessageOf, SphmapError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { bindField } from '../../fields/bind.js';
import { MissingInput } from '../../fields/missing.js';
import type { SceneBase } from '../../scene/scene.js';
import type { Assumption } from '../../particles/source.js';
import { AT_POINTS, planQuantities } from '../interpolation/plan.js';
import type { DiscChoices, FieldRequest } from './choices.js';
import { RING_FIELDS } from './profiles.js';

export interface SpeciesFields {
  readonly column: readonly FieldRequest[];
  readonly midplane: readonly FieldRequest[];
  readonly rings: readonly string[];
}

function catchFailure(work: () => unknown): SphmapError | undefined {
  return attempt(() => void work());
}

const lacksVelocity = (error: unknown): boolean => error instanceof MissingInput && error.column === 'velocity';

function describeFailure(error: SphmapError): string {
  if (lacksVelocity(error)) return 'No velocities are stored, as in a small dump.';
  if (!(error instanceof MissingInput)) return shellMessageOf(error);
  return `That ${error.reason.replace(/^(needs \w+, which )+(?=needs)/, '')}. ${error.remedy}`.trim();
}

/** What is left out, by its reason. */
class Gaps {
  private readonly byReason = new Map<string, Map<string, Set<string>>>();

  add(species: string, what: string, error: SphmapError): void {
    const bySpecies = this.byReason.get(describeFailure(error)) ?? new Map<string, Set<string>>();
    this.byReason.set(
      describeFailure(error),
      bySpecies.set(species, (bySpecies.get(species) ?? new Set<string>()).add(what)),
    );
  }

  notes(speciesCount: number): Assumption[] {
    return [...this.byReason].map(([reason, bySpecies], i) => {
      const what = new Set([...bySpecies.values()].flatMap((names) => [...names]));
      const whose = bySpecies.size < speciesCount ? ` for ${[...bySpecies.keys()].join(', ')}` : '';
      return { topic: `left-out-${i + 1}`, message: `Left out${whose}: ${[...what].join(', ')}. ${reason}` };
    });
  }
}

function ringFields(name: string, { source, context }: SceneBase, gaps: Gaps): string[] {
  const failure = (field: string): SphmapError | undefined => catchFailure(() => bindField(source, field, context));
  const [still, orbits, sound] = ['vx', 'eccentricity', 'sound_speed'].map(failure);
  if (orbits) gaps.add(name, 'eccentricity', orbits);
  if (still) ['omega', 'kappa'].forEach((what) => gaps.add(name, what, still));
  if (still && source.siblings?.().has('sinks')) gaps.add(name, "the sinks' orbits", still);
  const unstable = sound ?? (failure('keplerian_frequency') && still);
  if (name === 'gas' && unstable) gaps.add(name, 'toomre_q', unstable);
  const idle = name !== 'gas' ? ['sound_speed', 'keplerian_frequency'] : ['grain_size'];
  return RING_FIELDS.filter((field) => !idle.includes(field) && !failure(field));
}

/**
 * A default that cannot be made is left out, and so is a field that only some species have, or that needs the
 * velocities that a small dump lacks. Any other that was asked for and that none can give is an error.
 */
export function planSpeciesFields(
  settings: ReadonlyMap<string, SceneBase>,
  choices: DiscChoices,
): { fields: Map<string, SpeciesFields>; notes: Assumption[] } {
  const { weight, codeUnits, maps, edgeOnMaps } = choices;
  const gaps = new Gaps();
  const given = (requests: readonly FieldRequest[], column: boolean): Map<string, FieldRequest[]> => {
    const found = new Map([...settings.keys()].map((name): [string, FieldRequest[]] => [name, []]));
    for (const request of requests) {
      const { quantity, unit, asked } = request;
      const errors = [...settings].map(([name, setting]) => {
        const error = catchFailure(() => {
          bindField(setting.source, quantity, setting.context);
          planQuantities(
            setting,
            parseOptions(AT_POINTS, { quantity, unit, column, codeUnits, weight: column ? weight : undefined }),
          );
        });
        if (error) gaps.add(name, quantity, error);
        else found.get(name)?.push(request);
        return error;
      });
      if (asked && errors.every(Boolean) && !errors.some(lacksVelocity)) throw errors[0] as SphmapError;
    }
    return found;
  };
  const column = given(maps ? choices.column : [], true);
  const midplane = given(maps || edgeOnMaps ? choices.midplane : [], false);
  const fields = new Map<string, SpeciesFields>();
  for (const [name, setting] of settings) {
    const rings = ringFields(name, setting, gaps);
    fields.set(name, { column: column.get(name) ?? [], midplane: midplane.get(name) ?? [], rings });
  }
  return { fields, notes: gaps.notes(settings.size) };
}
