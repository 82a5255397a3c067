import { from, map, type Observable } from "rxjs";
import type { Proposal, Request } from "../../mining/plans/rounds.js";
import { sortEach } from "../../mining/renumber.js";
import type { ProposedWindow } from "../../operators/reconcile-counts.js";
import type { Itemsets } from "../../schemas/data/item-lists.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { windowEndingAt } from "../../schemas/data/window.js";
import type { Job } from "../job/job.js";
import { decodeLists, encodeLists } from "../job/lists.js";
import { digestOf, type Message, MessageJoiner } from "../job/message-parts.js";
import type { Closing } from "./proposal-book.js";

/** The workers have let go of the window, which they do only once its results are whole in their topic. */
export class AlreadyPublished extends Error {}

interface Awaited {
  readonly resolve: (payload: Buffer) => void;
  readonly reject: (error: Error) => void;
}

/** The reconciler's side of the rounds. A successor asks again, so no answer from before it began matters. */
export class Workers {
  private readonly joiner: MessageJoiner = new MessageJoiner();
  private readonly awaited: Map<number, Map<string, Awaited>> = new Map();

  constructor(private readonly job: Job) {}

  hearAnswers(offset: number, signal: AbortSignal): Observable<void> {
    const start = { topic: this.job.topics.counts, partition: 0, offset };
    return from(this.job.exchange.receive(start, this.joiner, signal)).pipe(
      map((answer) => this.hear(answer)),
    );
  }

  /** Items are numbered as they appear, partition by partition, so that a successor asks the same things. */
  open({ upTo, proposals: messages }: Closing): ProposedWindow {
    const vocabulary = new StringVocabulary();
    const decode = (payload: Buffer): Itemsets =>
      sortEach(decodeLists(payload, (id, label) => vocabulary.intern(id, label)));
    const ask = async ({ kind, lists }: Request): Promise<Itemsets[]> => {
      const payload = await encodeLists(lists, vocabulary, "ids only");
      const answers = messages.map(({ partition }) => this.askOne(partition, upTo, kind, payload));
      return (await Promise.all(answers)).map(decode);
    };
    const proposals = messages.map(
      ({ proposal, payload }) => ({ ...proposal, itemsets: decode(payload) }) as Proposal,
    );
    return { window: windowEndingAt(this.job.settings.window, upTo), proposals, vocabulary, ask };
  }

  /** Lets the workers free every window up to `upTo`. */
  async release(upTo: number): Promise<void> {
    this.joiner.forgetUpTo(upTo);
    for (const end of this.awaited.keys()) if (end <= upTo) this.awaited.delete(end);
    const { exchange, partitions } = this.job;
    await Promise.all(
      Array.from({ length: partitions }, (_, partition) =>
        exchange.send({ kind: "FINISHED", partition, upTo }),
      ),
    );
  }

  private askOne(partition: number, upTo: number, subject: string, payload: Buffer): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const ofWindow = this.awaited.get(upTo) ?? new Map<string, Awaited>();
      this.awaited.set(
        upTo,
        ofWindow.set(`${partition}/${subject}/${digestOf(payload)}`, { resolve, reject }),
      );
      this.job.exchange.send({ kind: "REQUEST", partition, upTo, subject, payload }).catch(reject);
    });
  }

  private hear({ kind, partition, upTo, subject, payload }: Message): void {
    const awaited = this.awaited.get(upTo)?.get(`${partition}/${subject}`);
    this.awaited.get(upTo)?.delete(`${partition}/${subject}`);
    if (kind === "GONE") awaited?.reject(new AlreadyPublished());
    else awaited?.resolve(payload);
  }
}
