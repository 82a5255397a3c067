import type { Command } from "commander";
import { DEFAULT_PREDICT_CONFIDENCE } from "../../schemas/options/settings.js";
import type { PredictOptions } from "../../schemas/options/types.js";
import {
  addInputFlags,
  addMiningFlags,
  addOutputFlags,
  addRuleFlags,
  type OutputFlags,
  repeated,
  withExamples,
} from "../flags.js";
import { prepareLocalRun } from "../mine-locally.js";
import { notice } from "../notice.js";
import { createPredictionPrinter } from "../output/printers.js";

export function addPredictCommand(program: Command): void {
  const command = program
    .command("predict")
    .description("list the items that the rules expect beside some others")
    .argument("<input...>", "files, folders, or - for standard input")
    .option("--item <item>", "a given item, by id or name; may be repeated", repeated)
    .option("--baskets <file>", "predict for every basket of this file, read with the same input flags")
    .option("--baskets-format <format>", "read --baskets as this format instead")
    .action(predict);
  addOutputFlags(addRuleFlags(addMiningFlags(addInputFlags(command)), DEFAULT_PREDICT_CONFIDENCE));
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
