import { createReadStream } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { mine, predict, rules } from "../../pipelines/api/index.js";
import { formatFraction, parseFraction, simplestFraction } from "../../schemas/data/fraction.js";
import { differences } from "../../schemas/options/job-settings.js";
import { file } from "../sources/read.js";
import { SHAPES } from "../sources/shapes.js";

const times = (count, basket) => Array(count).fill(basket);
const numbers = (length) => Array.from({ length }, (_, item) => item);
const countsOf = async (input, options = {}) =>
  (await mine(input, { minCount: 2, ...options }))[0].itemsets.map(
    ({ items, count }) => `${items.join("+")} ${count}`,
  );
const sidesOf = ([window]) => window.rules.map((rule) => `${rule.antecedent}>${rule.consequent}`).sort();

describe("a share that a program computed", () => {
  it("keeps what sits on its boundary", async () => {
    expect(await countsOf([...times(5, ["a"]), ["b"]], { minCount: undefined, minSupport: 5 / 6 })).toEqual([
      "a 5",
    ]);
    expect(
      sidesOf(await rules([...times(5, ["a", "b"]), ["a"]], { minCount: 1, minConfidence: 5 / 6 })),
    ).toEqual(["a>b", "b>a"]);
  });

  it("is the fraction that it came from, and is stored as that", () => {
    for (const whole of [...numbers(200).slice(1), 1_000_003])
      for (const part of [0, 1, whole >> 1, whole - 1, whole]) {
        const share = simplestFraction(part / whole);
        expect([share, parseFraction(formatFraction(share))]).toEqual(
          times(2, parseFraction(`${part}/${whole}`)),
        );
      }
    for (const share of [0.1 + 0.2, 1e-300, Math.PI / 4])
      expect(Number(simplestFraction(share).numerator) / Number(simplestFraction(share).denominator)).toBe(
        share,
      );
  });

  it("is the same setting as the decimal that an earlier release stored", () => {
    expect(
      differences({ minSupport: String(5 / 6), with: ["a\u00a0b"] }, { minSupport: "5/6", with: ["a b"] }),
    ).toEqual([]);
    expect(differences({ minSupport: "0.83" }, { minSupport: "5/6" })).toHaveLength(1);
  });
});

it("anyConsequent allows any of its items on the right, and consequent needs them all", async () => {
  const baskets = ["ax", "by", "cz", "dxy"].flatMap((basket) => times(2, [...basket]));
  const found = async (options) =>
    sidesOf(await rules(baskets, { minCount: 2, minConfidence: 0.9, ...options }));
  expect(await found({ anyConsequent: ["x", "y", "gone"] })).toEqual([
    "a>x",
    "b>y",
    "d,x>y",
    "d,y>x",
    "d>x",
    "d>x,y",
    "d>y",
  ]);
  expect(await found({ consequent: ["x", "y"] })).toEqual(["d>x,y"]);
  expect(await found({ anyConsequent: ["gone"] })).toEqual([]);
  await expect(found({ consequent: ["x"], anyConsequent: ["y"] })).rejects.toThrow(/not both/);
  const [{ predictions }] = await predict(baskets, { minCount: 2, item: ["d"], anyConsequent: ["y", "z"] });
  expect(predictions.map(({ item }) => item)).toEqual(["y"]);
});

describe.each([[[]], [[["other"]]]])("two baskets of 60,000 items, beside %j", (others) => {
  const baskets = [...times(2, numbers(60_000)), ...others];

  it("are refused where their counts would not fit, and counted where they do", async () => {
    await expect(mine(baskets, { minCount: 2, countOnly: true })).rejects.toMatchObject({
      code: "TOO_MANY_RESULTS",
    });
    const [{ bySize }] = await mine(baskets, { minCount: 2, countOnly: true, maxSize: 2 });
    expect(bySize).toEqual([60_000, 1_799_970_000]);
  });

  it("have a top", async () => expect(await countsOf(baskets, { top: 2 })).toEqual(["0 2", "1 2"]));
});

