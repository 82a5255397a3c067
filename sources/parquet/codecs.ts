import type { Compressors } from "hyparquet";
import { readVarInt } from "hyparquet/src/thrift.js";
import { compressors } from "hyparquet-compressors";
import { wordsOf } from "../../schemas/data/words.js";

/**
 * Snappy is the native one, where this machine has it. The one in WebAssembly grows its memory, which detaches a
 * buffer, and from then on V8 checks for that at every use of any typed array.
 */
export async function loadCodecs(): Promise<Compressors> {
  const native = await import("snappy").catch(() => null);
  if (native === null) return compressors;
  return {
    ...compressors,
    SNAPPY(block, length): Uint8Array {
      if (readVarInt({ view: wordsOf(block), offset: 0 }) !== length)
        throw new Error("a page is not as long as its header says");
      const page = native.uncompressSync(block, { asBuffer: true }) as Buffer;
      return new Uint8Array(page.buffer, page.byteOffset, page.length);
    },
  };
}
