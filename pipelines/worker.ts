import { BehaviorSubject, concatMap, filter, firstValueFrom, from, merge, mergeMap, tap } from "rxjs";
import type { Commit } from "../infra/ports.js";
import { answerRequests } from "../operators/answer-requests.js";
import { groupBaskets } from "../operators/group-baskets.js";
import { emptyHolding, holdWindows, WINDOWS_AHEAD } from "../operators/hold-windows.js";
import type { Looks } from "../operators/messages.js";
import { proposeCandidates } from "../operators/propose-candidates.js";
import { ofKind } from "../operators/protocol.js";
import { runUntilAborted } from "../operators/rx/until-aborted.js";
import { leavesChoiceOpen } from "../operators/state/window-counter.js";
import { windowBaskets } from "../operators/window-baskets.js";
import { lingerOf } from "../schemas/options/job-settings.js";
import { serveEarly } from "./early/serve-early.js";
import { arrangeRows } from "./feed/arrange-rows.js";
import { Inspector } from "./feed/inspector.js";
import { watchPartition } from "./job/gauges.js";
import type { StartWork } from "./job/group-stage.js";
import type { Job } from "./job/job.js";
import { findWorkerStart, workerCommit } from "./job/worker-commit.js";
import { RowReader } from "./topics/row-reader.js";

/** One chain for each partition: rows in, proposals out, and then answers to the reconciler's requests. */
export function worker(job: Job): StartWork {
  const { exchange, metrics, settings } = job;
  const spec = settings.window;
  const grouping = { linger: lingerOf(settings), isUnordered: job.source !== null };
  const sendsPanes = settings.edition > 1 && leavesChoiceOpen(settings.mining);

  return async (partition, commit, signal) => {
    const { start, readUpTo, seen, snapshots } = await findWorkerStart(job, partition, commit, signal);
    const { resume } = start;
    const rows = new RowReader(job, partition, snapshots?.readFrom ?? resume.offset, readUpTo, snapshots);
    const looks: Looks = {};
    const inspector = new Inspector(job, partition, seen);
    const inbox = exchange.inbox("requests", { partition, offset: start.finishedOffset }, signal);
    const held = new BehaviorSubject(emptyHolding(start));
    const untilThereIsRoom = async (): Promise<number> => {
      const holding = await firstValueFrom(held.pipe(filter(({ count }) => count < WINDOWS_AHEAD)));
      return holding.resume.offset;
    };

    const proposals = from(rows.read(untilThereIsRoom, signal)).pipe(
      arrangeRows(job, resume, inspector, looks),
      groupBaskets(spec, { ...grouping, resume, looks, onLate: inspector.onLate }),
      tap((event) => event.kind === "baskets" && metrics.baskets.inc({ role: "worker" }, event.ids.length)),
      windowBaskets(spec, (baskets) => metrics.leftOut.inc(baskets), looks),
      holdWindows(spec, start, inbox.messages.pipe(filter(ofKind("finished")))),
      tap((holding) => held.next(holding)),
      proposeCandidates(job, partition, sendsPanes),
      concatMap(async (announcement) => {
        // Whoever has seen the last window must find all that there is to say of the rows.
        if (announcement.upTo === Infinity) await inspector.postAll();
        await exchange.send(announcement);
      }),
    );
    const answers = inbox.messages.pipe(
      filter(ofKind("request")),
      answerRequests(job, held),
      mergeMap(exchange.send),
    );
    const watched = { looks, holding: () => held.value, betweenFetches: rows.betweenFetches };
    const chores = [
      serveEarly(job, partition, watched, signal),
      watchPartition(job, rows, inspector, held, signal),
    ];

    return {
      running: runUntilAborted(merge(proposals, answers, ...chores), signal),
      isAtEnd: () => held.value.resume.watermark === Infinity,
      commit(): Commit {
        const { closedUpTo, finishedUpTo } = held.value;
        inspector.post(closedUpTo === Infinity);
        if (closedUpTo < Infinity) snapshots?.saveIfDue(() => inspector.seen, rows.vocabulary);
        return workerCommit(
          job,
          held.value,
          rows.readUpTo,
          inspector.seen,
          inbox.forgetUpTo(finishedUpTo),
          snapshots,
        );
      },
    };
  };
}
