import { BasketflowError } from "../../schemas/errors.js";
import type { KafkaOptions, MineOptions } from "../../schemas/options/types.js";
import { outputOf } from "../flags.js";
import { notice, warn } from "../notice.js";
import { prepareFile, writeOutputFile } from "../output/write-file.js";
import { writeLines } from "../output/write-lines.js";
import { packReport } from "./pack-report.js";
import { renderReport } from "./render-report.js";

export interface ReportFlags extends MineOptions, KafkaOptions {
  readonly out: string;
  readonly job?: string;
  readonly title?: string;
  readonly rows: string;
  readonly rules: boolean;
}

export async function writeReport(input: string[], flags: ReportFlags): Promise<void> {
  const { out, job, title, rows: _, rules, ...options } = flags;
  const { rows } = outputOf(flags);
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
