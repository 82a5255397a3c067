import type { Command } from "commander";
import { BasketflowError } from "../../schemas/errors.js";
import { LINE_FORMATS, type LineFormat } from "../../schemas/lines/itemset-lines.js";
import { UNSORTED_OPTION } from "../../schemas/options/local.js";
import type { Given } from "../../schemas/options/option.js";
import { CHANGES_OUTPUT } from "../../schemas/options/output.js";
import type { MineOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, MINING, OUTPUT, withExamples } from "../flags.js";
import { type LocalRun, prepareLocalRun } from "../mine-locally.js";
import type { OutputFlags } from "../output/output-flags.js";
import { createChangePrinter, createItemsetPrinter } from "../output/printers.js";
import { endIfReaderLeft, standardLines } from "../output/standard-lines.js";

export function addMineCommand(program: Command): void {
  const command = program
    .command("mine")
    .description("find frequent itemsets, in one process")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(mine);
  addFlags(command, INPUT, MINING, {
    ...OUTPUT,
    options: { ...OUTPUT.options, ...UNSORTED_OPTION, ...CHANGES_OUTPUT },
  });
  withExamples(
    command,
    "mine ./imdb --min-support 0.05%",
    "mine ./imdb --time year --window tumbling:10 --top 5",
    "mine chess.dat --min-count 1500 --output fimi --unsorted > chess.out",
  );
}

type Flags = MineOptions & OutputFlags & Given<typeof UNSORTED_OPTION>;

async function mine(input: string[], { changes, unsorted, ...flags }: Flags): Promise<void> {
  const run = prepareLocalRun(flags, true, !changes && (flags.window ?? "all") === "all");
  const format = changes ? undefined : LINE_FORMATS.find((one) => one === run.printing.output);
  if (unsorted && (changes || run.printing.output === "table"))
    throw new BasketflowError(
      "BAD_OPTION",
      "--unsorted needs --output fimi, jsonl or csv, and cannot go with --changes",
    );
  await (format === undefined ? printResults(input, run, changes) : writeLines(input, run, format, unsorted));
  run.finish();
}

async function printResults(input: string[], run: LocalRun<MineOptions>, changes?: boolean): Promise<void> {
  const { mineWindows } = await import("../../pipelines/mine.js");
  const options = { ...run.options, changes, countOnly: run.printing.output === "count" && !changes };
  const [itemsets, changed] = [createItemsetPrinter(run.printing), createChangePrinter(run.printing)];
  await mineWindows(input, options, {}, (result) => {
    run.startWindow(result);
    return result.changes === undefined ? itemsets.print(result) : changed.print(result, result.changes());
  }).forEach(() => {});
}

/** The itemsets go from the miner to the output as bytes, and never become objects. */
async function writeLines(
  input: string[],
  run: LocalRun<MineOptions>,
  format: LineFormat,
  unsorted?: boolean,
): Promise<void> {
  const { mineWindows } = await import("../../pipelines/mine.js");
  const { fileOutlet } = await import("../../pipelines/local/file-outlet.js");
  const lines = standardLines(format, run.clearProgress);
  await mineWindows(input, run.options, { outlet: fileOutlet(lines), unsorted })
    .forEach(run.startWindow)
    .catch((error) => endIfReaderLeft(lines, error));
}
