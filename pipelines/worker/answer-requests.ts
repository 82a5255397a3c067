import { filter, from, mergeMap, type Observable, tap } from "rxjs";
import type { Request } from "../../mining/plans/rounds.js";
import { timed } from "../../operators/context.js";
import { ListBuilder } from "../../schemas/data/item-lists.js";
import type { Job } from "../job/job.js";
import { decodeLists, encodeLists } from "../job/lists.js";
import { type Message, MessageJoiner } from "../job/message-parts.js";
import type { HeldWindows } from "./held-windows.js";
import type { Share } from "./share.js";

/** A worker's side of the rounds: it counts what the reconciler asks, and lets go of finished windows. */
export class RequestAnswerer {
  private readonly joiner: MessageJoiner = new MessageJoiner();
  private open: Pick<Message, "upTo" | "position">[] = [];

  /** `lastFinished` is the offset of the latest FINISHED message, or where to begin. */
  constructor(
    private readonly job: Job,
    private readonly partition: number,
    private readonly held: HeldWindows,
    private lastFinished: number,
  ) {}

  /** The offset from which a successor would see every request that may still need an answer. */
  get resumeOffset(): number {
    return Math.min(
      this.lastFinished,
      this.joiner.oldestPosition(),
      ...this.open.map(({ position }) => position),
    );
  }

  serve(signal: AbortSignal): Observable<void> {
    const start = { topic: this.job.topics.requests, partition: this.partition, offset: this.lastFinished };
    return from(this.job.exchange.receive(start, this.joiner, signal)).pipe(
      tap((message) => this.note(message)),
      filter(({ kind }) => kind === "REQUEST"),
      mergeMap((request) => this.reply(request)),
    );
  }

  private note({ kind, upTo, position }: Message): void {
    if (kind === "REQUEST") this.open.push({ upTo, position });
    if (kind !== "FINISHED" || upTo < this.held.finishedUpTo) return;
    this.lastFinished = position;
    this.open = this.open.filter((request) => request.upTo > upTo);
    this.joiner.forgetUpTo(upTo);
    this.held.finish(upTo);
  }

  private async reply(request: Message): Promise<void> {
    const { held, job, partition } = this;
    const { upTo } = request;
    // After a restart, a request may be read before the rows that it is about.
    await held.until(() => Math.max(held.closedUpTo, held.finishedUpTo) >= upTo);
    const share = held.shareOf(upTo);
    const header = { partition, upTo, subject: `${request.subject}/${request.digest}` };
    // Only a reconciler that has just taken over asks about a finished window.
    if (share === null) return job.exchange.send({ ...header, kind: "GONE" });
    const payload = await timed(job, "count", async () => this.answer(request, await share));
    return job.exchange.send({ ...header, kind: "ANSWER", payload });
  }

  private async answer({ subject, payload }: Message, { baskets, vocabulary, find }: Share): Promise<Buffer> {
    const kind = subject as Request["kind"];
    let unknown = baskets.itemCount;
    const lists = decodeLists(payload, (id) => find(id) ?? unknown++);
    const answer = await this.job.compute.run("answer", baskets, { kind, lists });
    const reply = kind === "count" ? { ...new ListBuilder().build(), counts: answer.counts } : answer;
    return encodeLists(reply, vocabulary, "with labels");
  }
}
