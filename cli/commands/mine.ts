import type { Command } from "commander";
import { CHANGES_OUTPUT } from "../../schemas/options/output.js";
import type { MineOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, MINING, OUTPUT, withExamples } from "../flags.js";
import { prepareLocalRun } from "../mine-locally.js";
import type { OutputFlags } from "../output/output-flags.js";
import { createChangePrinter, createItemsetPrinter } from "../output/printers.js";

export function addMineCommand(program: Command): void {
  const command = program
    .command("mine")
    .description("find frequent itemsets, in one process")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(mine);
  addFlags(command, INPUT, MINING, { ...OUTPUT, options: { ...OUTPUT.options, ...CHANGES_OUTPUT } });
  withExamples(
    command,
    "mine ./imdb --min-support 0.05%",
    "mine ./imdb --time year --window tumbling:10 --top 5",
  );
}

async function mine(input: string[], { changes, ...flags }: MineOptions & OutputFlags): Promise<void> {
  const run = prepareLocalRun(flags, true);
  const { mineWindows } = await import("../../pipelines/mine.js");
  const options = { ...run.options, changes, countOnly: run.printing.output === "count" && !changes };
  const [itemsets, changed] = [createItemsetPrinter(run.printing), createChangePrinter(run.printing)];
  await mineWindows(input, options, {}, (result) => {
    run.startWindow(result);
    return result.changes === undefined ? itemsets.print(result) : changed.print(result, result.changes());
  }).forEach(() => {});
  run.finish();
}
