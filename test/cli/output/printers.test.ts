import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  createChangePrinter,
  createItemsetPrinter,
  createPredictionPrinter,
  createRulePrinter,
} from "../../../cli/output/printers.js";
import { HOSTILE_NAMES, printed, resultOf, ruleOf } from "./results.js";

const pair = { items: ["nm1", "nm2"], labels: ["A", "B"], count: 3, support: 0.6 };
const decade = resultOf([["a"]], 1, {
  window: { start: 1910, end: 1920 },
  itemsets: [pair],
  bySize: [0n, 1n],
});
const rule = ruleOf(["a"], ["b"], {
  count: 3,
  support: 0.6,
  confidence: 1,
  lift: 1.25,
  conviction: Infinity,
});
const withRule = resultOf([["a", "b"]], 1, { rules: [rule] });
const change = { ...pair, change: "changed", previousCount: 5 };
const predicted = {
  window: null,
  basket: null,
  given: ["a"],
  predictions: [{ item: "b", label: "B", confidence: 0.75, lift: 1.5, because: ["a"] }],
};

describe("JSON lines", () => {
  const jsonl = { output: "jsonl" };

  it("writes an itemset's fields in a fixed order", async () => {
    expect(await printed(createItemsetPrinter, jsonl, [decade])).toEqual([
      '{"window":{"start":1910,"end":1920},"items":["nm1","nm2"],"labels":["A","B"],"count":3,"support":0.6}',
    ]);
  });

  it("writes every measure of a rule, and keeps infinity apart from missing", async () => {
    const [line] = await printed(createRulePrinter, jsonl, [withRule]);
    expect(line).toContain(
      '{"window":null,"antecedent":["a"],"consequent":["b"],"count":3,"support":0.6,"confidence":1,"lift":1.25,',
    );
    expect(JSON.parse(line)).toEqual({ ...rule, window: null, conviction: "Infinity" });
  });

  it("adds the kind of change and the count before", async () => {
    const [line] = await printed(createChangePrinter, jsonl, [decade, [change]]);
    expect(JSON.parse(line)).toEqual({ window: decade.window, ...change });
  });

  it("names the basket of a prediction only when there is one", async () => {
    const lines = await printed(createPredictionPrinter, jsonl, [predicted], [{ ...predicted, basket: "7" }]);
    const start = '{"item":"b","label":"B","confidence":0.75,"lift":1.5,"because":["a"],"window":null';
    expect(lines).toEqual([`${start}}`, `${start},"basket":"7"}`]);
  });

  it("gives back any name exactly", async () => {
    const names = fc.oneof(
      fc.string({ unit: "binary", minLength: 1 }),
      fc.constantFrom(...HOSTILE_NAMES, "\ud800"),
    );
    const property = fc.asyncProperty(names, async (name) => {
      const [line] = await printed(createItemsetPrinter, jsonl, [resultOf([[name]], 1)]);
      expect(JSON.parse(line).items).toEqual([name]);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe("counts", () => {
  const count = { output: "count" };

  it("are exact beyond 2^53", async () => {
    const result = resultOf([["a"]], 1, { bySize: [2n, 2n ** 60n + 1n] });
    expect(await printed(createItemsetPrinter, count, [result])).toEqual([
      '{"window":null,"baskets":1,"itemsets":1152921504606846979,"bySize":[2,1152921504606846977]}',
    ]);
  });

  it("include rules, changes and predictions", async () => {
    expect((await printed(createRulePrinter, count, [withRule]))[0]).toContain('"bySize":[2,1],"rules":1}');
    expect((await printed(createChangePrinter, count, [decade, [change]]))[0]).toContain(
      '"added":0,"changed":1,"removed":0}',
    );
    expect(await printed(createPredictionPrinter, count, [predicted])).toEqual([
      '{"window":null,"predictions":1}',
    ]);
  });
});

describe("CSV", () => {
  const csv = { output: "csv" };

  it("has one header for all windows", async () => {
    const cumulative = { ...decade, window: { start: null, end: 1930 } };
    expect(await printed(createItemsetPrinter, csv, [decade], [cumulative])).toEqual([
      "window_start,window_end,items,labels,size,count,support",
      "1910,1920,nm1|nm2,A|B,2,3,0.6",
      ",1930,nm1|nm2,A|B,2,3,0.6",
    ]);
  });

  it("has a header when nothing was found", async () => {
    expect(await printed(createItemsetPrinter, csv, [resultOf([["a"]], 2)])).toEqual([
      "items,labels,size,count,support",
    ]);
  });

  it("puts each value under its own column", async () => {
    const read = async (create, call) =>
      parse((await printed(create, csv, call)).join("\n"), { columns: true })[0];
    expect(await read(createRulePrinter, [withRule])).toMatchObject({
      consequent: "b",
      conviction: "Infinity",
      zhang: "-0.25",
    });
    expect(await read(createChangePrinter, [decade, [change]])).toMatchObject({
      change: "changed",
      previous_count: "5",
    });
    expect(await read(createPredictionPrinter, [{ ...predicted, basket: "x,y" }])).toMatchObject({
      basket: "x,y",
      because: "a",
    });
  });

  it.each([
    ["=1+1", "'=1+1"],
    ["+cmd", "'+cmd"],
    ["-2+3", "'-2+3"],
    ["@SUM(A1)", "'@SUM(A1)"],
    ["-5", "-5"],
    ['say "a, b"', 'say "a, b"'],
    ["a|b\\", "a\\|b\\\\"],
  ])("writes the name %s as the cell %s", async (name, cell) => {
    const [, line] = await printed(createItemsetPrinter, csv, [resultOf([[name]], 1)]);
    expect(parse(line)[0].slice(0, 2)).toEqual([cell, cell]);
  });
});

describe.each(["table", "jsonl", "csv", "count"])("the %s output", (output) => {
  it("says when results are approximate, and only then", async () => {
    for (const create of [createItemsetPrinter, createRulePrinter]) {
      expect((await printed(create, { output }, [{ ...withRule, approximate: true }])).join()).toContain(
        "approximate",
      );
      expect((await printed(create, { output }, [withRule])).join()).not.toContain("approximate");
    }
  });

  it("shows no rows of a failed window", async () => {
    const lines = await printed(createItemsetPrinter, { output }, [{ ...decade, failure: "Too many." }]);
    expect(lines.map((line) => JSON.parse(line).failure)).toEqual(output === "count" ? ["Too many."] : []);
  });

  it("lets no control character through", async () => {
    const result = resultOf([HOSTILE_NAMES.slice(2, 5)], 1);
    const labels = HOSTILE_NAMES;
    const [, , , name] = HOSTILE_NAMES;
    const predictions = [{ ...predicted.predictions[0], item: name, label: name, because: labels }];
    const lines = [
      ...(await printed(createItemsetPrinter, { output }, [result])),
      ...(await printed(createRulePrinter, { output }, [result])),
      ...(await printed(createChangePrinter, { output }, [result, [{ ...change, labels }]])),
      ...(await printed(createPredictionPrinter, { output }, [
        { window: null, basket: name, given: labels, predictions },
      ])),
    ];
    expect(lines.join()).toContain("\\u001b[2Jcleared\\u009b1m");
    expect(lines.join()).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});
