import { type Codec, tooLarge } from "./codec.js";

const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_HEADER_BYTES = 16;

export async function loadSnappy(): Promise<Codec> {
  const { compress, uncompressSync } = await import("snappy");
  return {
    compress: (records) => compress(records),
    decompress(batch, limit): Buffer {
      const blocks = blocksOf(batch);
      if (blocks.reduce((sum, block) => sum + declaredBytes(block), 0) > limit) throw tooLarge(limit);
      const parts = blocks.map((block) => uncompressSync(block, { asBuffer: true }) as Buffer);
      return parts.length === 1 ? parts[0] : Buffer.concat(parts);
    },
  };
}

/** librdkafka writes one raw block; the Java client writes length-prefixed blocks after a header. */
function blocksOf(batch: Buffer): Buffer[] {
  if (!batch.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return [batch];
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < batch.length; ) {
    const end = at + 4 + batch.readUInt32BE(at);
    blocks.push(batch.subarray(at + 4, end));
    at = end;
  }
  return blocks;
}

/** A block opens with its unpacked length as a varint, and the library holds it to that. */
function declaredBytes(block: Buffer): number {
  let length = 0;
  for (let at = 0; at < 5; at++) {
    length += (block[at] & 0x7f) * 128 ** at;
    if (!(block[at] & 0x80)) break;
  }
  return length;
}
