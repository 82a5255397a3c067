import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BasketflowError } from "../../../schemas/errors.js";
import { locateDump } from "../../../sources/imdb/locate.js";
import { credit, dumpOf, filesOf, folderOf, person, raw, read, title, tsv } from "./dumps.js";

const digits = fc.constantFrom("1", "0000001", "0000002", "1000000", "10000000", "123456789", "12345678901");
const words = fc.string({ unit: fc.constantFrom("a", "é", "語", '"', " x"), maxLength: 40 });
const tables = fc.record({
  "title.basics": fc.uniqueArray(
    fc
      .tuple(digits, fc.constantFrom("movie", "short"), words)
      .map(([id, type, name]) => title(`tt${id}`, type, "1990", "Drama", name)),
    { selector: ([id]) => id, minLength: 1 },
  ),
  "title.principals": fc.array(
    fc
      .tuple(digits, digits, fc.constantFrom("actor", "actress", "self"))
      .map(([id, who, category]) => credit(`tt${id}`, `nm${who}`, category)),
    { minLength: 1, maxLength: 60, size: "max" },
  ),
  "name.basics": fc.uniqueArray(
    fc.tuple(digits, words).map(([id, name]) => person(`nm${id}`, `P${name}`)),
    { selector: ([id]) => id, minLength: 1 },
  ),
});

function plainReading(dump) {
  const movies = new Set(dump["title.basics"].filter(([, type]) => type === "movie").map(([id]) => id));
  const names = new Map(dump["name.basics"]);
  const casts = new Map();
  for (const [id, , who, category] of dump["title.principals"]) {
    if (movies.has(id) && category !== "self")
      casts.set(id, [...(casts.get(id) ?? []), names.get(who) ?? who]);
  }
  return [...casts];
}

/** The same files as streams that arrive `size` bytes at a time. */
async function inChunks(folder, size) {
  const dump = await locateDump([folder]);
  for (const file of Object.values(dump.files).flat()) {
    const bytes = readFileSync(file.name);
    file.path = null;
    file.chunks = async function* () {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    };
  }
  return dump;
}

const outcome = (reading) =>
  reading.catch((error) => {
    expect(error).toBeInstanceOf(BasketflowError);
    expect(error.message).not.toContain("\n");
    return error.message;
  });

describe("where a file is cut", () => {
  it("never changes the result, in pieces or in chunks", async () => {
    const ending = fc.constantFrom(
      (text) => text,
      (text) => text.trimEnd(),
      (text) => text.replaceAll("\n", "\r\n"),
    );
    const property = fc.asyncProperty(
      tables,
      fc.integer({ min: 1, max: 200 }),
      ending,
      fc.boolean(),
      async (dump, size, end, header) => {
        const folder = dumpOf(dump, (rows, table) => end(header ? raw(rows, table) : tsv(rows)));
        const inPieces = await read(folder, {}, { pieceBytes: size, searchNamesAbove: 0 });
        expect(Object.entries(inPieces.casts)).toEqual(plainReading(dump));
        expect(await read(await inChunks(folder, size))).toEqual(inPieces);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 50 });
  });

  it("never changes the result or the line of an error, on any number of threads", async () => {
    // Enough pieces that the workers have started long before the last is taken.
    const rows = Array.from({ length: 60_000 }, (_, row) =>
      credit(`tt${(row * 7919) % 9000}`, `nm${row % 977}`),
    );
    const titles = Array.from({ length: 9000 }, (_, id) => title(`tt${id}`, id % 3 ? "movie" : "short"));
    const dump = { "title.basics": titles, "title.principals": rows, "name.basics": [person("nm1", "One")] };
    const sound = dumpOf(dump);
    const damaged = dumpOf({ ...dump, "title.principals": rows.with(59_000, ["x"]).with(59_500, ["y"]) });
    const property = fc.asyncProperty(
      fc.integer({ min: 2, max: 4 }),
      fc.integer({ min: 50, max: 400 }),
      async (threads, pieceBytes) => {
        const split = { threads, pieceBytes, bytesPerThread: 200_000 };
        expect(Object.entries((await read(sound, {}, split)).casts)).toEqual(plainReading(dump));
        await expect(read(damaged, {}, split)).rejects.toThrow("title.principals.tsv, line 59002:");
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 2 });
  });
});

it("gives a result or a named error for damaged bytes, the same however they are cut", async () => {
  const byte = fc.oneof(fc.constantFrom(0, 9, 10, 13, 34, 255), fc.nat(255));
  const damage = fc.array(fc.tuple(fc.nat(2), fc.nat(), byte), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(
    tables,
    damage,
    fc.integer({ min: 1, max: 200 }),
    fc.boolean(),
    async (dump, hits, size, skipBadRows) => {
      const files = Object.entries(filesOf(dump)).map(([name, text]) => [name, Buffer.from(text)]);
      for (const [file, at, value] of hits) files[file][1][at % files[file][1].length] = value;
      const folder = folderOf(Object.fromEntries(files));
      const options = { skipBadRows, time: "year" };
      const whole = await outcome(read(folder, options));
      expect(await outcome(read(folder, options, { pieceBytes: size }))).toEqual(whole);
      expect(await outcome(read(await inChunks(folder, size), options))).toEqual(whole);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 70 });
});
