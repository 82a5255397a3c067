import { checkOptions, pick, withDefaults } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { OUTPUT_OPTIONS, type Output } from "../../schemas/options/output.js";

export interface OutputFlags extends Given<typeof OUTPUT_OPTIONS> {
  readonly top?: unknown;
}

/** Whoever asks for the top k wants to see all k, so `--top` lifts the default limit on rows. */
export function outputOf(flags: OutputFlags): { output: Output; rows: number } {
  const checked = checkOptions(OUTPUT_OPTIONS, pick(flags, OUTPUT_OPTIONS));
  const { output, rows } = withDefaults(OUTPUT_OPTIONS, checked);
  return { output, rows: flags.top !== undefined && checked.rows === undefined ? Infinity : rows };
}
