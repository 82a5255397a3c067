import { ListBuilder, listCount, type PanedLists } from "../../schemas/data/item-lists.js";
import type { TimedLists } from "./basket-queue.js";

/** Pane 0 is the step that begins at time 0. */
export function inPanes({ starts, items, times }: TimedLists, step: number): PanedLists {
  return { starts, items, paneOf: (basket) => Math.floor(times[basket] / step) };
}

export function lastPaneOf(end: number, step: number): number {
  return Math.floor((end - 1) / step);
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
