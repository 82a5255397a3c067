import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packageFile } from "../schemas/package-file.js";
import { addMineCommand } from "./commands/mine.js";
import { addPredictCommand } from "./commands/predict.js";
import { addRulesCommand } from "./commands/rules.js";
import { addStackCommand } from "./commands/stack.js";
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

  program.commandsGroup("On Kafka:");
  addStackCommand(program);
  return withExamples(program, "mine ./imdb --min-support 0.05%", "mine --help");
}
