import {
  BehaviorSubject,
  concatMap,
  filter,
  firstValueFrom,
  from,
  identity,
  merge,
  mergeMap,
  tap,
} from "rxjs";
import { answerRequests } from "../operators/answer-requests.js";
import { deriveWatermarks } from "../operators/derive-watermarks.js";
import { groupBaskets } from "../operators/group-baskets.js";
import { emptyHolding, holdWindows, WINDOWS_AHEAD } from "../operators/hold-windows.js";
import { proposeCandidates } from "../operators/propose-candidates.js";
import { ofKind } from "../operators/protocol.js";
import { runUntilAborted } from "../operators/rx/until-aborted.js";
import { windowBaskets } from "../operators/window-baskets.js";
import { graceInEventTime } from "../schemas/options/job-settings.js";
import { watchPartition } from "./job/gauges.js";
import type { StartWork } from "./job/group-stage.js";
import type { Job } from "./job/job.js";
import { findWorkerStart, workerCommit } from "./job/worker-commit.js";
import { RowReader } from "./topics/row-reader.js";

/** One chain for each partition: rows in, proposals out, and then answers to the reconciler's requests. */
export function worker(job: Job): StartWork {
  const { exchange, metrics, settings } = job;
  const spec = settings.window;
  const grace = graceInEventTime(settings);

  return async (partition, commit, signal) => {
    const { start, seen } = await findWorkerStart(job, partition, commit);
    const rows = new RowReader(job, partition, start.resume.offset, seen);
    const inbox = exchange.inbox("requests", { partition, offset: start.finishedOffset }, signal);
    const held = new BehaviorSubject(emptyHolding(start));
    const untilThereIsRoom = async (): Promise<void> => {
      const { resume } = await firstValueFrom(held.pipe(filter(({ count }) => count < WINDOWS_AHEAD)));
      rows.vocabulary.forgetBefore(resume.offset);
    };

    const proposals = from(rows.read(untilThereIsRoom, signal)).pipe(
      grace === null ? identity : deriveWatermarks(spec, grace),
      groupBaskets(spec, { resume: start.resume, onLate: rows.onLate }),
      tap((event) => event.kind === "baskets" && metrics.baskets.inc({ role: "worker" }, event.ids.length)),
      windowBaskets(spec, (baskets) => metrics.leftOut.inc(baskets)),
      holdWindows(spec, start, inbox.messages.pipe(filter(ofKind("finished")))),
      tap((holding) => held.next(holding)),
      proposeCandidates(job, partition),
      concatMap(exchange.send),
    );
    const answers = inbox.messages.pipe(
      filter(ofKind("request")),
      answerRequests(job, held),
      mergeMap(exchange.send),
    );

    return {
      running: runUntilAborted(merge(proposals, answers, watchPartition(job, rows, held, signal)), signal),
      isAtEnd: () => held.value.resume.watermark === Infinity,
      commit: () => workerCommit(held.value, rows.seen, inbox.forgetUpTo(held.value.finishedUpTo)),
    };
  };
}