it.each([
  ["baskets", "tea\u00a0,oat\u00a0milk\ntea,oat milk\n", {}],
  ["a table", "order,item\n1,tea\u00a0\n1,oat\u202fmilk\n2,tea\n2,oat milk\n", {}],
  ["records", '{"a":["tea\u00a0","oat\u00a0milk"]}\n{"a":["tea","oat milk"]}\n', { itemColumn: "a[]" }],
])("a no-break space is a plain one in %s", async (_, text, options) => {
  expect(await countsOf(file(text), { ...options, with: ["oat\u00a0milk"] })).toEqual([
    "oat milk 2",
    "oat milk+tea 2",
  ]);
});

describe("with no threshold", () => {
  it.each([1, 3])("%d baskets that are alike get one of 100%, and all their itemsets", async (count) => {
    expect(await mine(times(count, numbers(9)))).toMatchObject([
      { minCount: count, itemsets: { length: 511 }, summary: { fallback: null } },
    ]);
  });

  it("a list that is too long even at 100% is cut, and says so", async () => {
    expect(await rules([numbers(30)])).toMatchObject([
      {
        minCount: 1,
        itemsets: { length: 5000 },
        summary: { fallback: expect.stringContaining("only the first 5,000") },
      },
    ]);
  });

  it("no basket is no window", async () => expect(await rules([])).toEqual([]));
});

describe("a stream", () => {
  const text = "order;item\n1;té\n2;té\n2;jam\n";

  it.each([
    ["of a file", () => createReadStream(file(text))],
    ["of text", () => createReadStream(file(text), { encoding: "utf8", highWaterMark: 3 })],
    ["of part of a file", () => createReadStream(file(`${text}3;té\n`), { end: text.length + 1 })],
    ["of gzip", () => new PassThrough().end(gzipSync(text))],
    ["of strings as objects", () => Readable.from([...text])],
    ["of the web's", () => new Blob([text]).stream()],
    ["of Parquet", () => createReadStream(file(SHAPES["flat Parquet"][0]([["té"], ["té", "jam"]])))],
    ["of baskets", () => Readable.from([["té"], ["té", "jam"]])],
  ])("%s is read", async (_, open) => expect(await countsOf(open())).toEqual(["té 2"]));

  it("that is empty is no window, and one that fails is an error", async () => {
    expect(await mine(Readable.from([]))).toEqual([]);
    await expect(mine(createReadStream("no-such-file"))).rejects.toMatchObject({ code: "MISSING_INPUT" });
    const unread = createReadStream("no-such-file");
    await expect(mine(unread, { minCount: 0 })).rejects.toMatchObject({ code: "BAD_OPTION" });
    if (!unread.closed) await new Promise((resolve) => unread.on("close", resolve));
    await expect(mine(new PassThrough().destroy(new Error("cut off")))).rejects.toThrow(/cut off/);
  });

  it("that stays silent is let go on an abort", async () => {
    const stream = new PassThrough({ objectMode: true });
    await expect(mine(stream, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    expect(stream.destroyed).toBe(true);
  });
});

it.each([
  ["order,item\n1,a,--min-count\n", {}, /pass skipBadRows$/],
  ["1,milk\n1,tea\n2,milk\n2,jam\n3,tea\n3,jam\n", {}, /basketColumn 1 itemColumn 2.*format: "baskets"/],
  ["a b\n", { minCount: "--top" }, /^minCount must be .*, not "--top"$/],
  [
    "a b c\n",
    { minCount: 1, maxItemsets: 2 },
    /kind: "closed", maxSize, .*countOnly, or a larger maxItemsets/,
  ],
])("the library's errors name options, and leave a user's text alone: %j", (text, options, message) =>
  expect(mine(file(text), options)).rejects.toThrow(message),
);
