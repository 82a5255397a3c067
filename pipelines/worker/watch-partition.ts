import type { Job } from "../job/job.js";
import { repeat } from "../job/waiting.js";
import type { HeldWindows } from "./held-windows.js";
import type { RowReader } from "./row-reader.js";

const EVERY_MS = 500;

/** Keeps a partition's gauges current for as long as this process holds it. */
export async function watchPartition(
  { metrics, settings: { window }, logEnds }: Job,
  partition: number,
  rows: RowReader,
  held: HeldWindows,
  signal: AbortSignal,
): Promise<void> {
  const labels = { partition };
  const { consumerLag, watermarkLag, openWindows, windowWait } = metrics;
  signal.addEventListener("abort", () => {
    for (const gauge of [consumerLag, watermarkLag, openWindows, windowWait]) gauge.remove(labels);
  });
  let firstSeenTime = -Infinity;
  await repeat(EVERY_MS, signal, async () => {
    if (firstSeenTime === -Infinity) firstSeenTime = rows.latestTime;
    // A stream that never sends a watermark must not look up to date.
    const watermark = held.closedUpTo === -Infinity ? firstSeenTime : held.closedUpTo;
    const behind = window.kind === "all" ? 0 : (rows.latestTime - watermark) / window.step;
    consumerLag.set(labels, Math.max(0, Math.max(rows.logEnd, logEnds[partition] ?? 0) - rows.position));
    watermarkLag.set(labels, Number.isFinite(behind) ? Math.max(0, behind) : 0);
    openWindows.set(labels, held.size);
    windowWait.set(labels, (Date.now() - (held.waitingSince ?? Date.now())) / 1000);
  });
}
