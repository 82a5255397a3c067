import type { Command } from "commander";
import { PREDICT_OWN } from "../../schemas/options/local.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import type { PredictOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, MINING, OUTPUT, rulesWith, withExamples } from "../flags.js";
import { prepareLocalRun } from "../mine-locally.js";
import { notice } from "../notice.js";
import type { OutputFlags } from "../output/output-flags.js";
import { createPredictionPrinter } from "../output/printers.js";

export function addPredictCommand(program: Command): void {
  const command = program
    .command("predict")
    .description("list the items that the rules expect beside some others")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(predict);
  addFlags(command, { options: PREDICT_OWN }, INPUT, MINING, rulesWith(CONFIDENCE.predict), OUTPUT);
  withExamples(command, "predict orders.csv --min-support 1% --item bread --item butter");
}

async function predict(input: string[], flags: PredictOptions & OutputFlags): Promise<void> {
  const run = prepareLocalRun(flags, false);
  const printer = createPredictionPrinter(run.printing);
  const { predictFrom } = await import("../../pipelines/api/predict.js");
  let found = 0;
  await predictFrom(input, run.options, "may block", async (answers, totals) => {
    run.startWindow(totals);
    for (const answer of answers) {
      found += answer.predictions.length;
      await printer.print(answer);
    }
  }).forEach(() => {});
  run.finish();
  if (found === 0) {
    notice("No rule applies: check how the items are spelled, or lower the threshold or --min-confidence.");
  }
}
