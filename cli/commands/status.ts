import type { Command } from "commander";
import { safeJson } from "../../schemas/data/safe-text.js";
import { checkOptions, withDefaults } from "../../schemas/options/check.js";
import { STATUS_OWN } from "../../schemas/options/commands.js";
import type { Given } from "../../schemas/options/option.js";
import { STATUS_OUTPUT } from "../../schemas/options/output.js";
import type { JobOptions } from "../../schemas/options/types.js";
import { addFlags, KAFKA, withExamples } from "../flags.js";
import { sayEntry } from "../logging.js";
import { writeLines } from "../output/write-lines.js";

export function addStatusCommand(program: Command): void {
  const command = program
    .command("status")
    .description("show a job's settings, members and progress, and what is holding it back")
    .action(status);
  addFlags(command, { options: { ...STATUS_OWN, ...STATUS_OUTPUT } }, KAFKA);
  withExamples(command, "status --job casts");
}

async function status({
  output: given,
  ...options
}: JobOptions & Given<typeof STATUS_OUTPUT>): Promise<void> {
  const { output } = withDefaults(STATUS_OUTPUT, checkOptions(STATUS_OUTPUT, { output: given }));
  const pipeline = await import("../../pipelines/api/status.js");
  const job = await pipeline.status({ ...options, onLog: sayEntry });
  if (output === "jsonl") return writeLines([safeJson(job)]);
  const { statusLines } = await import("../output/status-lines.js");
  await writeLines(statusLines(job));
}
