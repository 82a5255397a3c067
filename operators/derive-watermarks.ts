import { identity, type MonoTypeOperatorFunction } from "rxjs";
import { horizonAt } from "../schemas/data/window-bounds.js";
import { graceInEventTime, type JobSettings } from "../schemas/options/job-settings.js";
import type { RecentTimes, ResumePoint, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { agreedTime, RecentBaskets, RUN_LENGTH, SHORTEST_RUN } from "./state/recent-baskets.js";
import { sliceRows } from "./state/row-builder.js";

/**
 * Keeps the watermark a job's grace behind the time that its recent baskets agree on, or in the first edition
 * behind any one row. Each goes right after the row that caused it, so that what is late never depends on where a
 * batch happened to end.
 */
export function deriveWatermarks(
  settings: JobSettings,
  { recent: resumed }: ResumePoint,
): MonoTypeOperatorFunction<RowEvent> {
  const [spec, needsAgreement] = [settings.window, settings.edition > 1];
  const grace = graceInEventTime(settings) ?? Infinity;
  if (grace === Infinity) return identity;
  // The ids of sessions come back for ever, and a feed may have too few of them to agree on anything.
  const spell = settings.sessionGap === null || spec.kind === "all" ? Infinity : spec.step;
  return stateful(() => {
    const recent = new RecentBaskets(needsAgreement ? RUN_LENGTH : 1, resumed);
    let highest = resumed?.highest ?? -Infinity;
    let horizon = -Infinity;
    const remembered = (): RecentTimes | undefined =>
      needsAgreement ? { ...recent.copy(), highest } : undefined;

    function movesOn(): boolean {
      const { times } = recent;
      // Most baskets are far from the end of a window, and need no sorting to tell.
      if (horizonAt(spec, highest - grace) <= horizon || (needsAgreement && times.length < SHORTEST_RUN))
        return false;
      const reached = horizonAt(spec, agreedTime(times, grace) - grace);
      if (reached <= horizon) return false;
      horizon = reached;
      return true;
    }

    return {
      *next(event: RowEvent): Generator<RowEvent> {
        if (event.kind === "watermark") return yield { ...event, recent: remembered() };
        const { baskets, times, origins, heldUpTo } = event;
        let from = 0;
        for (let run = 0; times !== null && run < times.length; run++) {
          const time = times[run];
          if (Number.isNaN(time) || !recent.add(event, run, time, Math.floor(time / spell))) continue;
          highest = Math.max(highest, time);
          if (heldUpTo !== undefined || !movesOn()) continue;
          yield sliceRows(event, from, run + 1);
          yield {
            kind: "watermark",
            time: horizon,
            offset: (origins?.offsets[run] ?? 0) + 1,
            recent: remembered(),
          };
          from = run + 1;
        }
        if (from < baskets.length) yield sliceRows(event, from, baskets.length);
        // A watermark is a place to resume from, and rows that were judged together must be read together.
        if (heldUpTo !== undefined && movesOn())
          yield { kind: "watermark", time: horizon, offset: heldUpTo, recent: remembered() };
      },
    };
  });
}
