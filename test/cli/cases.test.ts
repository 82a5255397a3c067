import { describe, expect, it } from "vitest";
import { basketflow, jsonLines } from "../support/command.js";

const lines = (baskets) => `${baskets.replaceAll(" | ", "\n")}\n`;
const times = (count, basket) => Array(count).fill(basket).join(" | ");
const LONG = times(2, Array.from({ length: 30 }, (_, item) => `i${item}`).join(" "));

async function printed(command, baskets, flags) {
  const { status, stdout, stderr } = await basketflow(`${command} - ${flags}`, { input: lines(baskets) });
  expect(status, stderr).toBe(0);
  return jsonLines(stdout);
}

describe("small inputs that are easy to get wrong", () => {
  it.each([
    [`${times(7, "a b")} | ${times(93, "c")}`, "--min-support 0.07", "c 93, a 7, b 7, ab 7"],
    ["x | x | y | y", "--min-support 0.5", "x 2, y 2"],
    ["a a | b | b", "--min-support 0.6", "b 2"],
    ["a,b, | a,,", "--min-count 1", "a 2, b 1, ab 1"],
    ['[1,"a"] | ["1","a"]', "--min-count 2", "1 2, a 2, 1a 2"],
    ["a b | b a | c a b | b c a", "--min-count 2", "a 4, b 4, ab 4, c 2, ac 2, bc 2, abc 2"],
    ["a | a | b | c | a", "--min-support 0.6 --plan son --partitions 2", "a 3"],
    ["a b | a b | a", "--min-count 2 --kind maximal", "ab 2"],
  ])("mines %s with %s", async (baskets, flags, expected) => {
    const itemsets = await printed("mine", baskets, `${flags} --output jsonl`);
    expect(itemsets.map(({ items, count }) => `${items.join("")} ${count}`).join(", ")).toBe(expected);
  });

  it.each([
    ["one path", "w x y z", "--min-count 1", 15],
    ["all of two long baskets", LONG, "--min-count 2", 2 ** 30 - 1],
    ["the closed ones", LONG, "--min-count 2 --kind closed", 1],
    ["the short ones", LONG, "--min-count 2 --max-size 2", 465],
  ])("counts %s", async (_, baskets, flags, itemsets) => {
    expect(await printed("mine", baskets, `${flags} --output count`)).toMatchObject([
      { window: null, itemsets },
    ]);
  });

  it("stops with advice rather than list a billion itemsets", async () => {
    const { status, stdout, stderr } = await basketflow("mine - --min-count 2", { input: lines(LONG) });
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/--kind closed.*--max-size/);
  });

  it("derives rules from maximal sets with exact counts", async () => {
    const rules = await printed(
      "rules",
      "a b | a b | a",
      "--min-count 2 --kind maximal --sort confidence --output jsonl",
    );
    expect(rules).toMatchObject([
      { antecedent: ["b"], consequent: ["a"], confidence: 1 },
      { antecedent: ["a"], consequent: ["b"], confidence: 2 / 3 },
    ]);
  });

  it("puts several items on the right", async () => {
    const flags = "--min-count 2 --min-confidence 1 --output jsonl";
    expect(await printed("rules", times(2, "a b c"), flags)).toHaveLength(12);
    expect(await printed("rules", times(2, "a b c"), `${flags} --max-consequent 1`)).toHaveLength(9);
  });

  it("counts more rules than it may list", async () => {
    const flags = "--min-count 2 --max-itemsets 300";
    const baskets = times(2, "a b c d e f g h");
    expect(await printed("rules", baskets, `${flags} --output count`)).toMatchObject([
      { rules: 3 ** 8 - 2 ** 9 + 1 },
    ]);
    expect((await basketflow(`rules - ${flags}`, { input: lines(baskets) })).status).toBe(2);
  });

  it("keeps an infinite conviction apart from a missing one", async () => {
    const [rule] = await printed("rules", "a b | a b | c", "--min-count 2 --output jsonl");
    expect(rule.conviction).toBe("Infinity");
  });

  it("predicts each item once, best first", async () => {
    const predictions = await printed(
      "predict",
      "a b | a b c | a b | a c",
      "--min-count 1 --item a --output jsonl",
    );
    expect(predictions).toMatchObject([
      { item: "b", label: "b", confidence: 0.75 },
      { item: "c", label: "c", confidence: 0.5 },
    ]);
  });
});
