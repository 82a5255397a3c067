import fc from "fast-check";
import { expect, it } from "vitest";
import { FamilyWriter } from "../../../mining/listing/family-writer.js";
import { LINE_FORMATS, lineMaker, lineShape } from "../../../schemas/lines/itemset-lines.js";
import { LineWriter } from "../../../schemas/lines/line-writer.js";

const PLAIN = ["a", "tea", "eight by", "図😀", "x".repeat(40), "a|b\\", "\x7f\x1b", "(2)"];
const AWKWARD = ["a,b", 'q"', "-5", "=1+1", "'s", "@a;", "y".repeat(70_000)];
const ITEMS = 9;

it("writes as bytes the lines that are made as strings, of each itemset of a family once", () => {
  const namesFrom = (some) => fc.array(fc.constantFrom(...some), { minLength: ITEMS, maxLength: ITEMS });
  const anyNames = fc.oneof(namesFrom(PLAIN), namesFrom([...PLAIN, ...AWKWARD.slice(0, -1)]));
  const anyFamily = fc.record({
    items: fc.shuffledSubarray([...Array(ITEMS).keys()], { minLength: 1 }),
    fixed: fc.nat(3),
    count: fc.constantFrom(1, 2, 65_538),
  });
  const anyCase = fc.record({
    format: fc.constantFrom(...LINE_FORMATS),
    ids: anyNames,
    labels: anyNames,
    window: fc.constantFrom(null, { start: null, end: 5 }),
    sizes: fc.constantFrom([1, Infinity], [1, Infinity], [3, 6]),
    families: fc.array(anyFamily, { maxLength: 4 }),
  });
  function holds({ format, ids, labels, window, sizes: [minSize, maxSize], families }) {
    const shape = lineShape(format, { window, baskets: 70_000 });
    const [chunks, due, lineOf] = [[], [], lineMaker(shape)];
    const lines = new LineWriter(shape, { ids, labels }, (bytes) =>
      chunks.push(Buffer.from(bytes).toString()),
    );
    const writer = new FamilyWriter(lines, ITEMS, minSize, maxSize);
    for (const { items, fixed, count } of families) {
      writer.backTo(0);
      for (const [at, item] of items.entries()) writer.push(at < fixed ? item : ~item);
      writer.writeFamily(count);
      for (let choice = 0; choice < 2 ** items.slice(fixed).length; choice++) {
        const set = items.filter((_, at) => at < fixed || (choice >> (at - fixed)) & 1).sort();
        if (set.length >= minSize && set.length <= maxSize)
          due.push(
            lineOf({ items: set.map((item) => ids[item]), labels: set.map((item) => labels[item]), count }),
          );
      }
    }
    lines.flush();
    expect(chunks.every((chunk) => chunk.endsWith("\n"))).toBe(true);
    expect(chunks.join("").split("\n").slice(0, -1).sort().join("\n")).toBe(due.sort().join("\n"));
  }
  const long = Array(ITEMS).fill(AWKWARD.at(-1));
  const families = [{ items: [0, 1, 2, 3, 4], fixed: 3, count: 1 }];
  const examples = [[{ format: "jsonl", ids: long, labels: long, window: null, sizes: [1, 9], families }]];
  fc.assert(fc.property(anyCase, holds), { seed: 18, numRuns: 250, examples });
});
