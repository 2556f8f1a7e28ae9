/** For a flag that takes either a field or the file of a map. */
export function isMapFile(text: string): boolean {
  return /\.(fits?|fts|h5|hdf5|pix)$/i.test(text);
}
