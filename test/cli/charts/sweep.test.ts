import { mkdtempSync, writeFileSync } from "node:fs";
import { readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, expect, it } from "vitest";
import { addSweepCommand } from "../../../cli/commands/sweep.js";
import { runCommand } from "../report/run-command.js";

const folder = mkdtempSync(join(tmpdir(), "basketflow-sweep-"));
const input = join(folder, "<b>&.txt");
writeFileSync(input, "a b\na b\na b\na\nc d e f g\n");
afterAll(() => rm(folder, { recursive: true }));

const ARGS = [
  "sweep",
  input,
  "--min-count",
  "3,1",
  "--counts",
  "4",
  "--miner",
  "pcy,eclat",
  "--max-itemsets",
  "20",
];
const sweep = async (...args) =>
  (await runCommand(addSweepCommand, [...ARGS, "--shares", "100%", ...args])).stdout;

it("prints a table with the threshold that exploded, and says that the miners agree", async () => {
  const text = await sweep();
  expect(text.split("\n").slice(2, 6)).toEqual([
    "Count  Support  Itemsets  Size 1  Size 2",
    "    4    80.0%         1       1       0",
    "    3    60.0%         3       2       1",
    "    1    20.0%  too many       –       –",
  ]);
  expect(text).toMatch(/Count +pcy +eclat/);
  expect(text).toContain("agree on every itemset and count, in 3 comparisons");
});

it("prints one record a run as CSV and as JSON lines", async () => {
  const records = parse(await sweep("--output", "csv"), { columns: true });
  const objects = (await sweep("--output", "jsonl"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([records.length, objects.length]).toEqual([8, 8]);
  expect(records[2]).toMatchObject({
    series: "threshold",
    min_count: "3",
    miner: "pcy",
    size_1: "2",
    size_2: "1",
    failure: "",
  });
  expect(objects[2]).toMatchObject({
    minCount: 3,
    support: 0.6,
    minerUsed: "pcy",
    itemsets: 3,
    bySize: [2, 1],
  });
  expect(objects[4]).toMatchObject({ minCount: 1, itemsets: null, failure: records[4].failure });
});

it("draws three charts, in which the input's name is text", async () => {
  const charts = join(folder, "charts");
  await sweep("--charts", charts);
  const names = (await readdir(charts)).sort();
  expect(names).toEqual(["itemsets-by-size.svg", "time-by-share.svg", "time-by-threshold.svg"]);
  const svgs = await Promise.all(names.map((name) => readFile(join(charts, name), "utf8")));
  for (const svg of svgs) {
    expect(svg).toContain("&lt;b&gt;&amp;.txt");
    expect(svg).not.toMatch(/<b>|NaN|undefined/);
  }
  expect(svgs[0]).toContain(">too many<");
  expect(svgs[2]).toContain(">eclat<");
});

it("keeps a long legend above the plot, and marks the runs in which a plan gave way", async () => {
  const [wide, charts] = [join(folder, "wide.txt"), join(folder, "many")];
  writeFileSync(wide, `a b\na b\n${Array.from("cdefghijklmnop").join(" ")}\n`);
  const algorithms = "--plans single,son,levelwise,pfp --miners apriori,pcy,fpgrowth,eclat".split(" ");
  const settings = "--counts 2 --shares 100% --partitions 2 --threads 1".split(" ");
  await runCommand(addSweepCommand, ["sweep", wide, ...algorithms, ...settings, "--charts", charts]);
  const svg = await readFile(join(charts, "time-by-share.svg"), "utf8");
  const heightsOf = (text) =>
    Array.from(svg.matchAll(/translate\([\d.]+ ([\d.]+)\)[^>]*>([^<]*)</g))
      .filter((match) => text.test(match[2]))
      .map((match) => Number(match[1]));
  const [legend, ticks] = [heightsOf(/ \+ /), heightsOf(/ m?s$/)];
  expect([legend.length, ticks.length > 0]).toEqual([16, true]);
  expect(Math.max(...legend) + 20).toBeLessThan(Math.min(...ticks));
  expect(svg).toContain("another exact plan took over");
});
