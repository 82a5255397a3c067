import type { SweepRun } from "../../pipelines/tools/sweep/types.js";
import { safeCsv, safeJson } from "../../schemas/data/safe-text.js";
import { itemsetTotal } from "./layout.js";

/** Listed itemsets are bounded by memory, so their numbers are exact as doubles. */
function recordOf(run: SweepRun): Record<string, unknown> {
  const { series, share, baskets, minCount, plan, miner, outcome, failure } = run;
  return {
    series,
    share,
    baskets,
    minCount,
    support: minCount / baskets,
    plan,
    miner,
    itemsets: outcome && Number(itemsetTotal(outcome)),
    seconds: outcome && Number(outcome.seconds.toFixed(6)),
    planUsed: outcome?.summary.plan ?? null,
    minerUsed: outcome?.summary.miner ?? null,
    approximate: outcome?.approximate ?? false,
    failure,
  };
}

export function sweepJsonLine(run: SweepRun): string {
  return safeJson({ ...recordOf(run), bySize: run.outcome?.bySize.map(Number) ?? null });
}

/** One record a run, with a column for each size of itemset. */
export function sweepCsvLines(runs: readonly SweepRun[]): string[] {
  const largest = Math.max(...runs.map(({ outcome }) => outcome?.bySize.length ?? 0));
  const sizes = Array.from({ length: largest }, (_, index) => index);
  const names = Object.keys(recordOf(runs[0])).map((name) => name.replace(/[A-Z]/g, "_$&").toLowerCase());
  const rows = runs.map((run) => [
    ...Object.values(recordOf(run)),
    ...sizes.map((index) => run.outcome && (run.outcome.bySize[index] ?? 0)),
  ]);
  return [[...names, ...sizes.map((index) => `size_${index + 1}`)], ...rows].map((row) =>
    row.map((value) => safeCsv(String(value ?? ""))).join(","),
  );
}
