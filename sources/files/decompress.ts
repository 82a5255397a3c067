import { BasketflowError } from "../../schemas/errors.js";
import { CHUNK_BYTES } from "./input-file.js";

export const MAGIC_BYTES = 10;

/** What a file that is not text starts with, as Latin-1, and the cure. */
const NOT_TEXT: readonly (readonly [start: string, cure: string])[] = [
  ["PK\x03\x04", "a zip archive inside a pipe or another archive; save it as a file of its own"],
  ["7z\xbc\xaf", "a 7z archive; unpack it first"],
  ["PAR1\x15", "a Parquet file inside a pipe or an archive; save it as a file of its own"],
  ["\xd0\xcf\x11\xe0", "an old or an encrypted Excel workbook; save it as xlsx or CSV"],
  ["SQLite for", "a SQLite database; export the table as CSV"],
];

export function isGzip(start: Uint8Array): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** The other kinds of compression, by what they start with. */
const PACKINGS = [
  [/^BZh[1-9](?:1AY&SY|.rE8P)/s, "bzip2"],
  [/^\xfd7zXZ/, "xz"],
  [/^\x28\xb5\x2f\xfd/, "zstd"],
] as const;

function packingOf(start: Buffer): (typeof PACKINGS)[number][1] | undefined {
  return PACKINGS.find(([magic]) => magic.test(start.toString("latin1", 0, MAGIC_BYTES)))?.[1];
}

export function isCompressed(start: Buffer): boolean {
  return isGzip(start) || packingOf(start) !== undefined;
}

export function isParquet(start: Buffer): boolean {
  return start.toString("latin1", 0, 5) === "PAR1\x15";
}

export function isZip(start: Buffer): boolean {
  return ["PK\x03\x04", "PK\x05\x06"].includes(start.toString("latin1", 0, 4));
}

/** The bytes as they are, or inflated when they start as compressed ones do. */
export async function* decompress(name: string, stored: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const rest = stored[Symbol.asyncIterator]();
  try {
    let start: Buffer = Buffer.alloc(0);
    // No magic number holds a line feed, so a short first line on a slow pipe need not wait for more.
    while (start.length < MAGIC_BYTES && !start.includes(10)) {
      const next = await rest.next();
      if (next.done) break;
      start = start.length === 0 ? next.value : Buffer.concat([start, next.value]);
    }
    const magic = start.toString("latin1", 0, MAGIC_BYTES);
    const known = NOT_TEXT.find(([prefix]) => magic.startsWith(prefix));
    if (known) throw new BasketflowError("BAD_INPUT", `${name} is ${known[1]}`);
    const all = prepend(start, rest);
    const packing = packingOf(start);
    if (packing !== undefined) yield* (await import("./unpack.js")).unpack(name, packing, all);
    else yield* isGzip(start) ? gunzip(all) : all;
  } finally {
    await rest.return?.();
  }
}

async function* prepend(first: Buffer, rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  if (first.length > 0) yield first;
  for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
}

async function* gunzip(stored: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { createGunzip } = await import("node:zlib");
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  let fed = 0;
  const feed = async (): Promise<void> => {
    for await (const chunk of stored) {
      if (inflater.destroyed && !inflater.readableEnded) return;
      if (inflater.bytesWritten === fed) await new Promise((resolve) => inflater.write(chunk, resolve));
      // zlib takes a zero after a member for padding and stops there, whatever follows.
      const unused = chunk.subarray(Math.max(0, inflater.bytesWritten - fed));
      if (unused.some((byte) => byte !== 0)) throw new Error("data follows the end of the gzip stream");
      fed += chunk.length;
    }
    inflater.end();
  };
  const feeding = feed();
  feeding.catch((error) => inflater.destroy(error));
  try {
    yield* inflater.iterator({ destroyOnReturn: false });
    await feeding;
  } finally {
    inflater.destroy();
  }
}
