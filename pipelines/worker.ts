import { from, identity, merge, tap } from "rxjs";
import type { Commit } from "../infra/kafka/admin.js";
import { createDecoder } from "../infra/registry/codec.js";
import { deriveWatermarks } from "../operators/derive-watermarks.js";
import { groupBaskets } from "../operators/group-baskets.js";
import { windowBaskets } from "../operators/window-baskets.js";
import { graceInEventTime } from "../schemas/options/job-settings.js";
import { avroSchema, type RowRecord } from "../schemas/wire/records.js";
import { writeStored } from "../schemas/wire/stored.js";
import type { StartWork } from "./job/group-stage.js";
import type { Job } from "./job/job.js";
import { workerCommitOf } from "./job/stored-state.js";
import { runUntilAborted } from "./job/until-aborted.js";
import { announce, WINDOWS_AHEAD } from "./worker/announce.js";
import { RequestAnswerer } from "./worker/answer-requests.js";
import { HeldWindows } from "./worker/held-windows.js";
import { RowReader } from "./worker/row-reader.js";
import { watchPartition } from "./worker/watch-partition.js";

/** One chain for each partition: rows in, proposals out, and then answers to the reconciler's requests. */
export function worker(job: Job): StartWork {
  const { kafka, metrics, settings, stored, topics } = job;
  const spec = settings.window;
  const grace = graceInEventTime(settings);
  const decoder = createDecoder<RowRecord>(kafka.connection, avroSchema("row"));

  return async (partition, commit, signal) => {
    const committed = workerCommitOf(job.name, commit);
    const position = commit?.offset ?? stored.startOffsets[partition];
    const resume = { position, watermark: committed?.watermark ?? -Infinity };
    const firstRequest = committed?.requests ?? (await kafka.admin.ranges(topics.requests))[partition].start;
    const held = new HeldWindows(spec.kind === "cumulative", resume, committed?.finishedUpTo ?? -Infinity);
    const rows = new RowReader(job, partition, decoder, position, committed);
    const requests = new RequestAnswerer(job, partition, held, firstRequest);
    const ready = async (): Promise<void> => {
      await held.until(() => held.size < WINDOWS_AHEAD);
      rows.vocabulary.forgetBefore(held.resume.position);
    };

    const proposals = from(rows.read(ready, signal)).pipe(
      grace === null ? identity : deriveWatermarks(spec, grace),
      groupBaskets(spec, { resume, onLate: rows.onLate }),
      tap((event) => event.kind === "baskets" && metrics.baskets.inc({ role: "worker" }, event.ids.length)),
      windowBaskets(spec, (baskets) => metrics.leftOut.inc(baskets)),
      tap((event) => held.add(event)),
      announce(job, partition, held),
    );

    return {
      running: runUntilAborted(
        merge(proposals, requests.serve(signal), watchPartition(job, partition, rows, held, signal)),
        signal,
      ),
      isAtEnd: () => held.resume.watermark === Infinity,
      commit: (): Commit => ({
        offset: held.resume.position,
        metadata: writeStored("workerCommit", {
          watermark: held.resume.watermark,
          finishedUpTo: held.finishedUpTo,
          requests: requests.resumeOffset,
          position: rows.furthestPosition,
          closedUpTo: held.closedUpTo,
          latestTime: rows.latestTime,
          lastRow: rows.lastRow,
        }),
      }),
    };
  };
}
