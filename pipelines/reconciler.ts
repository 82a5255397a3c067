import { concatMap, merge, mergeMap, pipe, Subject, tap } from "rxjs";
import { alignProposals } from "../operators/align-proposals.js";
import { labelResults } from "../operators/label-results.js";
import { linkResults, type Publication } from "../operators/link-results.js";
import { mineWindows } from "../operators/mine-windows.js";
import { ofKind, type Request } from "../operators/protocol.js";
import { reconcileCounts } from "../operators/reconcile-counts.js";
import { divert } from "../operators/rx/divert.js";
import { runUntilAborted } from "../operators/rx/until-aborted.js";
import { writeStored } from "../schemas/wire/stored.js";
import { publishEarly } from "./early/publish-early.js";
import { closeQuietWindows, endAtStop } from "./feed/close-quiet-windows.js";
import { explainWaiting, takeBackWaiting } from "./feed/explain-waiting.js";
import { reportPublication, watchAnnouncements } from "./job/gauges.js";
import type { StartWork } from "./job/group-stage.js";
import { guardMining, stopAtShortage } from "./job/guard-memory.js";
import { isIngestJob, type Job } from "./job/job.js";
import { keepTrimmingResults } from "./job/keep-windows.js";
import { keepTrimmingRows } from "./job/saved-commits.js";
import { trimInnerTopics } from "./job/trim-topics.js";
import { idOfRound } from "./topics/exchange-records.js";
import { findPublished, freedWindows } from "./topics/find-published.js";
import { openResultsWriter } from "./topics/results-writer.js";
import { reconcilerCommitOf } from "./topics/stored-state.js";

/** The last stage: proposals in, rounds of requests to the workers, and exact results out. */
export function reconciler(job: Job): StartWork {
  const { exchange, partitions, ports, settings, topics } = job;

  return async (partition, commit, signal) => {
    let published = await findPublished(job, reconcilerCommitOf(job.name, commit), signal);
    let offset = commit?.offset ?? (await ports.admin.ranges(topics.candidates))[partition].start;
    const announcements = exchange.inbox("candidates", { partition, offset }, signal);
    // A reconciler asks for all that it needs, so no reply from before it began matters.
    const [counts] = await ports.admin.ranges(topics.counts);
    const replies = exchange.inbox("counts", { partition, offset: counts.end }, signal);
    const write = await openResultsWriter(ports, topics.results, settings.options);
    const requests = new Subject<Request>();
    let askedUpTo = -Infinity;
    const freed = freedWindows(job, () => askedUpTo > published.finishedUpTo, signal);
    let publishing = Promise.resolve();
    let isEnding = published.finishedUpTo === Infinity;

    function finishUpTo(upTo: number): Promise<unknown> {
      const sent = Array.from({ length: partitions }, (_, partition) =>
        exchange.send({ kind: "finished", partition, upTo }),
      );
      return Promise.all(sent);
    }

    // Only when the results are whole may the workers and the commit move on.
    async function publish(publication: Publication): Promise<void> {
      const { result, finishedUpTo, lastWindow } = publication;
      isEnding = finishedUpTo === Infinity;
      if (isEnding) takeBackWaiting(job);
      await (result === null ? write(publication) : job.inStage("publish", () => write(publication)));
      reportPublication(job, publication);
      // Not awaited: it shares a request with what comes next, and a commit waits for it.
      finishUpTo(finishedUpTo).catch(() => {});
      [published, offset] = [{ finishedUpTo, lastWindow }, publication.offset];
      replies.forgetUpTo(finishedUpTo);
    }

    // The last reconciler may have stopped before it told the workers.
    if (published.finishedUpTo > -Infinity) await finishUpTo(published.finishedUpTo);

    const noteProgress = watchAnnouncements(job, signal);
    const results = announcements.messages.pipe(
      tap((announcement) => noteProgress(announcement)),
      alignProposals(settings.window, partitions, published.finishedUpTo),
      reconcileCounts(job, merge(replies.messages, freed), idOfRound),
      divert(ofKind("request"), (request) => requests.next(request)),
      pipe(guardMining(job), mineWindows(job), labelResults(job), stopAtShortage()),
      linkResults(settings, published.lastWindow),
      concatMap((publication) => (publishing = publish(publication))),
    );
    const asking = requests.pipe(
      tap(({ upTo }) => (askedUpTo = Math.max(askedUpTo, upTo))),
      mergeMap(exchange.send),
    );
    const chores = [
      closeQuietWindows(job, signal),
      explainWaiting(job, () => isEnding, signal),
      trimInnerTopics(job, signal),
      keepTrimmingResults(job, signal),
      publishEarly(job, () => published.finishedUpTo, signal),
      isIngestJob(job) ? keepTrimmingRows(job, signal) : endAtStop(job, signal),
    ];

    return {
      running: runUntilAborted(merge(asking, results, ...chores), signal).then(() => publishing),
      isAtEnd: () => published.finishedUpTo === Infinity,
      commit: () => ({
        offset: Math.min(offset, announcements.forgetUpTo(published.finishedUpTo)),
        metadata: writeStored("reconcilerCommit", published),
      }),
    };
  };
}
