import type { Command } from "commander";
import { RUN_OWN } from "../../schemas/options/commands.js";
import { RESULT_OPTIONS, SOURCE_OPTIONS, STREAM_OPTIONS } from "../../schemas/options/job-settings.js";
import { MINING_OPTIONS } from "../../schemas/options/mining.js";
import type { RunOptions } from "../../schemas/options/types.js";
import { collectLessOften } from "../collect-less-often.js";
import { addFlags, KAFKA, MINING, MONITORING, RULES, withExamples } from "../flags.js";
import { untilInterrupted } from "../interruption.js";
import { createLogger, type LogFlags } from "../logging.js";

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("mine a topic into a job's results topic; start several to share the work")
    .action(run);
  // The flags that most runs need come first, and --threads is under Mining.
  const { topic, job, role, exitAtEnd, time, threads, labels, ...others } = RUN_OWN;
  const options = { topic, job, role, exitAtEnd, time, ...STREAM_OPTIONS, ...others };
  addFlags(
    command,
    { options },
    { heading: "Input:", options: { ...SOURCE_OPTIONS, labels, timeZone: MINING_OPTIONS.timeZone } },
    { heading: "Results:", options: RESULT_OPTIONS },
    MINING,
    RULES,
    KAFKA,
    MONITORING,
  );
  withExamples(
    command,
    "run --topic orders --job pairs --item-column 'lines[].sku' --window tumbling:1h --min-support 1%",
    "run --topic principals --job casts --min-support 0.05%",
    "run --topic principals --job casts --role worker",
  );
}

async function run({ logLevel, ...flags }: RunOptions & LogFlags): Promise<void> {
  collectLessOften();
  await untilInterrupted(async (signal) => {
    const onLog = await createLogger(logLevel);
    const pipeline = await import("../../pipelines/api/run.js");
    signal.addEventListener("abort", () => onLog({ level: "info", message: "Draining.", fields: {} }));
    await pipeline.run({ ...flags, onLog, signal });
  });
}
