// The header record: `struct io_header` of GADGET-2 (kept by GADGET-3 and AREPO), and that of GADGET-4.
import { InputError } from '../../core/errors.js';
import type { RawHeader } from '../format.js';
import type { GadgetFacts } from './conventions.js';

const CLASSIC_BYTES = 256;
const MOST_TYPES = 64;

export interface FileHeader {
  readonly gadget4: boolean;
  /** Particles of each type in this file. */
  readonly counts: readonly number[];
  /** What the header claims for all files. High words are left out: in real files they often hold junk. */
  readonly totals: readonly number[];
  /** Zero for a type whose masses are in the MASS block. */
  readonly masses: readonly number[];
  readonly fileCount: number;
  readonly cooling: boolean;
  readonly starFormation: boolean;
  readonly entropyInsteadOfEnergy: boolean;
  readonly facts: GadgetFacts & { readonly time: number };
  /** By the names in the code's struct. */
  readonly raw: RawHeader;
}

/** GADGET-4's header has three 8-byte numbers for each type, and 48 bytes more. */
function gadget4Types(bytes: number): number | undefined {
  const types = (bytes - 48) / 24;
  return Number.isInteger(types) && types >= 1 && types <= MOST_TYPES ? types : undefined;
}

export function headerKind(bytes: number): 'classic' | 'gadget4' | undefined {
  return bytes === CLASSIC_BYTES ? 'classic' : gadget4Types(bytes) ? 'gadget4' : undefined;
}

/** Reads the members of a C struct in order. */
class Struct {
  private readonly view: DataView;
  private offset = 0;

  constructor(
    bytes: Buffer,
    private readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  private take(count: number, width: number, get: (offset: number) => number): number[] {
    return Array.from({ length: count }, () => get((this.offset += width) - width));
  }

  ints(count: number): number[] {
    return this.take(count, 4, (offset) => this.view.getUint32(offset, this.littleEndian));
  }

  longs(count: number): number[] {
    return this.take(count, 8, (offset) => Number(this.view.getBigUint64(offset, this.littleEndian)));
  }

  doubles(count: number): number[] {
    return this.take(count, 8, (offset) => this.view.getFloat64(offset, this.littleEndian));
  }
}

function asLists(members: Readonly<Record<string, number | readonly number[]>>): RawHeader {
  return Object.fromEntries(Object.entries(members).map(([name, values]) => [name, [values].flat()]));
}

/** Integer arrays are padded to an even length. `plausible` says that the flags and totals make sense in this reading. */
function classicHeader(struct: Struct, types: number): FileHeader & { plausible: boolean } {
  const perType = (): number[] => struct.ints(types + (types % 2)).slice(0, types);
  const counts = perType();
  const masses = struct.doubles(types);
  const [time, redshift] = struct.doubles(2);
  const [sfr, feedback] = struct.ints(2);
  const totals = perType();
  const [cooling, fileCount] = struct.ints(2);
  const [boxSize, omegaMatter, omegaLambda, hubble] = struct.doubles(4);
  const [stellarAge, metals] = struct.ints(2);
  const highWords = perType();
  const [entropy] = struct.ints(1);
  const raw = asLists({
    npart: counts,
    mass: masses,
    time,
    redshift,
    flag_sfr: sfr,
    flag_feedback: feedback,
    npartTotal: totals,
    flag_cooling: cooling,
    num_files: fileCount | 0,
    BoxSize: boxSize,
    Omega0: omegaMatter,
    OmegaLambda: omegaLambda,
    HubbleParam: hubble,
    flag_stellarage: stellarAge,
    flag_metals: metals,
    npartTotalHighWord: highWords,
    flag_entropy_instead_u: entropy,
  });
  const covered = counts.every((count, type) => (fileCount > 1 ? totals[type] >= count : totals[type] === count));
  return {
    gadget4: false,
    counts,
    totals,
    masses,
    fileCount: fileCount | 0,
    cooling: cooling === 1,
    starFormation: sfr === 1,
    entropyInsteadOfEnergy: entropy === 1,
    facts: { time, redshift, boxSize, omegaMatter, omegaLambda, hubble },
    raw,
    plausible: covered && fileCount > 0 && Math.max(sfr, feedback, cooling) <= 1 && totals.some((total) => total > 0),
  };
}

function gadget4Header(struct: Struct, types: number): FileHeader {
  const counts = struct.longs(types);
  const totals = struct.longs(types);
  const masses = struct.doubles(types);
  const [time, redshift, boxSize] = struct.doubles(3);
  const flags = { cooling: false, starFormation: false, entropyInsteadOfEnergy: false };
  const [fileCount] = struct.ints(1);
  const raw = asLists({
    npart: counts,
    npartTotal: totals,
    mass: masses,
    time,
    redshift,
    BoxSize: boxSize,
    num_files: fileCount,
  });
  return { gadget4: true, counts, totals, masses, fileCount, ...flags, facts: { time, redshift, boxSize }, raw };
}

function decode(bytes: Buffer, littleEndian: boolean): FileHeader {
  const types = gadget4Types(bytes.length);
  if (types) return gadget4Header(new Struct(bytes, littleEndian), types);
  // AREPO fits a seventh type into the same 256 bytes, and nothing marks that it did.
  const [six, seven] = [6, 7].map((count) => classicHeader(new Struct(bytes, littleEndian), count));
  return !six.plausible && seven.plausible ? seven : six;
}

export function parseHeader(bytes: Buffer, littleEndian: boolean, fileName: string): FileHeader {
  const header = decode(bytes, littleEndian);
  const refuse = (fault: string): never => {
    throw new InputError(`The header of ${fileName} is damaged: ${fault}. Copy the file again.`);
  };
  if (!Number.isFinite(header.facts.time)) refuse(`its time is ${header.facts.time}`);
  header.masses.forEach((mass, type) => {
    if (header.counts[type] > 0 && !(mass >= 0 && mass < Infinity)) refuse(`the mass of type ${type} is ${mass}`);
  });
  return header;
}
