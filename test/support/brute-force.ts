/** Every itemset with at least `minCount` baskets, by trying each subset of each basket. */
export function bruteForce(baskets, minCount) {
  const counts = new Map();
  for (const basket of baskets) {
    const items = [...new Set(basket)].sort((a, b) => (a < b ? -1 : 1));
    for (let mask = 1; mask < 2 ** items.length; mask++) {
      const key = JSON.stringify(items.filter((_, bit) => mask & (1 << bit)));
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return [...counts]
    .filter(([, count]) => count >= minCount)
    .map(([key, count]) => ({ items: JSON.parse(key), count }))
    .sort(inResultOrder);
}

export function ofKind(itemsets, kind) {
  if (kind === "all") return itemsets;
  const hides = (larger, itemset) =>
    larger.items.length > itemset.items.length &&
    (kind === "maximal" || larger.count === itemset.count) &&
    itemset.items.every((item) => larger.items.includes(item));
  return itemsets.filter((itemset) => !itemsets.some((larger) => hides(larger, itemset)));
}

export function inResultOrder(a, b) {
  const differs = a.items.findIndex((item, index) => item !== b.items[index]);
  const byItems = differs < 0 ? 0 : a.items[differs] < b.items[differs] ? -1 : 1;
  return b.count - a.count || a.items.length - b.items.length || byItems;
}
