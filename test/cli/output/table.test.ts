import stringWidth from "string-width";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { formatWindow } from "../../../cli/output/format.js";
import {
  createChangePrinter,
  createItemsetPrinter,
  createRulePrinter,
} from "../../../cli/output/printers.js";
import { printed, repeat, resultOf } from "./results.js";

const output = "table";
const troupe = [..."abcdefghij"];
const loners = Array.from({ length: 40 }, (_, i) => repeat(50, [`loner ${i}`])).flat();
const crowd = resultOf(
  [...loners, ...repeat(9, troupe), ...repeat(5, ["Ann", "Bo"]), ...repeat(4, ["x", "y", "z"])],
  4,
);

beforeEach(() => {
  vi.stubEnv("NO_COLOR", "1");
  vi.stubEnv("FORCE_COLOR", "");
  vi.stubEnv("TERM", "xterm");
});
afterEach(() => vi.unstubAllEnvs());

describe("the table of itemsets", () => {
  it("puts groups above single items", async () => {
    const result = resultOf([["a", "b", "c"], ["a", "b", "c"], ["a"], ["d"]], 2, {
      window: { start: 1990, end: 2000 },
    });
    expect(await printed(createItemsetPrinter, { output }, [result])).toEqual([
      "1990–1999 · 7 itemsets in 4 baskets · count 2 or more",
      "",
      "Count  Support  Pairs (3)",
      "    2    50.0%  a + b",
      "    2    50.0%  a + c",
      "    2    50.0%  b + c",
      "",
      "Count  Support  Larger groups (1)",
      "    2    50.0%  a + b + c",
      "",
      "Count  Support  Single items (3)",
      "    3    75.0%  a",
      "    2    50.0%  b",
      "    2    50.0%  c",
    ]);
  });

  it("buries no group under the subsets of a commoner one", async () => {
    const text = (await printed(createItemsetPrinter, { output, rows: 10 }, [crowd])).join("\n");
    for (const group of [troupe.join(" + "), "Ann + Bo", "x + y + z"])
      expect(text).toContain(`%  ${group}\n`);
  });

  it.each([0, 1, 2, 7, 20, 1072, 1073, Infinity])(
    "shows %d rows when asked, and counts the rest",
    async (rows) => {
      const lines = await printed(createItemsetPrinter, { output, rows }, [crowd]);
      const shown = new Set(lines.filter((line) => line.includes("%"))).size;
      const left =
        /^([\d,]+) more itemsets? not shown: use --rows N or --rows all/.exec(lines.at(-1))?.[1] ?? "0";
      expect(shown).toBe(Math.min(rows, 1073));
      expect(shown + Number(left.replace(",", ""))).toBe(1073);
    },
  );

  it("wraps long rows to the terminal, and loses no character", async () => {
    const names = ["a name of several words", "東京物語".repeat(9), "z".repeat(70)];
    const lines = await printed(createItemsetPrinter, { output, columns: 44 }, [resultOf([names], 1)]);
    expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(44);
    expect(lines.join("").match(/東/g)).toHaveLength(4 * 9);
    expect(lines.join("").match(/z/g)).toHaveLength(4 * 70);
  });

  it("is styled only on a terminal without NO_COLOR", async () => {
    const isStyled = async (columns) =>
      (await printed(createItemsetPrinter, { output, columns }, [crowd])).join().includes("\u001b[");
    expect(await isStyled(80)).toBe(false);
    vi.stubEnv("NO_COLOR", "");
    expect([await isStyled(80), await isStyled(undefined)]).toEqual([true, false]);
  });
});

describe("the table of rules", () => {
  it("lines up its arrows after wide characters", async () => {
    const result = resultOf(
      [
        ["三船敏郎と志村喬", "x"],
        ["e\u0301 🎬", "y"],
      ],
      1,
    );
    const rows = (await printed(createRulePrinter, { output }, [result])).filter((line) =>
      line.includes("→"),
    );
    expect(rows).toHaveLength(4);
    expect(new Set(rows.map((row) => stringWidth(row.split("→")[0]))).size).toBe(1);
  });

  it("passes over variations on one group, and says so", async () => {
    const lines = await printed(createRulePrinter, { output, rows: 11 }, [crowd]);
    expect(lines.join("\n")).toMatch(/Bo +→ +Ann/);
    expect(lines.at(-1)).toMatch(/^5,110 more rules not shown, with [\d,]+ variations/);
  });

  it("streams more rows than it measures", async () => {
    const lines = await printed(createRulePrinter, { output, rows: Infinity }, [crowd]);
    expect(lines.filter((line) => line.includes("→"))).toHaveLength(crowd.rules.length);
  });
});

it("lists changes to groups first, the biggest on top", async () => {
  const row = (items, change, count, previousCount) => ({
    items,
    labels: items,
    change,
    count,
    previousCount,
  });
  const changes = [
    row(["a"], "added", 90, null),
    row(["a", "b"], "changed", 5, 4),
    row(["b", "c"], "removed", 0, 7),
  ];
  const lines = await printed(createChangePrinter, { output }, [crowd, changes]);
  expect(lines[0]).toContain("1 added, 1 changed, 1 removed");
  expect(lines.slice(3)).toEqual([
    "removed       7    –  b + c",
    "changed       4    5  a + b",
    "added         –   90  a",
  ]);
});

it.each([
  ["year", 1994, 1995, "1994"],
  ["year", null, 1925, "Up to 1924"],
  ["position", 1000, 2000, "Positions 1,000–1,999"],
  ["timestamp", "2010-12-01", "2010-12-29", "2010-12-01 to 2010-12-28 UTC"],
  ["timestamp", "1969-12-30", "1969-12-31", "1969-12-30 UTC"],
  ["timestamp", "2010-12-01T08:00Z", "2010-12-01T08:00:30Z", "2010-12-01 08:00 to 08:00:30 UTC"],
  ["timestamp", "2010-12-01T18:00Z", "2010-12-02", "2010-12-01 18:00 to 2010-12-02 00:00 UTC"],
  ["timestamp", null, "2010-12-01T06:00Z", "Before 2010-12-01 06:00 UTC"],
])("heads the %s window from %s to %s as %s", (clock, start, end, heading) => {
  const time = (value) => (typeof value === "string" ? Date.parse(value) : value);
  expect(formatWindow({ start: time(start), end: time(end) }, { clock })).toBe(heading);
});
