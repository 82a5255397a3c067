import { setTimeout as sleep } from "node:timers/promises";
import { lastValueFrom } from "rxjs";
import type { MiningContext } from "../../operators/context.js";
import type { LabelledWindow } from "../../operators/label-results.js";
import type { NamedBaskets } from "../../operators/messages.js";
import { listCount } from "../../schemas/data/item-lists.js";
import type { WindowSpec } from "../../schemas/data/window.js";
import { exitStatusOf, messageOf } from "../../schemas/errors.js";
import { windowMiner } from "../local/mine-each-window.js";

const LOOK_EVERY_MS = 500;
const LONGEST_SLEEP_MS = 2 ** 31 - 1;

/** Gives a function that takes each window's rows, and waits for as long as those that it gained would take to come. */
export function windowPacer(
  spec: WindowSpec,
  rate: number | undefined,
  signal: AbortSignal,
): (rows: number) => Promise<void> {
  let [dueAt, lastRows] = [0, 0];
  return async (rows) => {
    if (rate === undefined) return;
    const gained = spec.kind === "sliding" ? rows * Math.min(1, spec.step / spec.size) : rows - lastRows;
    [dueAt, lastRows] = [(dueAt || performance.now()) + (1000 * gained) / rate, rows];
    await sleep(Math.min(Math.max(0, dueAt - performance.now()), LONGEST_SLEEP_MS), null, { signal });
  };
}

/** The one window of `--window all` as it fills, or why there are no results so far. */
export async function* growingWindow(
  { baskets, vocabulary }: NamedBaskets,
  context: MiningContext,
  rate: number,
  signal: AbortSignal,
): AsyncGenerator<{ readonly mined: LabelledWindow; readonly isLast: boolean } | string> {
  const [mine, started, total] = [windowMiner(context), performance.now(), listCount(baskets)];
  for (let count = 0; count < total; ) {
    await sleep(LOOK_EVERY_MS, null, { signal });
    const [before, dueRows] = [count, (rate * (performance.now() - started)) / 1000];
    while (count < total && baskets.starts[count + 1] <= dueRows) count++;
    if (count === before) continue;
    const starts = baskets.starts.subarray(0, count + 1);
    const soFar = { starts, items: baskets.items.subarray(0, starts[count]), itemCount: baskets.itemCount };
    try {
      const mined = await lastValueFrom(
        mine({ kind: "window", window: null, load: () => ({ baskets: soFar, vocabulary }) }),
      );
      yield { mined, isLast: count === total };
    } catch (error) {
      // A share of the first few baskets is a count so low that it may give too much.
      if (count === total || exitStatusOf(error) !== 2) throw error;
      yield `The first ${count} baskets have no results. ${messageOf(error)}`;
    }
  }
}
