import type { Command } from "commander";
import { REPLAY_OWN } from "../../schemas/options/commands.js";
import type { ReplayOptions, ReplayResult } from "../../schemas/options/types.js";
import { addFlags, INPUT, KAFKA, MONITORING, withExamples } from "../flags.js";
import { inputNotices } from "../input-notices.js";
import { createLogger, type LogFlags } from "../logging.js";
import { notice, warn } from "../notice.js";
import { counted, formatDuration, formatInteger } from "../output/format.js";
import { createProgress } from "../output/progress.js";

export function addReplayCommand(program: Command): void {
  const command = program
    .command("replay")
    .description("publish an input to a Kafka topic, as rows and watermarks")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(replay);
  const { topic, ...others } = REPLAY_OWN;
  addFlags(command, { options: { topic, ...others } }, INPUT, KAFKA, MONITORING);
  withExamples(
    command,
    "replay ./imdb --topic principals --partitions 8",
    "replay ./imdb --topic by-year --time year --rate 20000",
  );
}

async function replay(input: string[], { logLevel, ...flags }: ReplayOptions & LogFlags): Promise<void> {
  const progress = createProgress();
  const { onProgress, onInput } = inputNotices(progress);
  const onLog = await createLogger(logLevel, () => progress.clear());
  const pipeline = await import("../../pipelines/replay.js");
  let isPublishing = false;
  const result = await pipeline.replay(input, {
    ...flags,
    onLog,
    onInput: (report) => {
      onInput({ ...report, leftOut: 0 });
      if (report.leftOut > 0)
        warn(`only --window all will count ${counted(report.leftOut, "basket")} with no time.`);
    },
    onProgress: (summary) => isPublishing || onProgress(summary),
    onPublished: (rows, share) => {
      isPublishing = true;
      progress.update({ label: "Publishing", rows, progress: share });
    },
  });
  progress.clear();
  describe(result, flags);
}

function describe(
  { rows, baskets, skipped, late, partitions }: ReplayResult,
  { topic, keepOpen }: ReplayOptions,
): void {
  const seconds = process.uptime();
  const pace = `${formatDuration(1000 * seconds)}, ${formatInteger(Math.round(rows / seconds))} rows/s`;
  const where = `${counted(partitions, "partition")} of "${topic}"`;
  if (skipped > 0) notice(`Passed over ${counted(skipped, "basket")} that an earlier replay had published.`);
  if (late > 0)
    warn(`the stream's watermark had passed ${counted(late, "basket")}: jobs may count them as late.`);
  notice(`Published ${counted(rows, "row")} of ${counted(baskets, "basket")} to ${where} (${pace}).`);
  if (keepOpen) notice("The stream is open: a later replay continues it.");
}
