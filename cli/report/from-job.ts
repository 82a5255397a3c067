import { type FoundJob, followJob } from "../../pipelines/subscribe.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { pick } from "../../schemas/options/check.js";
import { KAFKA_OPTIONS } from "../../schemas/options/connection.js";
import type { KafkaOptions } from "../../schemas/options/types.js";
import { sayEntry } from "../logging.js";
import { counted } from "../output/format.js";
import { describeSettings } from "./describe-settings.js";
import type { ReportContent } from "./pack-report.js";
import { refuseFlags } from "./refuse-flags.js";
import type { Fact } from "./report-data.js";

/** The windows that a job has finished so far. It does not wait for more. */
export async function contentFromJob(job: string, flags: KafkaOptions): Promise<ReportContent> {
  const others = Object.keys(flags).filter((name) => !(name in KAFKA_OPTIONS));
  refuseFlags(others, "cannot go with --job, which has settings of its own");
  const found: FoundJob[] = [];
  const results: WindowResult[] = [];
  const following = { untilNow: true, onJob: (each: FoundJob): void => void found.push(each) };
  await followJob({ ...pick(flags, KAFKA_OPTIONS), job, onLog: sayEntry }, following).forEach((result) => {
    results.push(result);
  });
  if (results.length === 0) {
    const cure = `see how far it has got with \`basketflow status --job ${job}\``;
    throw new BasketflowError("MISSING_INPUT", `job "${job}" has finished no window yet: ${cure}`);
  }
  const [{ stored, settings, clock, timeZone }] = found;
  const facts: Fact[] = [
    ["Input", `job ${job}, on topic ${(stored.source ?? stored).topic}`],
    ["Finished", counted(results.length, "window")],
    ...describeSettings(settings, clock),
  ];
  const failed = results.filter(({ failure }) => failure !== null).length;
  const warnings = failed === 0 ? [] : [`${counted(failed, "window")} could not be mined.`];
  return { title: job, facts, warnings, clock, timeZone, results };
}
