// What the job must give, worked out from the rows topic and the manual alone.
import { bruteForce, ofKind } from "../support/brute-force.js";
import { referenceWindows } from "../support/reference-windows.js";
import { decoded } from "./describe.js";

const inPlainNumbers = (text) => text.replace(/(\d+)s/g, (_, seconds) => String(1000 * seconds));

/** The end of the last window that a watermark closes. */
function closedBy(window, watermark) {
  if (!Number.isFinite(watermark)) return watermark;
  if (window === "all") return -Infinity;
  const [kind, size, step = size] = inPlainNumbers(window)
    .split(/[:/]/)
    .map((part) => Number(part) || part);
  const firstEnd = kind === "cumulative" ? 0 : size;
  return firstEnd + Math.floor((watermark - firstEnd) / step) * step;
}

/** The baskets of one partition, and the offsets that must be dead letters. It stops at the end of the input. */
export function readPartition(history, { window, grace }) {
  // A grace in seconds, for times that are not, goes by the wall clock alone.
  const isDerived = grace !== undefined && (!grace.endsWith("s") || window.endsWith("s"));
  const baskets = new Map();
  const deadLetters = new Map();
  let closed = -Infinity;
  for (const record of history) {
    const row = decoded("row", record);
    if (row?.kind === "END") return { baskets: [...baskets.values()], deadLetters, endsAt: record.offset };
    if (row === null) deadLetters.set(record.offset, "undecodable");
    else if (row.kind === "WATERMARK") closed = Math.max(closed, closedBy(window, row.time));
    else if (row.time !== null && row.time < closed) deadLetters.set(record.offset, "late");
    else {
      const items = [...(baskets.get(row.basket)?.items ?? []), ...row.items.map(({ id }) => id)];
      baskets.set(row.basket, { time: row.time, items });
      if (isDerived && row.time !== null)
        closed = Math.max(closed, closedBy(window, row.time - Number(inPlainNumbers(grace))));
    }
  }
  throw new Error("The input has not ended.");
}

function rulesOf(itemsets) {
  return itemsets.flatMap(({ items, count }) =>
    itemsets
      .filter((left) => left.items.length < items.length && left.items.every((item) => items.includes(item)))
      .filter((left) => 4 * count >= 3 * left.count)
      .map((left) => `${left.items}>${items.filter((item) => !left.items.includes(item))}:${count}`),
  );
}

/** `chosen` gives the threshold that the job chose for a window, where it was given none. */
export function expectedWindows(baskets, options, chosen) {
  const { minCount, minSupport, kind, top, maxSize = Infinity, maxItemsets = Infinity } = options;
  return referenceWindows(baskets, inPlainNumbers(options.window)).map(({ window, baskets: held }) => {
    const bySupport = minSupport && Math.ceil((Number.parseInt(minSupport, 10) * held.length) / 100);
    const frequent = bruteForce(
      held.map(({ items }) => items),
      minCount ?? bySupport ?? (top ? 1 : chosen(window)),
    );
    const itemsets = ofKind(frequent, kind)
      .filter(({ items }) => items.length <= maxSize)
      .slice(0, top);
    const hasFailed = itemsets.length > maxItemsets;
    const rules = options.minConfidence ? rulesOf(itemsets).sort() : null;
    return { window, baskets: held.length, hasFailed, itemsets: hasFailed ? [] : itemsets, rules };
  });
}

/** A subscriber's window, in the same form. */
export function comparable({ window, baskets, failure, itemsets, rules }) {
  return {
    window,
    baskets,
    hasFailed: failure !== null,
    itemsets: itemsets.map(({ items, count }) => ({ items, count })),
    rules:
      rules?.map(({ antecedent, consequent, count }) => `${antecedent}>${consequent}:${count}`).sort() ??
      null,
  };
}
