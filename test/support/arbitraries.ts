import fc from "fast-check";

const ITEMS = ["a", "b", "c", "d", "e", "f", "10", "9", "é"];
const size = fc.integer({ min: 1, max: 7 });

export const someItems = (minLength = 0) => fc.array(fc.constantFrom(...ITEMS), { minLength, maxLength: 6 });

export const anyWindow = fc.oneof(
  fc.constant("all"),
  size.map((length) => `tumbling:${length}`),
  fc.tuple(size, size).map(([length, step]) => `sliding:${length}/${step}`),
  size.map((step) => `cumulative:${step}`),
);

export const anyThreshold = fc.oneof(
  fc.record({ minCount: fc.integer({ min: 1, max: 8 }) }),
  fc.record({ percent: fc.integer({ min: 1, max: 70 }) }),
);

export const thresholdOption = ({ minCount, percent }) =>
  minCount === undefined ? { minSupport: `${percent}%` } : { minCount };

/** Baskets with a year each, and their rows in any order. */
export const shuffledRows = fc
  .array(fc.record({ items: someItems(1), time: fc.integer({ min: 1990, max: 2005 }) }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  })
  .chain((baskets) => {
    const rows = baskets.flatMap(({ items, time }, id) =>
      items.map((item) => ({ basket: `t${id}`, item, time })),
    );
    return fc.record({
      baskets: fc.constant(baskets),
      rows: fc.shuffledSubarray(rows, { minLength: rows.length }),
    });
  });
