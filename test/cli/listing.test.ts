import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { mine } from "../../pipelines/api/index.js";
import { Random } from "../../sources/sample/random.js";
import { file } from "../sources/read.js";
import { basketflow, COMMAND, jsonLines } from "../support/command.js";

const sortedLines = (text) => text.split("\n").sort().join("\n");
const numbers = (length) => Array.from({ length }, (_, item) => item);
const random = new Random(18);
const denseBaskets = (count, items, share) =>
  numbers(count).map(() => numbers(items).filter(() => random.chance(share)));
const asFile = (baskets) => file(baskets.map((items) => `${items.join(" ")}\n`).join(""));
const SMALL = asFile(denseBaskets(12, 10, 0.7));
/** Its 2^45 itemsets could never be held, or all be written. */
const ENDLESS = asFile([numbers(45), numbers(45)]);

async function printed(input, flags) {
  const { status, stdout, stderr } = await basketflow(["mine", input, ...flags.split(" ")]);
  expect(status, stderr).toBe(0);
  return stdout;
}

async function gathered(input, options) {
  const found = [];
  for await (const itemset of mine(input, { ...options, unsorted: true }))
    found.push(JSON.stringify(itemset));
  return found.sort();
}

describe("--output fimi", () => {
  it("is the ids and the count, and quotes an id that could be misread", async () => {
    const input = file('["tea","jam"]\n["tea","jam"]\n["jam tea"]\n["(2)"]\n["a\\"b"]\n');
    expect(await printed(input, "--min-count 1 --output fimi")).toBe(
      'jam (2)\ntea (2)\njam tea (2)\n"(2)" (1)\n"a\\"b" (1)\n"jam tea" (1)\n',
    );
  });

  it.each([
    "rules - --output fimi",
    "mine - --output fimi --window tumbling:2",
    "mine - --unsorted",
    "mine - --unsorted --output csv --changes",
  ])("and --unsorted refuse what they cannot show: %s", async (command) =>
    expect(await basketflow(command, { input: "a b\n" })).toMatchObject({ status: 2, stdout: "" }),
  );
});

describe("--unsorted", () => {
  it.each([
    "--output fimi",
    "--output csv --window sliding:8/2",
    "--output jsonl --kind closed",
    "--output csv --kind maximal --plan son",
  ])("gives the lines of the sorted list: %s", async (flags) => {
    const [sorted, unsorted] = await Promise.all(
      ["", " --unsorted"].map((more) => printed(SMALL, `--min-count 2 ${flags}${more}`)),
    );
    expect([sortedLines(unsorted), sorted.length > 100]).toEqual([sortedLines(sorted), true]);
  });

  it("gives whole lines from every thread to a pipe that is slow", async () => {
    const args = ["mine", asFile(denseBaskets(300, 22, 0.6)), "--min-count", "6", "--output", "fimi"];
    const child = spawn(process.execPath, [COMMAND, ...args, "--unsorted", "--threads", "3"]);
    onTestFinished(() => void child.kill("SIGKILL"));
    const chunks = [];
    // Other threads join a search that has taken a while.
    for await (const chunk of child.stdout) if (chunks.push(chunk) < 20) await sleep(50);
    const { stdout } = await basketflow(args);
    expect([
      stdout.length > 2e6,
      sortedLines(Buffer.concat(chunks).toString()) === sortedLines(stdout),
    ]).toEqual([true, true]);
  });

  it("has no bound, and ends quietly when its reader leaves", async () => {
    const child = spawn(process.execPath, [
      COMMAND,
      "mine",
      ENDLESS,
      "--min-count",
      "2",
      "--output",
      "jsonl",
      "--unsorted",
    ]);
    onTestFinished(() => void child.kill("SIGKILL"));
    const [first] = await once(child.stdout, "data");
    child.stdout.destroy();
    const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect([
      jsonLines(first.toString().split("\n")[0])[0].count,
      status,
      /error/i.test(said.join("")),
    ]).toEqual([2, 0, false]);
  });

  it("keeps a bound that is given, and says when the disk is full", async () => {
    const args = ["mine", SMALL, "--min-count", "1", "--output", "fimi", "--unsorted"];
    expect((await basketflow([...args, "--max-itemsets", "9"])).status).toBe(2);
    const child = spawn(process.execPath, [COMMAND, ...args], {
      stdio: ["ignore", openSync("/dev/full", "w"), "pipe"],
    });
    const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect([status, said.join("")]).toEqual([1, expect.stringContaining("cannot write the results")]);
  });
});

describe("the library's unsorted", () => {
  it.each([{}, { window: "tumbling:6", kind: "closed" }, { miner: "apriori" }, { top: 5 }])(
    "gives what mine gives: %j",
    async (options) => {
      const windows = await mine(SMALL, { minCount: 2, ...options });
      const due = windows.flatMap(({ window, itemsets }) =>
        itemsets.map((itemset) => JSON.stringify({ window, ...itemset })),
      );
      expect(await gathered(SMALL, { minCount: 2, ...options })).toEqual(due.sort());
    },
  );

  it("waits for its caller, and stops when that leaves or aborts", async () => {
    const seen = new Set();
    for await (const { items } of mine(ENDLESS, { minCount: 2, unsorted: true }))
      if (seen.add(items.join()).size === 5000) break;
    expect(seen.size).toBe(5000);
    const stopping = new AbortController();
    async function abortAtFirst() {
      for await (const _ of mine(ENDLESS, { minCount: 2, unsorted: true, signal: stopping.signal }))
        stopping.abort(new Error("enough"));
    }
    await expect(abortAtFirst()).rejects.toThrow("enough");
  });

  it("fails as mine does", async () => {
    await expect(gathered(SMALL, { minCount: 1, maxItemsets: 9 })).rejects.toMatchObject({
      code: "TOO_MANY_RESULTS",
    });
    await expect(gathered(SMALL, { minConfidence: 1 })).rejects.toMatchObject({ code: "BAD_OPTION" });
    await expect(gathered("no-such-file", {})).rejects.toMatchObject({ code: "MISSING_INPUT" });
  });
});
