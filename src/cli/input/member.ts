/** A file in a zip or 7z archive. */
export interface Member {
  name: string;
  /** In bytes, unpacked. */
  size: number;
  chunks(): AsyncIterable<Uint8Array>;
}
