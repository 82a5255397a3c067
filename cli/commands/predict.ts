import type { Command } from "commander";
import type { Predicted } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { omit, pick } from "../../schemas/options/check.js";
import { PREDICT_OWN } from "../../schemas/options/local.js";
import { flagOf, option } from "../../schemas/options/option.js";
import { OUTPUT_OPTIONS } from "../../schemas/options/output.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import { SERVE_OWN } from "../../schemas/options/serve.js";
import type { JobOptions, PredictOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, KAFKA, MINING, OUTPUT, rulesWith, withExamples } from "../flags.js";
import { sayEntry } from "../logging.js";
import { prepareLocalRun } from "../mine-locally.js";
import { notice } from "../notice.js";
import { type OutputFlags, outputOf } from "../output/output-flags.js";
import { createPredictionPrinter, type Printer } from "../output/printers.js";

export function addPredictCommand(program: Command): void {
  const command = program
    .command("predict")
    .description("list the items that the rules expect beside some others")
    .argument("[input...]", "files, folders, or - for standard input")
    .action(predict);
  const job = option(SERVE_OWN.job, { help: "in place of an input: by the latest window of this job" });
  addFlags(
    command,
    { options: { ...PREDICT_OWN, job } },
    INPUT,
    MINING,
    rulesWith(CONFIDENCE.predict),
    OUTPUT,
    KAFKA,
  );
  withExamples(
    command,
    "predict orders.csv --min-support 1% --item bread --item butter",
    "predict --job pairs --item bread",
  );
}

type Flags = PredictOptions & OutputFlags & Partial<JobOptions>;

async function predict(input: string[], { job, ...flags }: Flags): Promise<void> {
  if ((job === undefined) === (input.length === 0))
    throw new BasketflowError("BAD_OPTION", "give either an input to mine, or --job to go by a job's rules");
  const found = await (job === undefined ? fromInput(input, flags) : fromJob(job, flags));
  if (found === 0) {
    notice("No rule applies: check how the items are spelled, or lower the threshold or --min-confidence.");
  }
}

/** Returns how many predictions there were, as the two below do. */
async function printAll(answers: Iterable<Predicted>, printer: Printer<[Predicted]>): Promise<number> {
  let found = 0;
  for (const answer of answers) {
    found += answer.predictions.length;
    await printer.print(answer);
  }
  return found;
}

async function fromInput(input: string[], flags: Flags): Promise<number> {
  const [ofKafka] = Object.keys(pick(flags, KAFKA.options));
  if (ofKafka !== undefined) throw new BasketflowError("BAD_OPTION", `${flagOf(ofKafka)} needs --job`);
  const run = prepareLocalRun(flags, false);
  const printer = createPredictionPrinter(run.printing);
  const { predictFrom } = await import("../../pipelines/api/predict.js");
  let found = 0;
  await predictFrom(input, run.options, "may block", async (answers, totals) => {
    run.startWindow(totals);
    found += await printAll(answers, printer);
  }).forEach(() => {});
  run.finish();
  return found;
}

async function fromJob(job: string, flags: Flags): Promise<number> {
  const printing = outputOf(flags);
  const { predictFromJob } = await import("../../pipelines/api/predict-job.js");
  const { answers, ...timing } = await predictFromJob({
    ...omit(flags, OUTPUT_OPTIONS),
    job,
    onLog: sayEntry,
  });
  return printAll(answers, createPredictionPrinter({ ...printing, ...timing }));
}
