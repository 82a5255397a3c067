import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packageFile } from "../schemas/package-file.js";
import { addFetchCommand } from "./commands/fetch.js";
import { addGenerateCommand } from "./commands/generate.js";
import { addJobsCommand } from "./commands/jobs.js";
import { addMineCommand } from "./commands/mine.js";
import { addPredictCommand } from "./commands/predict.js";
import { addReplayCommand } from "./commands/replay.js";
import { addReportCommand } from "./commands/report.js";
import { addRulesCommand } from "./commands/rules.js";
import { addRunCommand } from "./commands/run.js";
import { addServeCommand } from "./commands/serve.js";
import { addStackCommand } from "./commands/stack.js";
import { addStatusCommand } from "./commands/status.js";
import { addSubscribeCommand } from "./commands/subscribe.js";
import { addSweepCommand } from "./commands/sweep.js";
import { withExamples } from "./flags.js";
import { notice } from "./notice.js";

export function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  const program = new Command("basketflow")
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message) => notice(message.trim().replaceAll("\n", " ")) });

  program.commandsGroup("In one process:");
  addMineCommand(program);
  addRulesCommand(program);
  addPredictCommand(program);
  addSweepCommand(program);
  addReportCommand(program);
  addServeCommand(program);

  program.commandsGroup("On Kafka:");
  addReplayCommand(program);
  addRunCommand(program);
  addSubscribeCommand(program);
  addStatusCommand(program);
  addJobsCommand(program);
  addStackCommand(program);

  program.commandsGroup("Data:");
  addFetchCommand(program);
  addGenerateCommand(program);
  return withExamples(program, "mine ./imdb --min-support 0.05%", "mine --help");
}
