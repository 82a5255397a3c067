/// <reference path="./codec-libraries.d.ts" />
import kafkajs from "kafkajs";
import { BasketflowError, messageOf } from "../../schemas/errors.js";

const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_HEADER_BYTES = 16;

const LZ4_MAGIC = 0x184d2204;
const LZ4_FLAG = { blockChecksums: 0x10, contentSize: 0x08 };
const LZ4_STORED_BLOCK = 0x8000_0000;

/** librdkafka writes one raw block; the Java client writes length-prefixed blocks after a header. */
export async function decompressSnappy(batch: Buffer): Promise<Uint8Array> {
  const { default: snappy } = await import("snappyjs");
  if (!batch.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return snappy.uncompress(batch);
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < batch.length; ) {
    const end = at + 4 + batch.readUInt32BE(at);
    blocks.push(snappy.uncompress(batch.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** The frame is walked here because lz4js looks for a block's checksum before the block, not after it. */
export async function decompressLz4(batch: Buffer): Promise<Uint8Array> {
  const { default: lz4 } = await import("lz4js");
  if (batch.readUInt32LE(0) !== LZ4_MAGIC) throw new Error("it is not an LZ4 frame");
  const flags = batch[4];
  const maxBlockBytes = 1 << (8 + 2 * ((batch[5] >> 4) & 7));
  let output = Buffer.alloc(0);
  let written = 0;
  let at = flags & LZ4_FLAG.contentSize ? 15 : 7;
  for (let header = batch.readUInt32LE(at); header !== 0; header = batch.readUInt32LE(at)) {
    const start = at + 4;
    const length = header & ~LZ4_STORED_BLOCK;
    at = start + length + (flags & LZ4_FLAG.blockChecksums ? 4 : 0);
    if (at > batch.length) throw new Error("it is cut short");
    // A byte of LZ4 stands for at most 255. One buffer takes all blocks, as they may refer to earlier ones.
    const needed = written + Math.min(maxBlockBytes, 255 * length);
    if (needed > output.length) output = Buffer.concat([output], Math.max(needed, 2 * output.length));
    written =
      header & LZ4_STORED_BLOCK
        ? written + batch.copy(output, written, start, start + length)
        : lz4.decompressBlock(batch, output, start, length, written);
  }
  return output.subarray(0, written);
}

export async function decompressZstd(batch: Buffer): Promise<Uint8Array> {
  const { decompress } = await import("fzstd");
  return decompress(batch);
}

function readOnlyCodec(name: string, decompress: (batch: Buffer) => Promise<Uint8Array>): () => object {
  const codec = {
    compress(): never {
      throw new BasketflowError("KAFKA_FAILED", `basketflow reads ${name} but cannot write it: use gzip.`);
    },
    async decompress(batch: Buffer): Promise<Buffer> {
      try {
        const bytes = await decompress(batch);
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      } catch (error) {
        throw new kafkajs.KafkaJSNonRetriableError(`a ${name} batch is damaged (${messageOf(error)})`);
      }
    },
  };
  return () => codec;
}

/** kafkajs ships only gzip. Each library loads with the first batch that needs it. */
export function installCompressionCodecs(): void {
  const { CompressionCodecs: codecs, CompressionTypes: types } = kafkajs;
  codecs[types.Snappy] = readOnlyCodec("snappy", decompressSnappy);
  codecs[types.LZ4] = readOnlyCodec("lz4", decompressLz4);
  codecs[types.ZSTD] = readOnlyCodec("zstd", decompressZstd);
}
