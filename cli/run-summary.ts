import { type RuleTest, STAGES, type Stage, type WindowTotals } from "../schemas/data/results.js";
import type { Timing } from "../schemas/data/time.js";
import { DEFAULT_CORRECTION } from "../schemas/options/rules.js";
import type { MiningOptions, RuleOptions } from "../schemas/options/types.js";
import { notice, warn } from "./notice.js";
import { counted, formatDuration, formatInteger, formatPercent, formatWindow } from "./output/format.js";
import { itemsetTotal } from "./output/layout.js";

type Asked = Pick<MiningOptions, "minCount" | "minSupport" | "minSize" | "with"> &
  Pick<RuleOptions, "significance" | "correction"> & {
    readonly chooses: boolean;
  };

/** Adds up what ran, window by window, for the lines that follow the results. */
export class RunSummary {
  private readonly seconds: Map<Stage, number> = new Map();
  private readonly ran: Set<string> = new Set();
  private readonly fallbacks: Set<string> = new Set();
  private readonly sums = {
    windows: 0,
    fallbacks: 0,
    itemsets: 0n,
    passes: 0,
    candidates: 0,
    falsePositives: 0,
    tested: 0,
    passed: 0,
  };
  private nearest: WindowTotals | null = null;

  constructor(private readonly asked: Asked) {}

  readonly onStage = (stage: Stage, seconds: number): void => {
    this.seconds.set(stage, (this.seconds.get(stage) ?? 0) + seconds);
  };

  add(totals: WindowTotals, timing: Timing): void {
    const { sums } = this;
    const { plan, miner, passes, candidates, falsePositives, fallback } = totals.summary;
    if (this.asked.chooses) sayChosenThreshold(totals, timing);
    sums.windows++;
    sums.itemsets += itemsetTotal(totals);
    sums.passes = Math.max(sums.passes, passes);
    sums.candidates += candidates;
    sums.falsePositives += falsePositives;
    sums.tested += totals.ruleTest?.tested ?? 0;
    sums.passed += totals.ruleTest?.passed ?? 0;
    this.ran.add(`plan ${plan}, miner ${miner}`);
    if (fallback !== null && sums.fallbacks++ === 0) this.fallbacks.add(`fell back to ${plan}: ${fallback}`);
    if ((totals.highestCount ?? 0) >= (this.nearest?.highestCount ?? 0)) this.nearest = totals;
  }

  finish(): void {
    const { windows, fallbacks, itemsets, passes, candidates, falsePositives } = this.sums;
    if (this.nearest === null) return;
    const where = this.nearest.window === null ? "" : ` in ${counted(windows, "window")}`;
    const work = [
      `${passes} pass${passes === 1 ? "" : "es"}`,
      counted(candidates, "candidate"),
      counted(falsePositives, "false positive"),
    ];
    const times = STAGES.filter((stage) => this.seconds.has(stage)).map(
      (stage) => `${stage} ${formatDuration(1000 * (this.seconds.get(stage) ?? 0))}`,
    );
    notice(`Found ${counted(itemsets, "itemset")}${where}: ${[...this.ran].join("; ")}, ${work.join(", ")}.`);
    if (this.nearest.ruleTest !== undefined) notice(describeTest(this.sums, this.asked));
    if (times.length > 0) notice(`Time: ${times.join(", ")}.`);
    for (const reason of this.fallbacks) notice(`${counted(fallbacks, "window")} ${reason}`);
    if (this.nearest.approximate) warn("the sample plan is approximate: it may have missed itemsets.");
    if (itemsets === 0n) notice(adviceOnNothing(this.nearest, this.asked));
  }
}

function describeTest(
  { tested, passed }: RuleTest,
  { significance, correction = DEFAULT_CORRECTION }: Asked,
): string {
  return `Tested ${counted(tested, "rule")} at significance ${significance}, with correction ${correction}, and kept ${formatInteger(passed)}.`;
}

export function sayChosenThreshold({ window, minCount, baskets }: WindowTotals, timing: Timing): void {
  const where = window === null ? "" : ` for ${formatWindow(window, timing)}`;
  const share = formatPercent(minCount / baskets);
  notice(`No threshold was given: chose --min-count ${minCount} (${share} of the baskets)${where}.`);
}

export function adviceOnNothing(
  { minCount, highestCount }: WindowTotals,
  asked: Partial<Asked> = {},
): string {
  const highest = highestCount ?? 0;
  if (highest === 0) return "Nothing is frequent: no basket holds an item.";
  if (highest >= minCount) {
    const filters = asked.with?.length ? "check the spelling of --with, or " : "";
    return `No frequent itemset passes the filters at count ${formatInteger(minCount)}: ${filters}try a lower threshold.`;
  }
  const suggestion = Math.max(Math.min(highest, 2), Math.ceil(highest / 4));
  return `Nothing is frequent at count ${formatInteger(minCount)}: the highest count is ${formatInteger(highest)}. Try --min-count ${suggestion}.`;
}
