export interface Codec {
  /** On another thread, where the library allows. */
  compress(records: Buffer): Promise<Buffer>;
  /** Throws, before it takes the memory, if the result would be longer than `limit` bytes. */
  decompress(batch: Buffer, limit: number): Buffer;
}

export function tooLarge(limit: number): Error {
  return new Error(`it unpacks to more than the limit of ${limit / 2 ** 20} MiB`);
}
