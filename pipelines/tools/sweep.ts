import { from, type Observable } from "rxjs";
import { minCountOf } from "../../mining/threshold.js";
import type { NamedBaskets } from "../../operators/messages.js";
import { ceilTimes, toNumber } from "../../schemas/data/fraction.js";
import type { Input } from "../../schemas/data/input.js";
import { listCount } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { BasketflowError } from "../../schemas/errors.js";
import { withLifetime } from "../job/lifetime.js";
import { loadBaskets } from "../local/load-baskets.js";
import { type Answer, assertAgreement } from "./sweep/assert-agreement.js";
import { checkSweep, drawsSample, type SweepSettings } from "./sweep/check-sweep.js";
import { chooseCounts } from "./sweep/choose-counts.js";
import { takeShare } from "./sweep/take-share.js";
import { timeMining } from "./sweep/time-mining.js";
import type { Algorithm, SweepOptions, SweepRun, Trial } from "./sweep/types.js";

export type { SweepOptions, SweepRun } from "./sweep/types.js";

/** Below this count, chance alone makes the itemsets of a small share multiply. */
const STEADY_COUNT = 5;

/** Reads the input once, and mines it at each threshold with each algorithm; then shares of it, at one support. */
export function sweep(input: Input, options: SweepOptions = {}): Observable<SweepRun> {
  return withLifetime(options.signal, async (lifetime) => {
    const { signal } = lifetime;
    const settings = checkSweep({ ...options, signal });
    const { baskets, vocabulary } = lifetime.own(await loadBaskets(input, { ...options, signal }));
    if (listCount(baskets) === 0) {
      throw new BasketflowError("BAD_INPUT", "there is no basket to sweep: check the input and its filters");
    }
    return from(runSeries({ baskets, vocabulary: withoutLabels(vocabulary) }, settings, options));
  });
}

async function* runSeries(
  named: NamedBaskets,
  settings: SweepSettings,
  options: SweepOptions,
): AsyncGenerator<SweepRun> {
  const { thresholds, algorithms, common } = settings;
  const total = listCount(named.baskets);
  const asked = thresholds.map((threshold) => minCountOf(threshold, total));
  const counts = [...new Set(asked.length > 0 ? asked : await chooseCounts(named, common))].sort(
    (a, b) => b - a,
  );
  const shares = new Map(settings.shares.map((share) => [ceilTimes(share, total), toNumber(share)]));
  const sizes = [...shares].sort(([a], [b]) => a - b);
  let done = 0;

  async function* compare(point: Omit<Trial, keyof Algorithm>): AsyncGenerator<SweepRun> {
    const part = { ...named, baskets: takeShare(named.baskets, point.baskets) };
    let reference: Answer | undefined;
    for (const algorithm of algorithms) {
      const trial = { ...point, ...algorithm };
      options.onRun?.(trial, done++, (counts.length + sizes.length) * algorithms.length);
      const planSample = drawsSample(algorithm.plan) ? options.planSample : undefined;
      const timed = await timeMining(part, { ...common, ...algorithm, planSample, minCount: point.minCount });
      if ("failure" in timed) {
        yield { ...trial, outcome: null, failure: timed.failure };
        continue;
      }
      const { itemsets, bySize, approximate, summary } = timed.result;
      if (!approximate && reference !== undefined) assertAgreement(reference, { trial, itemsets });
      if (!approximate) reference ??= { trial, itemsets };
      yield { ...trial, outcome: { bySize, approximate, summary, seconds: timed.seconds }, failure: null };
    }
  }

  let heldCount = counts[0];
  for (const minCount of counts) {
    for await (const run of compare({ series: "threshold", share: 1, baskets: total, minCount })) {
      if (run.failure === null && minCount * sizes[0][1] >= STEADY_COUNT) heldCount = minCount;
      yield run;
    }
  }
  for (const [baskets, share] of sizes) {
    yield* compare({ series: "share", share, baskets, minCount: Math.ceil((heldCount * baskets) / total) });
  }
}

/** A sweep shows no names, and looking them up would be timed as mining. */
function withoutLabels(vocabulary: Vocabulary): Vocabulary {
  const id = (item: number): string => vocabulary.id(item);
  return {
    size: vocabulary.size,
    id,
    labels: async (items: ArrayLike<number>): Promise<string[]> => Array.from(items, id),
  };
}
