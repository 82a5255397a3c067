import { expect, it } from "vitest";
import { idIn, keyOf } from "../../../operators/state/basket-ids.js";
import { RecyclingVocabulary } from "../../../operators/state/recycling-vocabulary.js";
import { ByteTable } from "../../../schemas/data/byte-table.js";
import { sortByTime } from "../../../schemas/data/sort-by-time.js";

it("keeps baskets' ids apart, and gives each back as it came", () => {
  const given = [7, "7", -1, 2 ** 40, 0.5, "", "é", "ÿ", "😀", "\ud800", "\ud801", "\ufffd", "x".repeat(999)];
  const keys = new ByteTable();
  const numberOf = (id) => {
    const { bytes, start, end } = keyOf(id);
    return keys.intern(bytes, start, end);
  };
  expect([...given, ...given].map(numberOf)).toEqual([...given.keys(), ...given.keys()]);
  expect(given.map((_, number) => idIn(keys, number))).toEqual(given);
});

it("sorts by time, and leaves equal times in order", () => {
  const times = Float64Array.from({ length: 1001 }, (_, n) => (n % 9 === 0 ? Infinity : (n * 37) % 11));
  const slots = Int32Array.from(times.keys());
  const expected = slots.toSorted((a, b) => times[a] - times[b] || a - b);
  expect(sortByTime(slots, times)).toEqual(expected);
});

it("uses a forgotten item's number again, and never that of one still needed", async () => {
  const vocabulary = new RecyclingVocabulary();
  const items = [];
  for (let n = 0; n < 30_000; n++) {
    items.push(vocabulary.intern(`i${n}`, n % 2 ? `é${n}` : null, n));
    vocabulary.forgetBefore(n - 100);
    if (n >= 100) expect(vocabulary.id(items[n - 100])).toBe(`i${n - 100}`);
  }
  expect(vocabulary.size).toBeLessThanOrEqual(4096);
  expect(await vocabulary.labels(items.slice(-2))).toEqual(["i29998", "é29999"]);
});

it("gives a window one item for an id, with the first of its labels there", async () => {
  const vocabulary = new RecyclingVocabulary();
  const [old, none, newer] = ["Old", null, "New"].map((label) => vocabulary.intern("a", label, 0));
  const excerpt = vocabulary.excerpt(3);
  expect([none, newer, old].map(excerpt.add)).toEqual([0, 0, 0]);
  expect(await excerpt.finish().labels([0])).toEqual(["New"]);
});

it("leaves a window its names when their numbers go to other items", async () => {
  const vocabulary = new RecyclingVocabulary();
  const items = [vocabulary.intern("a", "Ada", 0), vocabulary.intern("b", null, 0)];
  const { add, finish } = vocabulary.excerpt(2);
  items.reverse().map(add);
  const window = finish();
  for (let n = 1; n < 10_000; n++) {
    vocabulary.intern(n % 7 ? `i${n}` : "a", `label ${n}`, n);
    vocabulary.forgetBefore(n);
  }
  expect(items.map((item) => vocabulary.id(item))).not.toEqual(["b", "a"]);
  expect(await window.labels([0, 1])).toEqual(["b", "Ada"]);
  expect(["a", "b", "i1", "never"].map(window.find)).toEqual([1, 0, undefined, undefined]);
});
