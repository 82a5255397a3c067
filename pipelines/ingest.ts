import { from, tap } from "rxjs";
import { deriveWatermarks } from "../operators/derive-watermarks.js";
import { runUntilAborted } from "../operators/rx/until-aborted.js";
import { screenFuture } from "../operators/screen-future.js";
import { ingestSettingsOf } from "../schemas/options/job-settings.js";
import { avroSchema, type RowRecord } from "../schemas/wire/records.js";
import { findIngestStart, ingestCommit } from "./ingest/ingest-commit.js";
import { IngestTally } from "./ingest/ingest-tally.js";
import { Pace } from "./ingest/pace.js";
import { fetchReading } from "./ingest/read-fetches.js";
import { RowSender } from "./ingest/row-sender.js";
import { SourceReader } from "./ingest/source-reader.js";
import type { StartWork } from "./job/group-stage.js";
import type { IngestJob } from "./job/job.js";

/** One chain for each partition of a user's topic: their records in, and our rows and watermarks out. */
export function ingest(job: IngestJob): StartWork {
  const settings = ingestSettingsOf(job.settings);
  const [pace, readFetch] = [new Pace(), fetchReading(job)];

  return async (partition, commit, signal) => {
    const start = await findIngestStart(job, partition, commit, signal);
    const tally = new IngestTally(job, partition, start.findings);
    const source = new SourceReader(job, readFetch, tally, partition, start);
    const codec = await job.ports.codecs.encoder<RowRecord>(job.stored.topic, avroSchema("row"));
    const sender = new RowSender(job, codec, tally, partition, start);
    const waitForOthers = pace.join(signal);
    const sendAndWait = async (isBehind: boolean): Promise<void> => {
      await sender.send();
      await waitForOthers(isBehind ? sender.sent.watermark : Infinity);
    };

    const rows = from(source.read(sendAndWait, signal)).pipe(
      screenFuture(settings, start, tally.onFuture),
      deriveWatermarks(settings, start),
      tap(source.onPassed),
      tap(sender.add),
    );

    return {
      running: runUntilAborted(rows, signal),
      isAtEnd: () => sender.sent.watermark === Infinity,
      commit() {
        tally.post(false);
        return ingestCommit(sender.sent);
      },
    };
  };
}
