import type { Command } from "commander";
import { addInputFlags, addKafkaFlags, addMiningFlags, addRuleFlags, withExamples } from "../flags.js";
import type { ReportFlags } from "../report/write-report.js";

export function addReportCommand(program: Command): void {
  const command = program
    .command("report")
    .description("write one HTML page that works offline")
    .argument("[input...]", "files, folders, or - for standard input")
    .optionsGroup("Report:")
    .option("--out <file>", "where to write it, or - for standard output", "basketflow-report.html")
    .option("--job <name>", "in place of an input: the windows that a job has finished")
    .option("--title <text>", "(default: the name of the input or job)")
    .option("--rows <n>", "most itemsets, and most rules, that the page holds, or all", "250000")
    .option("--no-rules", "leave the rules out")
    .action(report);
  addKafkaFlags(addRuleFlags(addMiningFlags(addInputFlags(command)), "0.5, with one item on the right"));
  withExamples(
    command,
    "report ./imdb --min-support 0.02% --out casts.html",
    "report ./imdb --time year --window tumbling:10 --min-count 8 --out decades.html",
    "report --job decades --out decades.html",
  );
}

async function report(input: string[], flags: ReportFlags): Promise<void> {
  const { writeReport } = await import("../report/write-report.js");
  await writeReport(input, flags);
}
