import { type Codec, tooLarge } from "./codec.js";

const MAGIC = 0x184d2204;
const FLAG = { blockChecksums: 0x10, contentSize: 0x08, contentChecksum: 0x04 };
const STORED_BLOCK = 0x8000_0000;
/** The most bytes that one byte of LZ4 can stand for. */
const MOST_GROWTH = 255;

export async function loadLz4(): Promise<Codec> {
  const { compressFrame, decompressFrameSync } = await import("lz4-napi");
  return {
    compress: (records) => compressFrame(records),
    decompress(batch, limit): Buffer {
      const { length, mostUnpacked } = measureFrame(batch);
      if (mostUnpacked > limit) throw tooLarge(limit);
      return decompressFrameSync(batch.subarray(0, length));
    },
  };
}

/** The library takes no limit, and a frame need not state its size, so its blocks are counted first. */
function measureFrame(batch: Buffer): { length: number; mostUnpacked: number } {
  if (batch.readUInt32LE(0) !== MAGIC) throw new Error("it is not an LZ4 frame");
  const flags = batch[4];
  const maxBlockBytes = 1 << (8 + 2 * ((batch[5] >> 4) & 7));
  let mostUnpacked = 0;
  let at = flags & FLAG.contentSize ? 15 : 7;
  for (let header = batch.readUInt32LE(at); header !== 0; header = batch.readUInt32LE(at)) {
    const length = header & ~STORED_BLOCK;
    at += 4 + length + (flags & FLAG.blockChecksums ? 4 : 0);
    if (at + 4 > batch.length) throw new Error("it is cut short");
    mostUnpacked += header & STORED_BLOCK ? length : Math.min(maxBlockBytes, MOST_GROWTH * length);
  }
  return { length: at + (flags & FLAG.contentChecksum ? 8 : 4), mostUnpacked };
}
