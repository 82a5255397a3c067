import { filter, firstValueFrom, lastValueFrom, map, type Observable, pipe, toArray } from "rxjs";
import type { EarlyReply, EarlyRequest, InRound, Seen } from "../../operators/early-protocol.js";
import { labelResults } from "../../operators/label-results.js";
import { failedResult } from "../../operators/link-results.js";
import { mineWindows } from "../../operators/mine-windows.js";
import { toWindowResult } from "../../operators/query/window-result.js";
import { openEnds, reconcileEarly } from "../../operators/reconcile-early.js";
import { guardMining, stopAtShortage } from "../job/guard-memory.js";
import type { Job } from "../job/job.js";
import { idOfRound } from "../topics/exchange-records.js";
import type { Update } from "../topics/update-records.js";
import { sendEarly } from "./early-exchange.js";

/** A partition has lost its view, has none yet, or has not answered in time. */
export class BrokenOff extends Error {}

export interface EarlyResults {
  /** The sum of the offsets that the partitions had reached. */
  readonly position: number;
  readonly updates: readonly Update[];
}

const REPLY_TO = { peek: "seen", wanted: "proposal", request: "answer" } as const;

/** One look at every open window. It breaks off if `replies` completes. */
export async function earlyRound(
  job: Job,
  replies: Observable<InRound<EarlyReply>>,
  finishedUpTo: number,
): Promise<EarlyResults> {
  const round = job.ports.clock.epochMs();
  const views = new Array<number>(job.partitions).fill(-1);

  async function ask(request: EarlyRequest): Promise<EarlyReply> {
    const asked = { round, view: views[request.partition], message: request };
    const replying = firstValueFrom(replies.pipe(filter((reply) => isReplyTo(asked, reply))), {
      defaultValue: null,
    });
    const [reply] = await Promise.all([replying, sendEarly(job, asked)]);
    if (reply === null || reply.message.kind === "gone") throw new BrokenOff();
    views[request.partition] = reply.view;
    return reply.message;
  }

  const seen = (await Promise.all(views.map((_, partition) => ask({ kind: "peek", partition })))) as Seen[];
  const updates = reconcileEarly(job, openEnds(seen, finishedUpTo), ask, idOfRound).pipe(
    pipe(guardMining(job), mineWindows(job), labelResults(job), stopAtShortage()),
    filter((window) => window.kind === "labelled" || window.kind === "failed"),
    map((window): Update => {
      const rows = window.kind === "labelled" ? window : null;
      const result = window.kind === "labelled" ? toWindowResult(window) : failedResult(window, job.settings);
      return { result, rows, previous: "", before: null };
    }),
  );
  return {
    position: views.reduce((sum, view) => sum + view),
    updates: await lastValueFrom(updates.pipe(toArray())),
  };
}

function isReplyTo(
  { round, view, message: request }: InRound<EarlyRequest>,
  reply: InRound<EarlyReply>,
): boolean {
  const { message } = reply;
  if (reply.round !== round || message.partition !== request.partition) return false;
  if (message.kind === "gone") return reply.view === view;
  if (message.kind !== REPLY_TO[request.kind]) return false;
  if (message.kind === "seen" || request.kind === "peek") return true;
  return (
    reply.view === view &&
    message.upTo === request.upTo &&
    (!("id" in request) || ("id" in message && message.id === request.id))
  );
}
