// Which parts of different releases may be added, and what `merge` says about those of an earlier one.
import { InputError } from '../../core/errors.js';
import type { RecipeRecord } from '../../scene/recipe-record.js';
import type { AnyMap } from '../../maps/map.js';
import { warn } from '../../core/warnings.js';
import { VERSION } from '../../core/version.js';
import { optionsOf, type Command, type Reporter } from '../command.js';
import { SHARP_EDGES } from '../../provenance/releases/corrections.js';
import {
  correctionsSince,
  defaultsOf,
  describeCorrection,
  earlierRelease,
  releaseOf,
  type JobFacts,
} from '../../provenance/releases/index.js';
import { RELEASES } from '../../provenance/releases/table.js';

/** The first part that one release made. */
interface Sample extends Omit<JobFacts, 'after'> {
  readonly path: string;
  readonly recipe: RecipeRecord;
  readonly hasMeans: boolean;
  readonly units: string;
}

export function isKnownRelease(version: string): boolean {
  return version === VERSION || earlierRelease(version) !== undefined;
}

export class PartReleases {
  private readonly samples = new Map<string, Sample>();

  /** Throws if a correction lies between this part and one that came before. */
  add(path: string, recipe: RecipeRecord, maps: readonly AnyMap[]): void {
    if (this.samples.has(releaseOf(recipe))) return;
    this.samples.set(releaseOf(recipe), {
      path,
      recipe,
      command: recipe.command,
      options: recipe.options,
      names: maps.map(({ quantity }) => quantity),
      before: maps.map(({ provenance }) => provenance),
      units: String(maps.map(({ unit, provenance }) => [unit, provenance.view?.unit])),
      hasMeans: maps.some(({ weight }) => weight),
    });
    const [oldest, ...later] = this.inOrder();
    for (const sample of later) {
      const release = earlierRelease(releaseOf(oldest.recipe));
      // A part has no labels but its units.
      const differences = oldest.units === sample.units ? [] : undefined;
      const corrections = correctionsSince(release, { ...oldest, after: sample.before, differences });
      if (corrections.length === 0) continue;
      throw new InputError(
        `${oldest.path} is from sphmap ${release?.version} and ${sample.path} from ${releaseOf(sample.recipe)}, and a ` +
          `correction lies between them. ${corrections.map(describeCorrection).join(' ')} Make the older parts again.`,
      );
    }
  }

  /** The sum counts as made by the oldest release among its parts. */
  get oldest(): Sample {
    return this.inOrder()[0];
  }

  report(command: Command, reporter: Reporter): void {
    const { oldest } = this;
    const release = earlierRelease(releaseOf(oldest.recipe));
    if (!release) return;
    const which = this.samples.size > 1 ? 'Some of these parts' : 'These parts';
    reporter.note(
      `${which} were drawn by sphmap ${release.version}. "sphmap verify" checks their sum against today's.`,
    );
    const mayHaveEdges = oldest.hasMeans && 'refine' in defaultsOf(release, optionsOf(command), oldest.options);
    for (const correction of [
      ...correctionsSince(release, { ...oldest, differences: [] }),
      ...(mayHaveEdges ? [SHARP_EDGES] : []),
    ]) {
      warn(reporter, `${which} are older than a correction that may apply. ${describeCorrection(correction)}`);
    }
  }

  private inOrder(): Sample[] {
    const age = ({ recipe }: Sample): number => RELEASES.findIndex(({ version }) => version === releaseOf(recipe));
    return [...this.samples.values()].sort((a, b) => age(a) - age(b));
  }
}
