import { checkOptions, pick, withDefaults } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { OUTPUT_OPTIONS, type Output } from "../../schemas/options/output.js";
import { refuseFimi } from "./fimi-layout.js";

export interface OutputFlags extends Given<typeof OUTPUT_OPTIONS> {
  readonly top?: unknown;
}

/** Whoever asks for the top k wants to see all k, so `--top` lifts the default limit on rows. */
export function outputOf(flags: OutputFlags, fitsFimi: boolean = false): { output: Output; rows: number } {
  const checked = checkOptions(OUTPUT_OPTIONS, pick(flags, OUTPUT_OPTIONS));
  const { output, rows } = withDefaults(OUTPUT_OPTIONS, checked);
  if (output === "fimi" && !fitsFimi) refuseFimi();
  return { output, rows: flags.top !== undefined && checked.rows === undefined ? Infinity : rows };
}
