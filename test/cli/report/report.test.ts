import { mkdtempSync, writeFileSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { addReportCommand } from "../../../cli/commands/report.js";
import { trimResults } from "../../../cli/report/trim-results.js";
import { listingOf } from "../../../schemas/data/results.js";
import { resultOf } from "../output/results.js";
import { dataOf, runCommand } from "./run-command.js";

const folder = mkdtempSync(join(tmpdir(), "basketflow-report-"));
const input = join(folder, "shop.txt");
const out = join(folder, "new", "report.html");
writeFileSync(input, "a b c\na b\na b\nc\n");
afterAll(() => rm(folder, { recursive: true }));

async function report(...args) {
  const { stderr } = await runCommand(addReportCommand, ["report", "--out", out, ...args]);
  const html = await readFile(out, "utf8");
  return { html, stderr, data: dataOf(html) };
}

describe("the report command", () => {
  it("holds the itemsets, the rules and how they were mined", async () => {
    const { data } = await report(input, "--min-support", "75%");
    expect(data.labels).toEqual(["a", "b"]);
    expect(JSON.stringify(data.windows[0].itemsets)).toBe("[[3,[0]],[3,[1]],[3,[0,1]]]");
    expect(JSON.stringify(data.windows[0].rules)).toBe("[[3,1,1.33333,[0],[1]],[3,1,1.33333,[1],[0]]]");
    expect(Object.fromEntries(data.facts)).toMatchObject({
      Size: "4 baskets from 4 rows",
      Threshold: "in at least 75% of the baskets",
      Rules: "confidence at least 50%; at most 1 item on the right; ranked by lift",
    });
  });

  it("names the input but not its folder, and credits its libraries", async () => {
    const { html, data } = await report(input);
    expect(data.title).toBe("shop.txt");
    expect(html).not.toContain(folder);
    for (const name of ["echarts, LICENSE", "echarts, NOTICE", "zrender, LICENSE", "d3-force, LICENSE"])
      expect(html).toContain(name);
  });

  it("has one entry a window, and no rules when told", async () => {
    const { data } = await report(input, "--min-count", "1", "--window", "tumbling:2", "--no-rules");
    expect(data.windows.map(({ name, ruleTotal }) => [name, ruleTotal])).toEqual([
      ["Positions 0–1", null],
      ["Positions 2–3", null],
    ]);
  });

  it("says on the page and the terminal when it is cut", async () => {
    const { data, stderr } = await report(input, "--min-count", "1", "--rows", "2");
    expect(data.windows[0].itemsets).toHaveLength(2);
    expect(data.warnings).toEqual([expect.stringContaining("the 2 commonest of 7 itemsets")]);
    expect(stderr).toContain(data.warnings[0]);
  });

  it.each([
    [[], "either an input"],
    [[input, "--job", "j"], "either an input"],
    [[input, "--out", input], "also an input"],
    [[input, "--out", folder], "is a folder"],
    [[input, "--out", join(input, "under-a-file.html")], "cannot write"],
    [[input, "--rows", "few"], "--rows must be"],
    [[input, "--no-rules", "--sort", "lift"], "--sort cannot go with --no-rules"],
    [["--job", "j", "--min-count", "3"], "--min-count cannot go with --job"],
    [[input, "--tls"], "--tls needs --job"],
  ])("refuses bad arguments, case %#", async (args, message) => {
    await expect(report(...args)).rejects.toThrow(message);
  });
});

describe("trimming", () => {
  it("keeps small windows whole and shares the rest", () => {
    const results = ["a", "abcd", "abcde"].map((items) => resultOf([[...items]], 1));
    expect(trimResults(results, 21).map(({ itemsets }) => itemsets.length)).toEqual([1, 10, 10]);
  });

  it("keeps the shortest rules, in their order", () => {
    const result = resultOf([[..."abcde"], ["x", "y"], ["x"]], 1);
    const [{ rules }] = trimResults([result], 22);
    expect([...rules]).toEqual(result.rules.filter(({ antecedent }) => antecedent.length === 1));
  });

  it("refuses a page that no browser could open", () => {
    const result = resultOf([], 1, { itemsets: listingOf(4_000_000, () => null) });
    expect(() => trimResults([result], Infinity)).toThrow("too many for a browser");
  });
});
