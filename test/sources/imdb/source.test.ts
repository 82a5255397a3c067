import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { locateDump } from "../../../sources/imdb/locate.js";
import { openDump } from "../../../sources/imdb/open-dump.js";
import { TableReader, TUNING } from "../../../sources/imdb/table-reader.js";
import { credit, dumpOf, person, raw } from "./dumps.js";

const ids = Array.from(
  { length: 3000 },
  (_, index) => `nm${index % 2 ? 1_000_000 + index : 10_000_000 + index * 10}`,
).sort();
const names = ids.map((id) => person(id, `Name of ${id}`));
const credits = Array.from({ length: 60_000 }, (_, row) => credit(`tt${row >> 2}`, ids[row % ids.length]));
const dumpWith = (people, save) => dumpOf({ "title.principals": credits, "name.basics": people }, save);

async function open(folder, context = { threads: 1 }) {
  const dump = await locateDump([folder]);
  const scans = vi.spyOn(TableReader.prototype, "scan");
  onTestFinished(() => scans.mockRestore());
  scans.mockClear();
  const readsOfNames = () => scans.mock.calls.filter(([{ kind }]) => kind === "names").length;
  const tuning = { ...TUNING, searchNamesAbove: 0, pieceBytes: 4096, bytesPerThread: 1 };
  return { source: await openDump(dump, {}, context, tuning), readsOfNames };
}

describe("labels", () => {
  async function labelEach(folder, items) {
    const { source, readsOfNames } = await open(folder);
    for await (const _ of source.batches);
    const labels = [];
    for (const item of items) labels.push(...(await source.vocabulary.labels([item])));
    await source.close();
    return { labels, reads: readsOfNames() };
  }
  const some = [0, 1, 77, 1500, 2998, 2999, ...new Array(500).fill(77)];
  const namesOf = (items) => items.map((item) => `Name of ${ids[item]}`);

  it("come from a sorted file without reading it through", async () => {
    expect(await labelEach(dumpWith(names), some)).toEqual({ labels: namesOf(some), reads: 0 });
  });

  it("come from one reading of a file that is unsorted or gzipped", async () => {
    for (const folder of [
      dumpWith(names.toReversed()),
      dumpWith(names, (...table) => gzipSync(raw(...table))),
    ]) {
      expect(await labelEach(folder, some)).toEqual({ labels: namesOf(some), reads: 1 });
    }
  });

  it("come from one reading when nearly all are asked for", async () => {
    const all = [...ids.keys()];
    expect(await labelEach(dumpWith(names), all)).toEqual({ labels: namesOf(all), reads: 1 });
  });

  it.each([
    ["UTF-8", "utf8", 1],
    ["Windows-1252", "latin1", 2],
  ])("are the same as bytes, from a file in %s", async (_, encoding, reads) => {
    const odd = ["Zoë", " Ann ", "\\N", '"A ""B"", C"', "nora", ids[5], "Jo\u00a0"];
    const people = names.map((row, at) => (at < odd.length ? person(ids[at], odd[at]) : row)).toSpliced(9, 1);
    const { source, readsOfNames } = await open(
      dumpWith(people, (...table) => Buffer.from(String(raw(...table)), encoding)),
      { threads: 2 },
    );
    for await (const _ of source.batches);
    const spelled = [];
    await source.vocabulary.spell(Int32Array.from(ids.keys()), (id, label) =>
      spelled.push([String(id), label && String(label)]),
    );
    await source.close();
    const labels = ["Zoë", "Ann", null, 'A "B", C', "nora", null, "Jo"];
    expect(spelled).toEqual(
      ids.map((id, at) => [id, at < odd.length ? labels[at] : at === 9 ? null : `Name of ${id}`]),
    );
    expect(readsOfNames()).toBe(reads);
  });

  it("fall back to the id where the name is missing or null", async () => {
    const folder = dumpWith(names.with(1, person(ids[1], "\\N")).toSpliced(2, 1));
    expect((await labelEach(folder, [0, 1, 2])).labels).toEqual([`Name of ${ids[0]}`, ids[1], ids[2]]);
  });
});

describe("a source", () => {
  const folder = dumpWith(names);

  it("streams: progress rises, and each batch's people can be named as it comes", async () => {
    const { source } = await open(folder);
    const progress = [source.summary().progress];
    for await (const { items, whole } of source.batches) {
      expect(whole).toBe(false);
      expect(await source.vocabulary.labels(items)).toEqual(
        Array.from(items, (item) => `Name of ${ids[item]}`),
      );
      progress.push(source.summary().progress);
    }
    await source.close();
    expect(progress.map((share) => Math.round(share * 4))).toEqual([0, 1, 2, 3, 4]);
  });

  it("stops reading when it is closed early", async () => {
    const { source } = await open(folder, { threads: 2 });
    const batches = source.batches[Symbol.asyncIterator]();
    await batches.next();
    await source.close();
    expect((await batches.next()).done).toBe(true);
    expect(source.summary().rows).toBeLessThan(credits.length / 2);
  });

  it("throws the reason of an abort", async () => {
    const controller = new AbortController();
    const { source } = await open(folder, { threads: 2, signal: controller.signal });
    const drain = async () => {
      for await (const _ of source.batches) controller.abort(new Error("enough"));
    };
    await expect(drain()).rejects.toThrow(/^enough$/);
    await source.close();
  });
});
