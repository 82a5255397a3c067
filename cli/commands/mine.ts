import type { Command } from "commander";
import type { MineOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, MINING, OUTPUT, withExamples } from "../flags.js";
import { prepareLocalRun } from "../mine-locally.js";
import type { OutputFlags } from "../output/output-flags.js";
import { createItemsetPrinter } from "../output/printers.js";

export function addMineCommand(program: Command): void {
  const command = program
    .command("mine")
    .description("find frequent itemsets, in one process")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(mine);
  addFlags(command, INPUT, MINING, OUTPUT);
  withExamples(
    command,
    "mine ./imdb --min-support 0.05%",
    "mine ./imdb --time year --window tumbling:10 --top 5",
  );
}

async function mine(input: string[], flags: MineOptions & OutputFlags): Promise<void> {
  const run = prepareLocalRun(flags, true);
  const printer = createItemsetPrinter(run.printing);
  const { mineWindows } = await import("../../pipelines/mine.js");
  const options = { ...run.options, countOnly: run.printing.output === "count" };
  await mineWindows(input, options, {}, (result) => {
    run.startWindow(result);
    return printer.print(result);
  }).forEach(() => {});
  run.finish();
}
