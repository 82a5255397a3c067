import type { OperatorFunction } from "rxjs";
import { withoutAdviceToCount } from "../mining/limits.js";
import { minCountOf } from "../mining/threshold.js";
import type { WindowResult } from "../schemas/data/results.js";
import { exitStatusOf, messageOf } from "../schemas/errors.js";
import type { Settings } from "../schemas/options/settings.js";
import { windowKey } from "../schemas/wire/records.js";
import type { LabelledWindow } from "./label-results.js";
import type { AtStage, FailedWindow } from "./protocol.js";
import type { WindowRows } from "./query/window-edits.js";
import { toWindowResult } from "./query/window-result.js";
import { stateful } from "./rx/stateful.js";

/** What to publish next, and where the job stands once that is done. */
export interface Publication {
  /** Null when no window ends here, or it is published already. */
  readonly result: WindowResult | null;
  /** Its lists as integers. Null too for a window that failed. */
  readonly rows: WindowRows | null;
  /** The keys of the last window before this publication and after it. Empty when there is none. */
  readonly previous: string;
  readonly lastWindow: string;
  readonly finishedUpTo: number;
  /** Announcements before this offset are no longer needed. */
  readonly offset: number;
}

/** Links each window to the one before, which is how a subscriber knows that it has missed none. */
export function linkResults(
  settings: Settings,
  after: string,
): OperatorFunction<AtStage<LabelledWindow>, Publication> {
  return stateful(() => {
    let [previous, lastWindow] = [after, after];
    let result: WindowResult | null = null;
    let rows: WindowRows | null = null;
    return {
      *next(message: AtStage<LabelledWindow>): Generator<Publication> {
        if (message.kind === "checkpoint") {
          yield { result, rows, previous, lastWindow, finishedUpTo: message.upTo, offset: message.offset };
          [previous, result, rows] = [lastWindow, null, null];
          return;
        }
        lastWindow = windowKey(message.window);
        if (message.kind === "labelled") [result, rows] = [toWindowResult(message), message];
        if (message.kind === "failed") result = failedResult(message, settings);
      },
    };
  });
}

/** A fault that other options would avoid is published as the window's result. Any other stops the job. */
export function failedResult(
  { window, baskets, proposedBy, error }: FailedWindow,
  settings: Settings,
): WindowResult {
  if (exitStatusOf(error) !== 2 || proposedBy === undefined) throw error;
  const { threshold, plan } = settings.mining;
  const work = { passes: 0, candidates: 0, falsePositives: 0, fallback: null };
  return {
    window,
    baskets,
    minCount: threshold === null ? 1 : minCountOf(threshold, baskets),
    highestCount: null,
    bySize: [],
    approximate: false,
    failure: withoutAdviceToCount(messageOf(error)),
    summary: { plan: plan === "auto" ? "son" : plan, miner: proposedBy, ...work },
    itemsets: [],
    rules: settings.rules && [],
  };
}
