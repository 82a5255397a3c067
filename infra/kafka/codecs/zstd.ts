import { messageOf } from "../../../schemas/errors.js";
import { type Codec, tooLarge } from "./codec.js";

const MAGIC = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const LEVEL = 3;
/** zstd's code for an output that does not fit. */
const NO_ROOM = "-70";

/** The reference library as WebAssembly: Node 20 has no zstd, and the native bindings need an install script. */
export async function loadZstd(): Promise<Codec> {
  const zstd = await import("@bokuweb/zstd-wasm");
  await zstd.init();
  return {
    compress: async (records) => asBuffer(zstd.compress(records, LEVEL)),
    decompress(batch, limit): Buffer {
      if (declaredBytes(batch) > limit) throw tooLarge(limit);
      try {
        // The room for a frame that states no size. Only the part that is written takes memory.
        return asBuffer(zstd.decompress(batch, { defaultHeapSize: limit }));
      } catch (error) {
        const code = messageOf(error).split(" ").at(-1);
        throw code === NO_ROOM ? tooLarge(limit) : new Error(`zstd's error ${code}`);
      }
    },
  };
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The size that a frame states, which the library would take on trust. Zero if it has under four bytes for it. */
function declaredBytes(frame: Buffer): number {
  if (frame.readUInt32LE(0) !== MAGIC) throw new Error("it is not a zstd frame");
  const descriptor = frame[4];
  const at = (descriptor & SINGLE_SEGMENT ? 5 : 6) + [0, 1, 2, 4][descriptor & 3];
  if (descriptor >> 6 === 3) return Number(frame.readBigUInt64LE(at));
  return descriptor >> 6 === 2 ? frame.readUInt32LE(at) : 0;
}
