import { defer, EMPTY, mergeMap, type Observable } from "rxjs";
import { answerEarly, type Watched } from "../../operators/answer-early.js";
import type { EarlyRequest } from "../../operators/early-protocol.js";
import type { Job } from "../job/job.js";
import { earlyInbox, sendEarly } from "./early-exchange.js";

/** A worker's side of `--emit-every`. It reads the old requests too, as the last may still be waiting. */
export function serveEarly(
  job: Job,
  partition: number,
  watched: Watched,
  signal: AbortSignal,
): Observable<void> {
  if (job.settings.options.emitEvery === undefined) return EMPTY;
  const topic = job.topics.earlyRequests;
  return defer(() => job.ports.admin.ranges(topic)).pipe(
    mergeMap((ranges) =>
      earlyInbox<EarlyRequest>(job, { topic, partition, offset: ranges[partition].start }, signal),
    ),
    answerEarly(job, watched),
    mergeMap((reply) => sendEarly(job, reply)),
  );
}
