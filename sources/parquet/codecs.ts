import type { CompressionCodec, Compressors } from "hyparquet";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { compressors } from "hyparquet-compressors";
import { wordsOf } from "../../schemas/data/words.js";

export interface Codecs {
  readonly compressors: Compressors;
  /** On another thread, where the codec has one. */
  inflate(block: Uint8Array, length: number, codec: CompressionCodec): Promise<Uint8Array>;
}

const inflateHere: Codecs["inflate"] = async (block, length, codec) =>
  decompressPage(block, length, codec, compressors);

/**
 * Snappy is the native one, where this machine has it. The one in WebAssembly grows its memory, which detaches a
 * buffer, and from then on V8 checks for that at every use of any typed array.
 */
export async function loadCodecs(): Promise<Codecs> {
  const native = await import("snappy").catch(() => null);
  if (native === null) return { compressors, inflate: inflateHere };
  return {
    compressors: {
      ...compressors,
      SNAPPY: (block, length) => plain(native.uncompressSync(checked(block, length), { asBuffer: true })),
    },
    inflate: async (block, length, codec) =>
      codec === "SNAPPY"
        ? plain(await native.uncompress(checked(block, length), { asBuffer: true }))
        : inflateHere(block, length, codec),
  };
}

function checked(block: Uint8Array, length: number): Uint8Array {
  if (readVarInt({ view: wordsOf(block), offset: 0 }) !== length)
    throw new Error("a page is not as long as its header says");
  return block;
}

function plain(page: string | Buffer): Uint8Array {
  const { buffer, byteOffset, length } = page as Buffer;
  return new Uint8Array(buffer, byteOffset, length);
}
