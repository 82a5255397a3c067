import { noItemsets } from "../../mining/counting/lists.js";
import { sizeNeeded } from "../../mining/filter-itemsets.js";
import { sortEach } from "../../mining/renumber.js";
import { type Counted, type Paused, SlidingMiner } from "../../mining/sliding/sliding-miner.js";
import { minCountOf } from "../../mining/threshold.js";
import { countAtRank } from "../../mining/top-of-list.js";
import { listCount } from "../../schemas/data/item-lists.js";
import type { MiningSettings } from "../../schemas/data/mining.js";
import type { MiningSummary } from "../../schemas/data/results.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import type { MiningContext } from "../context.js";
import type { BasketWindow, NamedSlide } from "../messages.js";
import type { CountedWindow } from "../reconcile-counts.js";
import { SetMaker } from "./set-maker.js";

export const INCREMENTAL: MiningSummary = {
  plan: "single",
  miner: "incremental",
  passes: 1,
  candidates: 0,
  falsePositives: 0,
  fallback: null,
};

type Followed = Pick<CountedWindow, "found" | "vocabulary" | "highestCount" | "bySize">;

const NO_ITEMSETS = { found: { itemsets: noItemsets() }, vocabulary: new StringVocabulary() };
/** How far the count is lowered at a time, until `--top` has enough itemsets. */
const DESCENT = 0.85;

/** A plan or a miner that is named mines each window from nothing. */
export function leavesChoiceOpen({ plan, miner }: MiningSettings): boolean {
  return plan === "auto" && miner === "auto";
}

/** Takes whole windows in turn, and gives the frequent itemsets of each where they follow cheaply from the last. */
export class WindowCounter {
  private readonly miner: SlidingMiner;
  private readonly sets: SetMaker = new SetMaker();
  /** Whether `--top` sets the count. A name in `--with` is looked for among all items, and so needs them all. */
  private readonly isRaised: boolean;
  /** A little under the count that the last window's top needed. */
  private topCount: number | null = null;

  constructor(private readonly context: Pick<MiningContext, "settings" | "compute">) {
    const { mining } = context.settings;
    this.isRaised = mining.top < Infinity && mining.kind !== "maximal" && mining.with.length === 0;
    const isSteady = mining.threshold?.kind === "count" && !this.isRaised;
    this.miner = new SlidingMiner(sizeNeeded({ ...mining, required: [] }), isSteady);
  }

  /** One call at a time. */
  async count({ window, load, slide }: BasketWindow): Promise<CountedWindow> {
    const { mining } = this.context.settings;
    const isTried =
      slide !== undefined &&
      leavesChoiceOpen(mining) &&
      !mining.unsorted &&
      (mining.threshold !== null || this.isRaised);
    const followed = isTried ? await this.follow(slide) : null;
    if (slide !== undefined && followed !== null)
      return { kind: "counted", window, baskets: listCount(slide.whole), ...followed, summary: INCREMENTAL };
    const { baskets, vocabulary } = load();
    const whole = { found: { baskets }, highestCount: null, summary: null };
    return { kind: "counted", window, baskets: listCount(baskets), vocabulary, ...whole };
  }

  private async follow(slide: NamedSlide): Promise<Followed | null> {
    const { mining } = this.context.settings;
    const baskets = listCount(slide.whole);
    const floor = mining.threshold === null ? 1 : minCountOf(mining.threshold, baskets);
    let level = this.isRaised ? Math.max(floor, this.topCount ?? baskets) : floor;
    let counted = await this.finish(this.miner.slide(slide, level));
    while (counted !== null) {
      const highestCount = counted.highestCount();
      if (needsSizesOnly(mining))
        return {
          ...NO_ITEMSETS,
          highestCount,
          bySize: sizesFrom(mining.minSize, counted.countBySize(level)),
        };
      const { itemsets, originals } = counted.list(level);
      const last = this.isRaised
        ? countAtRank(sortEach(itemsets), { ...mining, required: [] }, mining.top)
        : null;
      this.topCount = Math.floor(DESCENT * (last ?? level));
      if (last !== null || level === floor) {
        const { vocabulary } = this.sets.make(
          { starts: Int32Array.of(0, originals.length), items: originals },
          slide.vocabulary,
        );
        return { found: { itemsets }, vocabulary, highestCount };
      }
      level = Math.max(floor, this.topCount);
      counted = await this.finish(this.miner.lowerTo(level));
    }
    this.topCount = null;
    return null;
  }

  private async finish(work: Paused<Counted | null>): Promise<Counted | null> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      await this.context.compute.pause();
    }
  }
}

function needsSizesOnly({ countOnly, kind, top, with: required }: MiningSettings): boolean {
  return countOnly && kind === "all" && top === Infinity && required.length === 0;
}

function sizesFrom(minSize: number, bySize: readonly number[]): bigint[] {
  return bySize.length < minSize ? [] : bySize.map((count, index) => BigInt(index + 1 < minSize ? 0 : count));
}
