import { InputError, shellMessageOf } from '../core/errors.js';
import { withFile } from './binary-file.js';
import { kindBySignature, likelyKind, notASnapshot } from './foreign.js';
import type { Format, Probe } from './format.js';
import { FORMATS } from './formats.js';
import { hdf5Format } from './hdf5/format.js';
import { textFormat } from './text/format.js';

const HEAD_BYTES = 4096;

export function probeFile(path: string): Probe {
  return withFile(path, (file) => ({
    path,
    bytes: file.bytes,
    head: file.read(0, Math.min(HEAD_BYTES, file.bytes), 'its first bytes'),
  }));
}

export function findFormat(probe: Probe): Format | undefined {
  return probe.bytes === 0 || kindBySignature(probe) ? undefined : FORMATS.find((format) => format.recognises(probe));
}

function unknownFile(probe: Probe): InputError {
  const { path, bytes, head } = probe;
  if (bytes === 0) return new InputError(`${path} is empty (0 bytes). Copy the file again.`);
  const kind = likelyKind(probe);
  if (kind) return new InputError(notASnapshot(path, kind));
  const start = `${bytes} bytes, starting ${head.toString('hex', 0, 8).replace(/..(?!$)/g, '$& ')}`;
  if (/\.(hdf5|h5)$/i.test(path) || head.includes('HDF\n')) {
    return new InputError(`${path} lacks the signature of HDF5 (${start}), so it is damaged. Copy the file again.`);
  }
  const titles = FORMATS.map(({ title }) => title).join('; ');
  return new InputError(`${path} is not a snapshot that sphmap reads (${start}). The formats are: ${titles}.`);
}

/** The reader of a file. It, or else this, throws an error that says what the file is instead. */
export function formatOf(probe: Probe): Pick<Format, 'read'> {
  const format = findFormat(probe);
  if (!format) throw unknownFile(probe);
  // HDF5 has a sure signature, and its reader tells catalogues by their content.
  if (format === hdf5Format) return format;
  const explain = (cause: unknown): never => {
    const kind = cause instanceof InputError && likelyKind(probe);
    if (!kind) throw cause;
    // A snapshot may have any name, and a table any title, so the reader's own finding is told too.
    const isSure = format !== textFormat && (kind.test ?? kind.content?.test(probe.head.toString('latin1')));
    const message = isSure
      ? notASnapshot(probe.path, kind)
      : `${probe.path} seems to be ${kind.what}. ${kind.remedy} If it is a snapshot: ${shellMessageOf(cause)}`;
    throw new InputError(message, { cause });
  };
  return { read: (_, options) => format.read(probe, options).catch(explain) };
}

/** For a message about a file that should be something else: what it is, as in "a halo catalogue of AHF". */
export function describeFile(path: string): string | undefined {
  const probe = probeFile(path);
  const format = findFormat(probe);
  if (format === hdf5Format) return 'an HDF5 file';
  return likelyKind(probe)?.what ?? (format && format !== textFormat ? `a snapshot (${format.title})` : undefined);
}
