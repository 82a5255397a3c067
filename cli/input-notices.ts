import type { InputReport, ReadOptions } from "../schemas/options/types.js";
import { notice, warn } from "./notice.js";
import { counted } from "./output/format.js";
import type { Progress } from "./output/progress.js";

/** Shows progress while an input is read, then says what it was taken to be. */
export function inputNotices(progress: Progress): Required<Pick<ReadOptions, "onProgress" | "onInput">> {
  return {
    onProgress: ({ rows, progress: share }) => progress.update({ label: "Reading", rows, progress: share }),
    onInput: (report) => {
      progress.clear();
      describeInput(report);
    },
  };
}

function describeInput({ description, baskets, rows, skippedRows, leftOut, warnings }: InputReport): void {
  notice(`Read ${counted(baskets, "basket")} from ${counted(rows, "row")} (${description}).`);
  for (const warning of warnings) warn(warning);
  if (skippedRows > 0) warn(`skipped ${counted(skippedRows, "bad row")}.`);
  if (leftOut > 0) warn(`left out ${counted(leftOut, "basket")} with no time, or between windows.`);
  if (baskets === 0) warn("there is no basket to mine: check the input and its filters.");
}
