// Times two seconds of calls that list every itemset of baskets in memory. Arguments: library, file, separator, count.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../schemas/package-file.js";

type List = (baskets: string[][], minCount: number) => Promise<number[]>;

interface NodeFpgrowth {
  FPGrowth: new (support: number) => { exec(baskets: string[][]): Promise<{ support: number }[]> };
}

const LIBRARIES: Record<string, () => Promise<List>> = {
  async basketflow() {
    const entry = pathToFileURL(packageFile("dist/pipelines/api/index.js")).href;
    const { mine }: typeof import("../../pipelines/api/index.js") = await import(entry);
    return async (baskets, minCount) =>
      (await mine(baskets, { minCount }))[0].itemsets.map(({ count }) => count);
  },
  async fpgrowth() {
    const { FPGrowth } = createRequire(import.meta.url)("node-fpgrowth") as NodeFpgrowth;
    return async (baskets, minCount) =>
      (await new FPGrowth((minCount - 0.5) / baskets.length).exec(baskets)).map(({ support }) => support);
  },
};

const [library, file, separator, minCount] = process.argv.slice(2);
const list = await LIBRARIES[library]();
const baskets = readFileSync(file, "utf8")
  .trim()
  .split("\n")
  .map((line) =>
    line
      .split(separator)
      .map((item) => item.trim())
      .filter((item) => item !== ""),
  );

const calls: number[] = [];
let counts: number[] = [];
while (calls.length < 2 || calls.reduce((sum, seconds) => sum + seconds) < 2) {
  const started = performance.now();
  counts = await list(baskets, Number(minCount));
  calls.push((performance.now() - started) / 1000);
}
console.log(JSON.stringify({ calls, answer: [counts.length, counts.reduce((sum, count) => sum + count)] }));
