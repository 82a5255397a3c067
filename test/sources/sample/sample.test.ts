import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { COLUMNS } from "../../../sources/imdb/tables.js";
import { writeSampleDump } from "../../../sources/sample/sample-dump.js";
import { writeSampleTweets } from "../../../sources/sample/sample-tweets.js";
import { folderOf, read } from "../imdb/dumps.js";
import { itemsetsOf } from "../imdb/itemsets.js";

async function sample(options) {
  const folder = join(folderOf({}), "new");
  const counts = await writeSampleDump(folder, options);
  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name)));
  return { folder, counts, files };
}

describe("the sample dump", () => {
  it("has IMDb's columns, its order of ids, and the counts that it reports", async () => {
    const { folder, counts } = await sample({ titles: 3000, seed: 1 });
    const sizes = {
      "title.basics": 3000,
      "title.principals": counts.principals,
      "name.basics": counts.names,
    };
    for (const [table, size] of Object.entries(sizes)) {
      const [header, ...rows] = readFileSync(join(folder, `${table}.tsv`), "utf8")
        .trimEnd()
        .split("\n")
        .map((line) => line.split("\t"));
      const ids = rows.map(([id]) => id);
      expect(header).toEqual(COLUMNS[table]);
      expect(new Set(rows.map((row) => row.length))).toEqual(new Set([header.length]));
      expect(ids).toEqual(ids.toSorted());
      expect(new Set(ids.map((id) => id.length - 2))).toEqual(new Set([7, 8]));
      expect(table === "title.principals" ? rows.length : new Set(ids).size).toBe(size);
    }
    const { baskets, labels, summary } = await read(folder);
    expect(baskets).toHaveLength(counts.films);
    expect(labels.filter((label) => !label.startsWith("Synth "))).toEqual([]);
    expect(new Set(labels).size).toBe(labels.length);
    expect(summary.warnings).toEqual([]);
  });

  it("is the same for one seed, gzipped or not, and differs for another", async () => {
    const { files } = await sample({ titles: 100, seed: 1 });
    const packed = await sample({ titles: 100, seed: 1, gzip: true });
    expect(packed.files.map((file) => `${gunzipSync(file)}`)).toEqual(files.map(String));
    expect((await sample({ titles: 100, seed: 2 })).files.map(String)).not.toEqual(files.map(String));
  });

  it.each([20_000, 50_000])("has groups, and not too many, at %i titles", async (titles) => {
    const result = await read((await sample({ titles, seed: 1 })).folder);
    for (const support of [0.0005, 0.002]) {
      const { bySize, itemsets } = itemsetsOf(result, Math.ceil(support * result.baskets.length));
      expect(bySize.length).toBeGreaterThanOrEqual(3);
      expect(itemsets.counts.length).toBeLessThan(5000);
    }
  });

  it("can be as small as one title, and no smaller", async () => {
    const { folder, counts } = await sample({ titles: 1, seed: 1 });
    expect((await read(folder)).baskets).toHaveLength(counts.films);
    for (const titles of [0, 1.5, Number.NaN, 1e9]) {
      await expect(sample({ titles, seed: 1 })).rejects.toMatchObject({ code: "BAD_OPTION" });
    }
  });

  it("names a folder that it cannot write", async () => {
    const blocked = join(folderOf({ file: "" }), "file", "dump");
    await expect(writeSampleDump(blocked, { titles: 5, seed: 1 })).rejects.toMatchObject({
      code: "OUTPUT_FAILED",
    });
  });
});

describe("the sample tweets", () => {
  async function tweetsOf(seed) {
    const file = join(folderOf({}), "tweets.csv");
    await writeSampleTweets(file, { tweets: 2500, seed });
    return parse(readFileSync(file), { columns: true });
  }

  it("are seeded CSV with everything that a tokeniser must handle", async () => {
    const tweets = await tweetsOf(1);
    expect(tweets).toHaveLength(2500);
    expect(tweets[0]).toMatchObject({ id: "1", date: "2021-01-01T00:00:00Z" });
    expect(new Set(tweets.map(({ language }) => language))).toEqual(new Set(["en", "es", "de", "fr"]));
    for (const feature of [/\n/, /"/, /https:/, /@\w/, /#\w/, /\p{Extended_Pictographic}/u, / the /]) {
      expect(tweets.some(({ text }) => feature.test(text))).toBe(true);
    }
    expect(await tweetsOf(1)).toEqual(tweets);
    expect(await tweetsOf(2)).not.toEqual(tweets);
  });

  it("have groups of words at 10%, and more at 1%", async () => {
    const ids = new Map();
    const baskets = (await tweetsOf(1)).map(({ text }) =>
      (
        text
          .toLowerCase()
          .replace(/https\S+/, "")
          .match(/[a-z]{5,}/g) ?? []
      ).map((word) => ids.get(word) ?? ids.set(word, ids.size).size - 1),
    );
    const groupsAt = (count) => itemsetsOf({ baskets, ids: [...ids] }, count).bySize[2];
    expect(groupsAt(250)).toBeGreaterThan(0n);
    expect(groupsAt(25)).toBeGreaterThan(groupsAt(250));
  });
});
