import { join } from "node:path";
import type { Command } from "commander";
import type { SweepOptions, SweepRun } from "../../pipelines/tools/sweep.js";
import { pick } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { SWEEP_OUTPUT } from "../../schemas/options/output.js";
import { SWEEP_LISTS, SWEEP_OPTIONS } from "../../schemas/options/tools.js";
import { addFlags, INPUT, MINING, withExamples } from "../flags.js";
import { inputNotices } from "../input-notices.js";
import { notice } from "../notice.js";
import { outputOf } from "../output/output-flags.js";
import { createProgress } from "../output/progress.js";
import { writeLines } from "../output/write-lines.js";

type SweepFlags = SweepOptions & Given<typeof SWEEP_OUTPUT>;

export function addSweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .description("compare thresholds, algorithms and input sizes")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(runSweep);
  addFlags(
    command,
    { heading: "Sweep (each takes a list, separated by commas):", options: SWEEP_LISTS },
    { heading: "Output:", options: SWEEP_OUTPUT },
    INPUT,
    { ...MINING, options: pick(MINING.options, SWEEP_OPTIONS) },
  );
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
