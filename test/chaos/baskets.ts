import type { Random } from "../../sources/sample/random.js";

/** Skewed baskets with a few planted groups. Now and then one is so long that a small share cannot propose. */
export function randomBaskets(random: Random, count: number) {
  return Array.from({ length: count }, () => {
    const items = Array.from({ length: random.between(1, 4) }, () => `i${random.zipf(60, 3)}`);
    if (random.chance(0.3)) {
      const group = random.zipf(4, 1);
      items.push(`a${group}`, `b${group}`, `c${group}`);
    }
    if (random.chance(0.004)) items.push(...Array.from({ length: 13 }, () => `rare${random.below(1e6)}`));
    return [...new Set(items)];
  });
}

export const asLines = (baskets) => baskets.map((items) => `${items.join(" ")}\n`).join("");

/** Three baskets to each minute, so that a watermark cannot pass a basket as soon as it is sent. */
export function asTimedTable(baskets) {
  const timeOf = (basket) => new Date(Date.UTC(2020, 0, 1, 0, Math.floor(basket / 3))).toISOString();
  const rows = baskets.flatMap((items, basket) =>
    items.map((item) => `o${basket},${item},${timeOf(basket)}\n`),
  );
  return `order,item,at\n${rows.join("")}`;
}

/** The same pace, as a shop's order lines. A customer comes back every 20 minutes. */
export const asRecords = (baskets) =>
  baskets.map((items, basket) =>
    items.map((item, second) => {
      const at = Date.UTC(2020, 0, 1, 0, Math.floor(basket / 3), second);
      return { order: `o${basket}`, customer: `c${basket % 60}`, line: { item }, at };
    }),
  );

export const asJsonLines = (baskets) =>
  asRecords(baskets)
    .flat()
    .map((record) => `${JSON.stringify(record)}\n`)
    .join("");
