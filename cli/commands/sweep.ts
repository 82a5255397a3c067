import { join } from "node:path";
import { Command } from "commander";
import type { SweepOptions, SweepRun } from "../../pipelines/tools/sweep.js";
import { MINERS, PLANS } from "../../schemas/data/mining.js";
import { addInputFlags, addMiningFlags, outputOf, repeated, withExamples } from "../flags.js";
import { inputNotices } from "../input-notices.js";
import { notice } from "../notice.js";
import { createProgress } from "../output/progress.js";
import { writeLines } from "../output/write-lines.js";

/** The flags of `mine` that a sweep gives as lists, or has no use for. */
const NOT_SHARED = ["--min-support", "--min-count", "--plan", "--miner", "--window", "--top", "--with"];

interface SweepFlags extends SweepOptions {
  readonly output?: string;
  readonly charts?: string;
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .description("compare thresholds, algorithms and input sizes")
    .argument("<input...>", "files, folders, or - for standard input")
    .optionsGroup("Sweep (each takes a list, separated by commas):")
    .option("--min-support, --supports <list>", "thresholds as shares, such as 1%,0.5%", repeated)
    .option(
      "--min-count, --counts <list>",
      "thresholds as counts (with neither, a range is chosen)",
      repeated,
    )
    .option("--plan, --plans <list>", `${PLANS.join(", ")} (default: auto)`, repeated)
    .option("--miner, --miners <list>", `${MINERS.join(", ")} (default: auto)`, repeated)
    .option("--shares <list>", "shares of the baskets to time (default: 25%,50%,75%,100%)", repeated)
    .optionsGroup("Output:")
    .option("--output <format>", "table, jsonl or csv (default: table)")
    .option("--charts <folder>", "also draw three SVG charts there")
    .action(runSweep);
  addInputFlags(command);
  for (const option of addMiningFlags(new Command()).options) {
    if (!NOT_SHARED.includes(option.long ?? "")) command.addOption(option);
  }
  withExamples(
    command,
    "sweep ./imdb --charts charts",
    "sweep ./imdb --supports 0.2%,0.1%,0.05% --miners apriori,pcy,fpgrowth,eclat",
  );
}

async function runSweep(input: string[], flags: SweepFlags): Promise<void> {
  const { output: _, charts, ...options } = flags;
  const { output } = outputOf(flags);
  const { sweep } = await import("../../pipelines/tools/sweep.js");
  const { prepareFolder, writeOutputFile } = await import("../output/write-file.js");
  const { summarizeSweep } = await import("../output/sweep-summary.js");
  if (charts !== undefined) await prepareFolder(charts);

  const progress = createProgress();
  const runs: SweepRun[] = [];
  await sweep(input, {
    ...options,
    ...inputNotices(progress),
    onRun: ({ minCount }, done, total): void =>
      progress.update({
        label: `Mining at count ${minCount}`,
        rows: done,
        progress: done / total,
        unit: "runs",
      }),
  }).forEach((run) => {
    runs.push(run);
  });
  progress.clear();

  // The charts come first, so that a reader who closes the pipe still gets them.
  if (charts !== undefined) {
    const { drawCharts } = await import("../charts/draw-charts.js");
    const { inputName } = await import("../output/input-name.js");
    for (const [name, svg] of await drawCharts(summarizeSweep(runs), inputName(input))) {
      await writeOutputFile(join(charts, name), svg);
      notice(`Wrote ${join(charts, name)}.`);
    }
  }
  if (output === "table") {
    const { sweepTableLines } = await import("../output/sweep-table.js");
    const { terminalOf } = await import("../output/terminal.js");
    await writeLines(sweepTableLines(summarizeSweep(runs), terminalOf(process.stdout)));
  } else {
    const { sweepCsvLines, sweepJsonLine } = await import("../output/sweep-records.js");
    await writeLines(output === "csv" ? sweepCsvLines(runs) : runs.map(sweepJsonLine));
  }
}
