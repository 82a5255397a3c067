import type { Command } from "commander";
import { REPORT_OPTIONS } from "../../schemas/options/output.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import { addFlags, INPUT, KAFKA, MINING, rulesWith, withExamples } from "../flags.js";
import type { ReportFlags } from "../report/write-report.js";

export function addReportCommand(program: Command): void {
  const command = program
    .command("report")
    .description("write one HTML page that works offline")
    .argument("[input...]", "files, folders, or - for standard input")
    .action(report);
  const own = { heading: "Report:", options: REPORT_OPTIONS };
  addFlags(command, own, INPUT, MINING, rulesWith(CONFIDENCE.report), KAFKA);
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
