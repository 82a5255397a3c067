import type { Command } from "commander";
import { ROLES, type RunOptions } from "../../schemas/options/types.js";
import { addKafkaFlags, addMetricsFlags, addMiningFlags, addRuleFlags, withExamples } from "../flags.js";
import { untilInterrupted } from "../interruption.js";
import { createLogger } from "../logging.js";

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("mine a topic's rows into a job's results topic; start several to share the work")
    .requiredOption("--topic <name>", "the topic of rows")
    .requiredOption("--job <name>", "names the job's topics and consumer groups")
    .option("--role <role>", `${ROLES.join(", ")} (default: all)`)
    .option("--exit-at-end", "exit once the input has ended and every window is published")
    .option("--time <clock>", "what the rows are timed by, to be checked against the replay")
    .option("--grace <span>", "close windows this long after their end, for rows with no watermarks")
    .option("--idle-timeout <duration>", "with --grace, when a partition counts as quiet (default: 5s)")
    .option("--session-timeout <duration>", "when a silent process loses its partitions (default: 10s)")
    .option("--start-at-oldest", "start a job on a topic whose first rows are gone")
    .action(run);
  addMetricsFlags(addKafkaFlags(addRuleFlags(addMiningFlags(command))));
  withExamples(
    command,
    "run --topic principals --job casts --min-support 0.05%",
    "run --topic principals --job casts --role worker",
  );
}

async function run({ logLevel, ...flags }: RunOptions & { logLevel?: string }): Promise<void> {
  await untilInterrupted(async (signal) => {
    const onLog = await createLogger(logLevel);
    const pipeline = await import("../../pipelines/api/run.js");
    signal.addEventListener("abort", () => onLog({ level: "info", message: "Draining.", fields: {} }));
    await pipeline.run({ ...flags, onLog, signal });
  });
}
