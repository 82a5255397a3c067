import type { WindowTotals } from "../schemas/data/results.js";
import { timingOf } from "../schemas/data/time.js";
import { omit } from "../schemas/options/check.js";
import { OUTPUT_OPTIONS } from "../schemas/options/output.js";
import type { MineOptions } from "../schemas/options/types.js";
import { inputNotices } from "./input-notices.js";
import { type OutputFlags, outputOf } from "./output/output-flags.js";
import type { PrinterOptions } from "./output/printers.js";
import { createProgress } from "./output/progress.js";
import { RunSummary } from "./run-summary.js";

export interface LocalRun<Options> {
  /** The flags that are the pipeline's, with callbacks that report on it. */
  readonly options: Options;
  readonly printing: PrinterOptions;
  /** Call before a window is printed. */
  startWindow(totals: WindowTotals): void;
  clearProgress(): void;
  finish(): void;
}

/** What `mine`, `rules` and `predict` share: progress, notices and the closing summary. */
export function prepareLocalRun<Options extends MineOptions>(
  flags: Options & OutputFlags,
  topSetsThreshold: boolean,
  fitsFimi: boolean = false,
): LocalRun<Options> {
  const options = omit(flags, OUTPUT_OPTIONS);
  const timing = timingOf(flags);
  const hasThreshold =
    (flags.minCount ?? flags.minSupport ?? (topSetsThreshold ? flags.top : undefined)) !== undefined;
  const summary = new RunSummary({ ...flags, chooses: !hasThreshold });
  const progress = createProgress();
  process.once("exit", () => progress.clear());
  return {
    options: { ...(options as Options), ...inputNotices(progress), onStage: summary.onStage },
    printing: { ...outputOf(flags, fitsFimi), ...timing },
    startWindow(totals: WindowTotals): void {
      progress.clear();
      summary.add(totals, timing);
    },
    clearProgress: () => progress.clear(),
    finish: () => summary.finish(),
  };
}
