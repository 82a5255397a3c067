// What the job must give, worked out from the rows topic and the manual alone.
import { bruteForce, ofKind } from "../support/brute-force.js";
import { referenceWindows } from "../support/reference-windows.js";

const inPlainNumbers = (text) => text.replace(/(\d+)s/g, (_, seconds) => String(1000 * seconds));

export function shapeOf({ window, grace = "0" }) {
  const [kind, size = Infinity, step = size] = inPlainNumbers(window)
    .split(/[:/]/)
    .map((part) => Number(part) || part);
  // A grace in seconds, for times that are not, goes by the wall clock alone.
  const isInRowTime = !grace.endsWith("s") || window.endsWith("s");
  return { kind, size, step, grace: isInRowTime ? Number(inPlainNumbers(grace)) : 0 };
}

/** The end of the last window that a watermark closes. */
function closedBy({ kind, size, step }, watermark) {
  if (!Number.isFinite(watermark)) return watermark;
  if (kind === "all") return -Infinity;
  const firstEnd = kind === "cumulative" ? 0 : size;
  return firstEnd + Math.floor((watermark - firstEnd) / step) * step;
}

/** Accounts for each of a partition's rows: it is in a basket, or its offset is among the dead letters, or both. */
export function readPartition(entries, { options, edition, source }) {
  const shape = shapeOf(options);
  const { kind, size, step, grace } = shape;
  const linger = edition === 1 ? 0 : kind === "cumulative" ? Infinity : Math.max(size, step) + grace;
  const [known, baskets, deadLetters] = [new Map(), [], new Map()];
  let horizon = -Infinity;
  const isInOpenWindow = (time) =>
    time >= horizon || (edition > 1 && (kind === "cumulative" || time >= horizon + step - size));

  function closeUpTo(next) {
    for (const [id, basket] of next > horizon ? known : []) {
      if (basket.isOpen && (basket.time === null || basket.time < next)) {
        basket.isOpen = false;
        baskets.push({ ...basket, after: horizon });
      }
      if (!basket.isOpen && basket.seenAt + linger < next) known.delete(id);
    }
    horizon = Math.max(horizon, next);
  }

  for (const { offset, row, verdict, watermark } of entries) {
    if (verdict !== undefined) deadLetters.set(offset, verdict);
    if (watermark !== undefined) closeUpTo(closedBy(shape, watermark));
    if (verdict !== undefined || watermark !== undefined) continue;
    const { time } = row;
    const isUseful = time === null || isInOpenWindow(time);
    const basket = known.get(row.basket) ?? { isOpen: isUseful, time: null, items: [], seenAt: -Infinity };
    if (!basket.isOpen || (time !== null && time < horizon)) deadLetters.set(offset, "late");
    // Of rows from several partitions none is first, so there a late one closes no basket.
    if (!isUseful && (edition === 1 || (source && !known.has(row.basket)))) continue;
    known.set(row.basket, basket);
    basket.seenAt = Math.max(basket.seenAt, time ?? -Infinity, edition === 1 ? -Infinity : horizon);
    if (!basket.isOpen || !isUseful) continue;
    basket.items.push(...row.items.map(({ id }) => id));
    if (time !== null) basket.time = Math.min(basket.time ?? Infinity, time);
  }
  return { baskets, deadLetters, endsAt: entries.at(-1)?.offset };
}

/** A late basket is only in the windows that were open when it came. */
function windowsOf(baskets, window) {
  const timeOf = ({ time, after }) =>
    time !== null && window.startsWith("cumulative") ? Math.max(time, after) : time;
  return referenceWindows(
    baskets.map((basket) => ({ ...basket, time: timeOf(basket) })),
    inPlainNumbers(window),
  )
    .map((one) => ({
      ...one,
      baskets: one.baskets.filter(({ after }) => (one.window?.end ?? Infinity) > after),
    }))
    .filter((one) => one.baskets.length > 0);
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
  return windowsOf(baskets, options.window).map(({ window, baskets: held }) => {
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
