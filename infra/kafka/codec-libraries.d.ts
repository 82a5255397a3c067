declare module "snappyjs" {
  const snappy: { uncompress(block: Uint8Array): Uint8Array };
  export default snappy;
}

declare module "lz4js" {
  const lz4: {
    /** Returns the position in `target` after the last byte written. */
    decompressBlock(
      source: Uint8Array,
      target: Uint8Array,
      start: number,
      length: number,
      at: number,
    ): number;
  };
  export default lz4;
}
