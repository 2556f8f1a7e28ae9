// What the readers of other programs' maps have in common.
import { UNKNOWN_UNIT, type AnyMap, type Axis } from '../maps/map.js';
import type { Assumption } from '../particles/source.js';
import type { ImportedRecord, Provenance } from '../scene/provenance.js';
import { knownUnit } from '../units/parse.js';

/** Gathers what had to be assumed about one map. */
export class ForeignMapNotes {
  private readonly byTopic = new Map<string, string[]>();

  private stated: Partial<Provenance> = {};

  /** What the file says of its map. Whatever is not finite is left out. */
  record(given: ImportedRecord, redshift = 0): void {
    const entries = Object.entries(given).filter(([, value]) => [value].flat().every(Number.isFinite));
    this.stated = {
      ...(entries.length > 0 && { imported: Object.fromEntries(entries) }),
      ...(redshift > 0 && { cosmology: { scaleFactor: 1 / (1 + redshift), hubble: undefined } }),
    };
  }

  add(topic: string, message: string): void {
    this.byTopic.set(topic, [...new Set(this.byTopic.get(topic)).add(message)]);
  }

  /** Another program's unit in our spelling. One that cannot be read is "unknown", and its text is noted. */
  unit(text: string | undefined): string {
    if (text === undefined || text === UNKNOWN_UNIT) return UNKNOWN_UNIT;
    const unit = knownUnit(text.replace(/^\[(.*)\]$/, '$1').replace(/\bgr\b/g, 'g'));
    if (!unit) this.add('units', `The file's unit "${text}" is not one that sphmap knows; the numbers are as stored.`);
    return unit?.toString() ?? UNKNOWN_UNIT;
  }

  /** The members of a map that such files do not state, with these notes as its assumptions. */
  members(software: string, quantity = 'map'): Pick<AnyMap, 'quantity' | 'weight' | 'signed' | 'provenance'> {
    const assumptions = [...this.byTopic].map(([topic, messages]): Assumption => ({
      topic,
      message: messages.join(' '),
    }));
    return {
      quantity,
      weight: undefined,
      signed: false,
      provenance: { software, ...this.stated, ...(assumptions.length > 0 && { assumptions }) },
    };
  }
}

export function centredAxis(name: string, pixels: number, centre: number, width: number, unit: string): Axis {
  return { name, pixels, min: centre - width / 2, max: centre + width / 2, unit };
}
