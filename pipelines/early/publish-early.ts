import {
  defer,
  EMPTY,
  from,
  ignoreElements,
  merge,
  mergeMap,
  type Observable,
  ReplaySubject,
  Subject,
  takeUntil,
  tap,
} from "rxjs";
import type { EarlyReply, InRound } from "../../operators/early-protocol.js";
import type { Job } from "../job/job.js";
import { repeat } from "../job/waiting.js";
import { earlyInbox } from "./early-exchange.js";
import { BrokenOff, type EarlyResults, earlyRound } from "./early-round.js";
import { openEarlyWriter } from "./early-topic.js";
import { EarlyTrimmer } from "./early-trimmer.js";

/** It doubles whenever it runs out, since a large window may rightly take longer. */
const FIRST_PATIENCE_MS = 20_000;

/** The reconciler's side of `--emit-every`. */
export function publishEarly(job: Job, finishedUpTo: () => number, signal: AbortSignal): Observable<never> {
  const { emitEvery } = job.settings.options;
  if (emitEvery === undefined) return EMPTY;
  const replies = new Subject<InRound<EarlyReply>>();
  return defer(() => job.ports.admin.ranges(job.topics.earlyCounts)).pipe(
    mergeMap(([{ end }]) => {
      const inbox = earlyInbox<EarlyReply>(
        job,
        { topic: job.topics.earlyCounts, partition: 0, offset: end },
        signal,
      );
      const hearing = from(inbox).pipe(tap((reply) => replies.next(reply)));
      return merge(hearing, keepPublishing(job, emitEvery, replies, finishedUpTo, signal));
    }),
    ignoreElements(),
  );
}

async function keepPublishing(
  job: Job,
  everyMs: number,
  replies: Observable<InRound<EarlyReply>>,
  finishedUpTo: () => number,
  signal: AbortSignal,
): Promise<void> {
  const { admin, clock } = job.ports;
  const write = await openEarlyWriter(job.ports, job.topics.early);
  const trim = new EarlyTrimmer(job, signal);
  let [shownUpTo, tookMs, patienceMs] = [-1, 0, FIRST_PATIENCE_MS];

  async function look(): Promise<EarlyResults | null> {
    const [over, waiting] = [new ReplaySubject<void>(1), new AbortController()];
    clock.sleep(patienceMs, waiting.signal).then(
      () => {
        patienceMs *= 2;
        over.next();
      },
      () => {},
    );
    const stop = (): void => waiting.abort();
    signal.addEventListener("abort", stop);
    try {
      return await earlyRound(job, replies.pipe(takeUntil(over)), finishedUpTo());
    } catch (error) {
      if (error instanceof BrokenOff) return null;
      throw error;
    } finally {
      signal.removeEventListener("abort", stop);
      stop();
      over.next();
    }
  }

  // A look that is slow is followed by as long a rest, so that final results get half of the time at least.
  await repeat(
    clock,
    () => Math.max(everyMs - tookMs, tookMs),
    signal,
    async () => {
      const started = clock.now();
      await trim.ifDue();
      const readable = (await admin.ends(job.stored.topic)).reduce((sum, end) => sum + end);
      const found = readable === shownUpTo || finishedUpTo() === Infinity ? null : await look();
      if (found !== null && found.position !== shownUpTo && !signal.aborted) {
        const before = await trim.ends();
        await write(found);
        trim.upTo(before);
        job.metrics.earlyResults.inc(found.updates.length);
        shownUpTo = found.position;
      }
      tookMs = found === null ? 0 : clock.now() - started;
    },
  );
}
