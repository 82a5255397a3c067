import type { BehaviorSubject } from "rxjs";
import type { Holding } from "../../operators/hold-windows.js";
import type { Publication } from "../../operators/link-results.js";
import type { Announcement } from "../../operators/protocol.js";
import type { WindowResult } from "../../schemas/data/results.js";
import type { Inspector } from "../feed/inspector.js";
import type { RowReader } from "../topics/row-reader.js";
import type { Job } from "./job.js";
import { repeat } from "./waiting.js";

const EVERY_MS = 1000;

/** Keeps a partition's gauges current for as long as this process holds it. */
export function watchPartition(
  { metrics, ports: { clock }, settings: { window }, logEnds }: Job,
  rows: RowReader,
  inspector: Inspector,
  held: BehaviorSubject<Holding>,
  signal: AbortSignal,
): Promise<void> {
  const labels = { partition: rows.partition };
  const { consumerLag, watermarkLag, openWindows, windowWait } = metrics;
  signal.addEventListener("abort", () => {
    for (const gauge of [consumerLag, watermarkLag, openWindows, windowWait]) gauge.remove(labels);
  });
  let firstSeenTime = -Infinity;
  const closings: { readonly upTo: number; readonly at: number }[] = [];
  return repeat(clock, EVERY_MS, signal, async () => {
    const { closedUpTo, count, shards } = held.value;
    const { latestTime } = inspector;
    if (firstSeenTime === -Infinity) firstSeenTime = latestTime;
    // A stream that never sends a watermark must not look up to date.
    const watermark = closedUpTo === -Infinity ? firstSeenTime : closedUpTo;
    const behind = window.kind === "all" ? 0 : (latestTime - watermark) / window.step;
    if (closedUpTo !== closings.at(-1)?.upTo) closings.push({ upTo: closedUpTo, at: clock.now() });
    while (closings.length > 0 && !(closings[0].upTo >= shards[0]?.end)) closings.shift();
    consumerLag.set(labels, Math.max(0, Math.max(rows.logEnd, logEnds[rows.partition] ?? 0) - rows.offset));
    watermarkLag.set(labels, Number.isFinite(behind) ? Math.max(0, behind) : 0);
    openWindows.set(labels, count);
    windowWait.set(labels, closings.length === 0 ? 0 : (clock.now() - closings[0].at) / 1000);
  });
}

/** Gives a function to be told of each announcement, and shows how far each partition is behind the furthest. */
export function watchAnnouncements(
  { metrics, partitions, ports: { clock }, settings: { window } }: Job,
  signal: AbortSignal,
): (announcement: Announcement) => void {
  const reached = new Array<number>(partitions).fill(-Infinity);
  signal.addEventListener("abort", () => metrics.windowsBehind.reset());
  void repeat(clock, EVERY_MS, signal, async () => {
    const [furthest, furthestEnd] = [Math.max(...reached), Math.max(...reached.filter(Number.isFinite))];
    for (const [partition, upTo] of reached.entries()) {
      // A partition that has not begun, or not ended as another has, is behind by at least one.
      const steps = window.kind === "all" || !Number.isFinite(upTo) ? 0 : (furthestEnd - upTo) / window.step;
      metrics.windowsBehind.set({ partition }, upTo < furthest ? Math.max(1, steps) : 0);
    }
  });
  return ({ partition, upTo }) => {
    if (upTo > reached[partition]) reached[partition] = upTo;
  };
}

export function reportPublication(job: Job, { result, finishedUpTo }: Publication): void {
  if (result !== null) reportWindow(job, result);
  if (finishedUpTo === Infinity) job.ports.log.info("The input has ended, and every window is published.");
}

function reportWindow({ metrics, ports: { log } }: Job, result: WindowResult): void {
  const { window, baskets, minCount, itemsets, rules, failure, summary, ruleTest } = result;
  const name = window === null ? "the window" : `the window that ends at ${window.end}`;
  metrics.windows.inc({ outcome: failure === null ? "finished" : "failed" });
  metrics.candidates.inc(summary.candidates);
  metrics.itemsets.inc(itemsets.length);
  metrics.rules.inc(rules?.length ?? 0);
  if (summary.fallback !== null) metrics.fallbacks.inc();
  if (summary.miner === "incremental") metrics.incrementalWindows.inc();
  if (failure !== null) {
    log.warn(`Published ${name} as failed: ${failure}`, { window });
    return;
  }
  const fields = {
    window,
    baskets,
    minCount,
    itemsets: itemsets.length,
    rules: rules?.length,
    ...summary,
    ...(ruleTest && { rulesTested: ruleTest.tested }),
  };
  const how =
    summary.fallback === null ? "" : `, having fallen back to ${summary.plan} (${summary.fallback})`;
  const tested =
    ruleTest === undefined ? "" : ` Tested ${ruleTest.tested} rules, and kept ${ruleTest.passed}.`;
  log.info(
    `Published ${name}: ${itemsets.length} itemsets in ${baskets} baskets at count ${minCount}${how}.${tested}`,
    fields,
  );
}
