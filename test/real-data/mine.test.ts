import { describe, expect, it } from "vitest";
import { basketflow, jsonLines } from "../support/command.js";
import { hasRealData, realData } from "../support/real-data.js";

const INVOICES = "retail/online-retail.csv.gz --basket-column InvoiceNo --item-column StockCode";
const BY_MONTH = "--time timestamp --time-column InvoiceDate --window tumbling:28d";

async function printed(command, line) {
  const [path, ...flags] = line.split(" ");
  const { status, stdout, stderr } = await basketflow([
    command,
    realData(path),
    ...flags,
    "--output",
    "jsonl",
  ]);
  expect(status, stderr).toBe(0);
  return jsonLines(stdout);
}

describe.runIf(hasRealData)("the command on real data", () => {
  it.each([
    ["imdb-head --min-count 5", 1, 644, 4582],
    ["imdb-head --title-types movie,short --min-count 10", 1, 2535, 49735],
    ["imdb-raw --title-types movie,short --min-count 5", 1, 3394, 32328],
    ["imdb-tiny --min-count 2", 1, 7, 19],
    ["films --min-support 0.05%", 1, 1857, 62439],
    ["films --min-support 0.05% --plan son", 1, 1857, 62439],
    ["films --min-count 10", 1, 3449, 82870],
    ["letterboxd-layout/actors.csv.gz --min-count 10", 1, 3449, 82870],
    ["films --min-count 5", 1, 270313, 1438606],
    ["films --min-count 3 --max-size 2", 1, 14158, 129115],
    ["films --time year --window tumbling:10 --min-count 8", 13, 4105, 59109],
    ["films --time year --window sliding:10/5 --min-count 8", 26, 8389, 120584],
    ["films --time year --window cumulative:25 --min-count 8", 5, 11262, 248182],
    ["retail/groceries.csv --min-support 1%", 1, 333, 82103],
    ["retail/groceries.csv --min-support 0.1%", 1, 13492, 339547],
    [`${INVOICES} --min-support 1%`, 1, 1087, 465482],
    [`${INVOICES} ${BY_MONTH} --min-count 40 --max-size 3`, 15, 5545, 333169],
    ["fimi/retail.dat.gz --min-count 89", 1, 7589, 1859296],
    ["fimi/T10I4D100K.dat.gz --min-count 500", 1, 1073, 1257955],
    ["fimi/mushroom.dat.gz --min-count 2438", 1, 2735, 8192060],
    ["fimi/chess.dat.gz --min-count 2877", 1, 622, 1839242],
  ])("mine %s", async (line, windows, itemsets, sum) => {
    const found = await printed("mine", line);
    expect([found.length, found.reduce((total, { count }) => total + count, 0)]).toEqual([itemsets, sum]);
    const [path, ...flags] = line.split(" ");
    const counted = await basketflow(["mine", realData(path), ...flags, "--output", "count"]);
    expect(jsonLines(counted.stdout)).toHaveLength(windows);
  });

  it("names the top pair of the films, and lists their closed itemsets at count 3", async () => {
    const [pair] = await printed("mine", "films --min-size 2 --top 1");
    expect([pair.labels.toSorted(), pair.count]).toEqual([["Bebe Daniels", "Harold Lloyd"], 51]);
    expect(await printed("mine", "films --min-count 3 --kind closed")).toHaveLength(12179);
  });
});
