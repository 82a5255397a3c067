import { Decompress } from "fzstd";
import xxhash from "xxhash-wasm";
import type { Give } from "../unpack.js";

const [FRAME, SKIPPABLE_FRAME] = [0xfd2fb528, 0x184d2a5];
const REPEATED_BYTE = 1;
/** As for the zstd command. */
const LARGEST_WINDOW = 128 * 1024 * 1024;

/** The library passes over checksums, so the frames of RFC 8878 are walked here, and it is given a block at a time. */
export async function* unpackZstd(stored: AsyncIterable<Buffer>, give: Give): AsyncGenerator<void> {
  const chunks = stored[Symbol.asyncIterator]();
  const { create64 } = await xxhash();
  let held: Buffer = Buffer.alloc(0);

  async function has(length: number): Promise<boolean> {
    while (held.length < length) {
      const { done, value } = await chunks.next();
      if (done) return false;
      held = Buffer.concat([held, value]);
    }
    return true;
  }
  async function take(length: number): Promise<Buffer> {
    if (!(await has(length))) throw new Error("it is cut short");
    const taken = held.subarray(0, length);
    held = held.subarray(length);
    return taken;
  }

  while (await has(1)) {
    const magic = await take(4);
    if (magic.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) {
      for (let left = (await take(4)).readUInt32LE(); left > 0; )
        left -= (await take(Math.min(left, 65_536))).length;
      continue;
    }
    if (magic.readUInt32LE() !== FRAME) throw new Error("data follows the end of the zstd stream");
    const [flags] = await take(1);
    const isOneSegment = (flags & 0x20) !== 0;
    const window = await take(Number(!isOneSegment));
    const dictionary = await take([0, 1, 2, 4][flags & 3]);
    const size = await take([Number(isOneSegment), 2, 4, 8][flags >> 6]);
    const windowBytes = isOneSegment
      ? size.readUIntLE(0, Math.min(size.length, 6))
      : 2 ** (10 + (window[0] >> 3));
    if (windowBytes > LARGEST_WINDOW || dictionary.some(Boolean))
      throw new Error("it needs a dictionary, or a window of over 128 MiB");

    const hash = create64();
    const frame = new Decompress((piece) => {
      hash.update(piece);
      give(piece);
    });
    frame.push(Buffer.concat([magic, Buffer.of(flags & ~4), window, dictionary, size]));
    for (let isLast = false; !isLast; yield) {
      const head = await take(3);
      const fields = head.readUIntLE(0, 3);
      isLast = (fields & 1) === 1;
      frame.push(
        Buffer.concat([head, await take(((fields >> 1) & 3) === REPEATED_BYTE ? 1 : fields >> 3)]),
        isLast,
      );
    }
    if ((flags & 4) !== 0 && (await take(4)).readUInt32LE() !== Number(hash.digest() & 0xffffffffn))
      throw new Error("its checksum is wrong");
  }
}
