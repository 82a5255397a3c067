import type { NamedBaskets } from "../../../operators/messages.js";
import type { WindowResult } from "../../../schemas/data/results.js";
import { BasketflowError } from "../../../schemas/errors.js";
import type { MineOptions } from "../../../schemas/options/types.js";
import { mineBaskets } from "../../local/load-baskets.js";

/** A quick run is mostly compilation and noise, so it is repeated and its best time kept. */
const MOST_REPEATS = 4;
const REPEAT_WITHIN_MS = 500;

const TOO_MANY = "Too many itemsets to list: try --kind closed, --max-size, or a larger --max-itemsets.";

export type Timed =
  { readonly result: WindowResult; readonly seconds: number } | { readonly failure: string };

/** Too many itemsets is a finding of a sweep. Any other error ends it. */
export async function timeMining(named: NamedBaskets, options: MineOptions): Promise<Timed> {
  const began = performance.now();
  let best = Infinity;
  try {
    for (let repeat = 1; ; repeat++) {
      const start = performance.now();
      const result = await mineBaskets(named, options);
      const end = performance.now();
      if (result.failure !== null) return { failure: result.failure };
      best = Math.min(best, end - start);
      if (repeat === MOST_REPEATS || end - began > REPEAT_WITHIN_MS) return { result, seconds: best / 1000 };
    }
  } catch (error) {
    if (error instanceof BasketflowError && error.code === "TOO_MANY_RESULTS") return { failure: TOO_MANY };
    throw error;
  }
}
