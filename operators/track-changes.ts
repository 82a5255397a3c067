import { defer, map, type OperatorFunction } from "rxjs";
import type { Change, Itemset } from "../schemas/data/results.js";

interface Listed {
  readonly itemsets: Iterable<Itemset>;
  readonly failure: string | null;
  readonly final?: boolean;
}

type Tracked<Result> = Result & { changes(): Change[] };

/** Gives each window a way to list what was added, changed or removed since the last final one that had results. */
export function trackChanges<Result extends Listed>(): OperatorFunction<Result, Tracked<Result>> {
  return (results) => defer(() => results.pipe(map(changeTracker())));
}

/** The same, as a function that takes the windows in turn. */
export function changeTracker<Result extends Listed>(): (result: Result) => Tracked<Result> {
  let before: Iterable<Itemset> = [];
  return (result) => {
    if (result.failure !== null) return { ...result, changes: () => [] };
    const update = withChanges(result, before);
    if (result.final !== false) before = result.itemsets;
    return update;
  };
}

function withChanges<Result extends Listed>(result: Result, before: Iterable<Itemset>): Tracked<Result> {
  return { ...result, changes: () => changesBetween(before, result.itemsets) };
}

/** An itemset that was removed is given as it last was. */
function changesBetween(before: Iterable<Itemset>, after: Iterable<Itemset>): Change[] {
  const earlier = new Map(Array.from(before, (itemset) => [JSON.stringify(itemset.items), itemset]));
  const changes: Change[] = [];
  for (const itemset of after) {
    const key = JSON.stringify(itemset.items);
    const previousCount = earlier.get(key)?.count ?? null;
    earlier.delete(key);
    if (previousCount === itemset.count) continue;
    changes.push({ ...itemset, change: previousCount === null ? "added" : "changed", previousCount });
  }
  for (const itemset of earlier.values())
    changes.push({ ...itemset, change: "removed", previousCount: itemset.count });
  return changes;
}
