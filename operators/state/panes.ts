import { ListBuilder, listCount, type PanedLists } from "../../schemas/data/item-lists.js";
import type { TimeWindowSpec } from "../../schemas/data/window.js";
import { paneAt } from "../../schemas/data/window-bounds.js";
import type { TimedLists } from "./basket-queue.js";

export function inPanes({ starts, items, times }: TimedLists, spec: TimeWindowSpec): PanedLists {
  return { starts, items, paneOf: (basket) => paneAt(spec, times[basket]) };
}

export function joinTimed(first: TimedLists, second: TimedLists): TimedLists {
  if (listCount(first) === 0) return second;
  const joined = new ListBuilder();
  for (const { starts, items, times } of [first, second])
    for (const [basket, time] of times.entries())
      joined.add(items.subarray(starts[basket], starts[basket + 1]), time);
  const { counts: times, ...lists } = joined.build();
  return { ...lists, times };
}
