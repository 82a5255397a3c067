import { mineWindows } from "../../pipelines/mine.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, pick } from "../../schemas/options/check.js";
import { KAFKA_OPTIONS } from "../../schemas/options/connection.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import { MINING_OPTIONS } from "../../schemas/options/mining.js";
import { flagOf } from "../../schemas/options/option.js";
import { CONFIDENCE, RULE_OPTIONS } from "../../schemas/options/rules.js";
import { settingsOf } from "../../schemas/options/settings.js";
import type { InputReport, MineOptions } from "../../schemas/options/types.js";
import { prepareLocalRun } from "../mine-locally.js";
import { counted, formatInteger } from "../output/format.js";
import { inputName } from "../output/input-name.js";
import { describeSettings } from "./describe-settings.js";
import type { ReportContent } from "./pack-report.js";
import { refuseFlags } from "./refuse-flags.js";
import type { Fact } from "./report-data.js";

export async function contentFromInput(
  input: string[],
  flags: MineOptions,
  withRules: boolean,
): Promise<ReportContent> {
  refuseFlags(Object.keys(pick(flags, KAFKA_OPTIONS)), "needs --job");
  if (!withRules) refuseFlags(Object.keys(pick(flags, RULE_OPTIONS)), "cannot go with --no-rules");
  const maxConsequent = flags.consequent?.length ?? 1;
  const asked = withRules ? { minConfidence: CONFIDENCE.report.default, maxConsequent, ...flags } : flags;
  const shape = { ...MINING_OPTIONS, ...RULE_OPTIONS };
  const settings = settingsOf(checkOptions(shape, pick(asked, shape)), "itemsets");

  const run = prepareLocalRun<MineOptions>(asked, true);
  const reports: InputReport[] = [];
  const results: WindowResult[] = [];
  function onInput(report: InputReport): void {
    run.options.onInput?.(report);
    reports.push(report);
  }
  await mineWindows(input, { ...run.options, onInput }).forEach((result) => {
    run.startWindow(result);
    results.push(result);
  });
  run.finish();
  if (results.length === 0) {
    throw new BasketflowError(
      "BAD_INPUT",
      "there is no basket to report on: check the input and its filters",
    );
  }

  const [{ description, baskets, rows, skippedRows, leftOut, warnings, clock }] = reports;
  const readWith = Object.entries(pick(flags, INPUT_OPTIONS)).map(([name, value]) =>
    value === true
      ? flagOf(name)
      : [value]
          .flat()
          .map((one) => `${flagOf(name)} ${one}`)
          .join(" "),
  );
  const facts: Fact[] = [
    ["Input", `${inputName(input)} (${description})`],
    ["Read with", readWith.join(" ")],
    ["Size", `${counted(baskets, "basket")} from ${counted(rows, "row")}`],
    ["Bad rows", skippedRows > 0 ? `${formatInteger(skippedRows)} skipped` : ""],
    ["In no window", leftOut > 0 ? counted(leftOut, "basket") : ""],
    ...describeSettings(settings, clock),
  ];
  return { title: inputName(input), facts, warnings, clock, timeZone: flags.timeZone, results };
}
