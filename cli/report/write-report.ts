import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, omit, pick, withDefaults } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { REPORT_OPTIONS } from "../../schemas/options/output.js";
import type { KafkaOptions, MineOptions } from "../../schemas/options/types.js";
import { notice, warn } from "../notice.js";
import { prepareFile, writeOutputFile } from "../output/write-file.js";
import { writeLines } from "../output/write-lines.js";
import { packReport } from "./pack-report.js";
import { renderReport } from "./render-report.js";

export type ReportFlags = MineOptions & KafkaOptions & Given<typeof REPORT_OPTIONS>;

export async function writeReport(input: string[], flags: ReportFlags): Promise<void> {
  const options = omit(flags, REPORT_OPTIONS);
  const checked = checkOptions(REPORT_OPTIONS, pick(flags, REPORT_OPTIONS));
  const { out, job, title, rows, rules } = withDefaults(REPORT_OPTIONS, checked);
  if ((job === undefined) === (input.length === 0)) {
    throw new BasketflowError("BAD_OPTION", "give either an input to mine, or --job to report on a job");
  }
  if (out !== "-") await prepareFile(out, input);
  const content =
    job === undefined
      ? await (await import("./from-input.js")).contentFromInput(input, options, rules)
      : await (await import("./from-job.js")).contentFromJob(job, options);
  const results = rules ? content.results : content.results.map((result) => ({ ...result, rules: null }));
  const data = packReport({ ...content, results, title: title ?? content.title }, rows);
  for (const cut of data.warnings.slice(content.warnings.length)) warn(cut);
  const html = await renderReport(data);
  if (out === "-") return writeLines([html]);
  await writeOutputFile(out, html);
  notice(`Wrote ${out} (${(Buffer.byteLength(html) / 1e6).toFixed(1)} MB).`);
}
