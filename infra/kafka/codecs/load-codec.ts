import type { Compression } from "../../../schemas/data/compression.js";
import { BasketflowError, messageOf } from "../../../schemas/errors.js";
import type { Codec } from "./codec.js";
import { loadGzip } from "./gzip.js";
import { loadLz4 } from "./lz4.js";
import { loadSnappy } from "./snappy.js";
import { loadZstd } from "./zstd.js";

/** A broker takes 1 MiB a batch by default, so this allows for 128 to 1. */
export const MOST_UNPACKED_BYTES = 128 * 2 ** 20;

const LOADERS = { gzip: loadGzip, snappy: loadSnappy, lz4: loadLz4, zstd: loadZstd };
const loaded: Partial<Record<Compression, Promise<Codec>>> = {};

/** Each library loads with the first batch that needs it. */
export function loadCodec(name: Exclude<Compression, "none">): Promise<Codec> {
  loaded[name] ??= LOADERS[name]().catch((error) => {
    throw new BasketflowError(
      "MISSING_PROGRAM",
      `The ${name} library cannot be loaded (${messageOf(error).split("\n")[0]}): install basketflow again on this machine, with its optional dependencies.`,
    );
  });
  return loaded[name];
}
