import fc from "fast-check";
import { ListBuilder, listAt } from "../../../schemas/data/item-lists.js";
import { bruteForce, inResultOrder, ofKind } from "../../support/brute-force.js";

export const range = (length, from = 0) => Array.from({ length }, (_, index) => from + index);
export const times = (count, basket) => range(count).map(() => basket);
export const total = (mined) => mined.bySize.reduce((sum, count) => sum + count, 0n);

export function pack(lists) {
  const builder = new ListBuilder();
  for (const list of lists) builder.add([...new Set(list)]);
  const { starts, items } = builder.build();
  return { starts, items, itemCount: items.reduce((count, item) => Math.max(count, item + 1), 0) };
}

export const queryOf = (changes) => ({
  minCount: 1,
  minSize: 1,
  maxSize: Infinity,
  kind: "all",
  required: [],
  miner: "auto",
  memory: 1 << 16,
  maxItemsets: 10_000_000,
  countOnly: false,
  ...changes,
});

export const unpack = ({ itemsets }) =>
  Array.from(itemsets.counts, (count, index) => ({ items: [...listAt(itemsets, index)], count }));

export const answerOf = (mined) => ({ itemsets: unpack(mined).sort(inResultOrder), bySize: mined.bySize });

export const expectedItemsets = (lists, query) =>
  ofKind(bruteForce(lists, query.minCount), query.kind).filter(
    ({ items }) =>
      items.length >= query.minSize &&
      items.length <= query.maxSize &&
      query.required.every((item) => items.includes(item)),
  );

export function expectedAnswer(itemsets, { countOnly }) {
  const sizes = itemsets.map(({ items }) => items.length);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const bySize = range(largest, 1).map((size) => BigInt(sizes.filter((other) => other === size).length));
  return { itemsets: countOnly ? [] : itemsets, bySize };
}

/** One claim for each of three threads: piece `n` goes to `owners[n % owners.length]`. */
export const claimsOf = (owners) =>
  range(3).map((thread) => {
    let next = 0;
    return () => {
      if (!owners.includes(thread)) return 2 ** 30;
      while (owners[next % owners.length] !== thread) next++;
      return next++;
    };
  });

const listsOf = (item, maxLength, most) =>
  fc.array(fc.array(item, { maxLength, size: "max" }), { maxLength: most, size: "max" });

/** Few items, for perfect extensions and masks; many, for id lists; and sparse branches under a few hubs. */
export const anyLists = fc.oneof(
  listsOf(fc.nat(3), 6, 6),
  listsOf(fc.nat(7), 14, 80),
  listsOf(fc.nat(11), 9, 30),
  listsOf(fc.oneof(fc.nat(5), fc.nat(90)), 5, 90),
  fc
    .tuple(listsOf(fc.nat(70), 2, 90), fc.nat(2))
    .map(([lists, hubs]) => [
      ...lists.map((list, index) => [...list, 71 + (index % (hubs + 1))]),
      ...lists.map((list) => [...list, 80]),
    ]),
);

export const anyQuery = fc
  .record({
    minCount: fc.constantFrom(1, 1, 2, 2, 3, 5, 9),
    minSize: fc.constantFrom(1, 1, 1, 2, 3, 4),
    maxSize: fc.constantFrom(Infinity, Infinity, Infinity, 1, 2, 3, 4, 5),
    required: fc.oneof(
      { arbitrary: fc.constant([]), weight: 3 },
      fc.uniqueArray(fc.nat(5), { maxLength: 2 }),
    ),
    countOnly: fc.boolean(),
  })
  .map(queryOf);

export const anyOwners = fc.array(fc.nat(2), { minLength: 1, maxLength: 23, size: "max" });

/** Baskets in which each item is present with the chance that `share` gives it. */
export function randomLists(count, items, share) {
  const draws = fc.sample(fc.noBias(fc.nat(9999)), { seed: 7, numRuns: count * items });
  return range(count).map((basket) =>
    range(items).filter((item) => draws[basket * items + item] < 10_000 * share(item)),
  );
}
