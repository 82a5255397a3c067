import { BasketflowError } from "../../schemas/errors.js";

/** Takes each piece as it is inflated, and may throw. */
export type Give = (piece: Uint8Array) => void;
/** Yields whenever what it has given may be passed on. */
type Unpacker = (stored: AsyncIterable<Buffer>, give: Give) => AsyncIterable<void>;

/** Past this size, a file may inflate only so many times, which is about twice what gzip can. */
const [FREE_BYTES, HIGHEST_RATIO] = [256 * 1024 * 1024, 2000];

const UNPACKERS = {
  bzip2: async (): Promise<Unpacker> => (await import("./packings/bzip2.js")).unpackBzip2,
  xz: async (): Promise<Unpacker> => (await import("./packings/xz.js")).unpackXz,
  zstd: async (): Promise<Unpacker> => (await import("./packings/zstd.js")).unpackZstd,
};

export async function* unpack(
  name: string,
  packing: keyof typeof UNPACKERS,
  stored: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const pieces: Buffer[] = [];
  let [taken, given] = [0, 0];
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of stored) {
      taken += chunk.length;
      yield chunk;
    }
  }
  function give(piece: Uint8Array): void {
    given += piece.length;
    if (given > Math.max(FREE_BYTES, HIGHEST_RATIO * taken))
      throw new BasketflowError(
        "INPUT_LIMIT",
        `${name} inflates to over ${HIGHEST_RATIO} times its size; if you trust it, pipe it in with ${packing} -dc`,
      );
    if (piece.length > 0) pieces.push(Buffer.from(piece));
  }
  for await (const _ of (await UNPACKERS[packing]())(counted(), give)) yield* pieces.splice(0);
  yield* pieces;
}
