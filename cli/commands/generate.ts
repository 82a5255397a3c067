import type { Command } from "commander";
import type { SampleOptions } from "../../pipelines/tools/generate.js";
import { GENERATE_OPTIONS } from "../../schemas/options/tools.js";
import { addFlags, withExamples } from "../flags.js";
import { notice } from "../notice.js";
import { counted } from "../output/format.js";

export function addGenerateCommand(program: Command): void {
  const command = program
    .command("generate")
    .description("write a synthetic dump in IMDb's layout, to try things on")
    .argument("<dir>", "a folder that holds no dump")
    .action(generate);
  addFlags(command, { options: GENERATE_OPTIONS });
  withExamples(command, "generate ./sample");
}

async function generate(folder: string, flags: SampleOptions): Promise<void> {
  const { generateSample } = await import("../../pipelines/tools/generate.js");
  const { titles, principals } = await generateSample(folder, flags);
  const size = `${counted(titles, "title")} and ${counted(principals, "credit")}`;
  notice(`Wrote a SYNTHETIC dump of ${size} to ${folder}: every name and film in it is made up.`);
}
