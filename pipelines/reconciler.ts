import { concatMap, from, merge, mergeMap } from "rxjs";
import type { Commit } from "../infra/kafka/admin.js";
import { createCodec } from "../infra/registry/codec.js";
import { mapInOrder } from "../operators/rx/map-in-order.js";
import { avroSchema, type ResultRecord } from "../schemas/wire/records.js";
import { writeStored } from "../schemas/wire/stored.js";
import type { StartWork } from "./job/group-stage.js";
import type { Job } from "./job/job.js";
import { MessageJoiner } from "./job/message-parts.js";
import { reconcilerCommitOf } from "./job/stored-state.js";
import { runUntilAborted } from "./job/until-aborted.js";
import { Workers } from "./reconciler/ask-workers.js";
import { closeQuietWindows, purgeInnerTopics, watchProgress } from "./reconciler/chores.js";
import { findPublished } from "./reconciler/find-published.js";
import { ProposalBook } from "./reconciler/proposal-book.js";
import { Publisher } from "./reconciler/publisher.js";
import { settleWindow } from "./reconciler/settle-window.js";

// Most of a small window's time goes in waiting for answers, so several wait together.
const WINDOWS_AT_ONCE = 8;

/** The last stage: proposals in, rounds of requests to the workers, and exact results out. */
export function reconciler(job: Job): StartWork {
  const { kafka, topics, exchange } = job;

  return async (partition, commit, signal) => {
    const published = await findPublished(job, reconcilerCommitOf(job.name, commit), signal);
    const offset = commit?.offset ?? (await kafka.admin.ranges(topics.candidates))[partition].start;
    const [counts] = await kafka.admin.ranges(topics.counts);
    const codec = await createCodec<ResultRecord>(kafka.connection, topics.results, avroSchema("result"));
    const book = new ProposalBook(
      job.partitions,
      job.settings.window.kind === "cumulative",
      published.finishedUpTo,
    );
    const joiner = new MessageJoiner();
    const workers = new Workers(job);
    const publisher = new Publisher(job, codec, workers, published);
    // The last reconciler may have stopped before it told the workers.
    if (published.finishedUpTo > -Infinity) await workers.release(published.finishedUpTo);

    const results = from(
      exchange.receive({ topic: topics.candidates, partition, offset }, joiner, signal),
    ).pipe(
      mergeMap((message) => book.add(message)),
      mapInOrder(async (closing) => {
        const result = closing.proposals.length === 0 ? null : await settleWindow(job, workers.open(closing));
        return { ...closing, result };
      }, WINDOWS_AT_ONCE),
      concatMap(async (settled) => {
        await publisher.publish(settled);
        book.forgetUpTo(settled.upTo);
        joiner.forgetUpTo(settled.upTo);
      }),
    );
    const chores = [
      closeQuietWindows(job, signal),
      purgeInnerTopics(job, signal),
      watchProgress(job, book, signal),
    ];

    return {
      running: runUntilAborted(
        merge(results, workers.hearAnswers(counts.end, signal), ...chores),
        signal,
      ).then(() => publisher.writing),
      isAtEnd: () => publisher.state.finishedUpTo === Infinity,
      commit: (): Commit => ({
        offset: Math.min(book.oldestPosition() ?? offset, joiner.oldestPosition()),
        metadata: writeStored("reconcilerCommit", publisher.state),
      }),
    };
  };
}
