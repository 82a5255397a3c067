import fc from "fast-check";
import { parseFraction } from "../../../schemas/data/fraction.js";
import { ListBuilder, listAt } from "../../../schemas/data/item-lists.js";
import { bruteForce, inResultOrder, ofKind } from "../../support/brute-force.js";

export const range = (length) => Array.from({ length }, (_, index) => index);
export const times = (count, value) => range(count).map(() => value);

export function packBaskets(lists) {
  const builder = new ListBuilder();
  for (const list of lists) builder.add(list);
  const { starts, items } = builder.build();
  return { starts, items, itemCount: items.reduce((most, item) => Math.max(most, item + 1), 0) };
}

export function packItemsets(itemsets) {
  const builder = new ListBuilder();
  for (const { items, count } of itemsets) builder.add(items, count);
  return builder.build();
}

export const unpackLists = (lists) =>
  range(lists.starts.length - 1).map((index) => [...listAt(lists, index)]);

export const unpackItemsets = (itemsets) =>
  unpackLists(itemsets)
    .map((items, index) => ({ items, count: itemsets.counts[index] }))
    .sort(inResultOrder);

export const countIn = (lists, items) =>
  lists.filter((list) => items.every((item) => list.includes(item))).length;

export const support = (text) => ({ kind: "support", support: parseFraction(text) });
export const count = (value) => ({ kind: "count", count: value });

const common = {
  minSize: 1,
  maxSize: Infinity,
  kind: "all",
  miner: "auto",
  memory: 2 ** 26,
  countOnly: false,
};

export const queryWith = (changes) => ({
  ...common,
  minCount: 1,
  required: [],
  maxItemsets: 1e7,
  ...changes,
});

export const settingsWith = (changes) => ({
  ...common,
  threshold: count(1),
  top: Infinity,
  with: [],
  plan: "son",
  maxItemsets: 1e7,
  seed: 1,
  planSample: null,
  ...changes,
});

export const expectedFor = (lists, { minCount, kind, minSize, maxSize, required }) =>
  ofKind(bruteForce(lists, minCount), kind).filter(
    ({ items }) =>
      items.length >= minSize && items.length <= maxSize && required.every((item) => items.includes(item)),
  );

export function sizesOf(itemsets) {
  const sizes = itemsets.map(({ items }) => items.length);
  return range(Math.max(0, ...sizes)).map((k) => BigInt(sizes.filter((size) => size === k + 1).length));
}

export const anyBasket = fc.shuffledSubarray(range(8));

/** Enough baskets for several blocks of 32, some of them repeated. */
export const anyBaskets = fc
  .array(fc.tuple(anyBasket, fc.constantFrom(1, 1, 1, 2, 5)), { maxLength: 70, size: "max" })
  .map((runs) => runs.flatMap(([basket, copies]) => times(copies, basket)));

export const anyQuery = fc
  .record({
    minCount: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 30 })),
    minSize: fc.constantFrom(1, 1, 2, 3),
    maxSize: fc.constantFrom(Infinity, Infinity, 1, 2, 3, 4),
    kind: fc.constantFrom("all", "closed", "maximal"),
    required: fc.oneof(fc.constant([]), fc.array(fc.nat(8), { maxLength: 2 })),
    countOnly: fc.constantFrom(false, false, true),
    memory: fc.constantFrom(1, 64, 2 ** 26),
  })
  .map(queryWith);

/** Baskets of `length` different items, the low numbers commoner than the high. */
export function skewedBaskets(baskets, items, length) {
  let state = 7;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return range(baskets).map(() => {
    const basket = new Set();
    while (basket.size < length) basket.add(Math.floor(items * next() ** 2));
    return [...basket];
  });
}
