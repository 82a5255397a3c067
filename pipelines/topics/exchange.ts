import { from, type Observable, share } from "rxjs";
import type { Place, Ports } from "../../infra/ports.js";
import type { Announcement, Instruction, Received, Reply } from "../../operators/protocol.js";
import { type Channel, openChannel } from "./channel.js";
import type { DeadLetters } from "./dead-letters.js";
import { type Message, toMessage, toRecord } from "./exchange-records.js";
import { MessageJoiner } from "./message-parts.js";
import type { JobTopics } from "./names.js";

interface MessagesOf {
  readonly candidates: Announcement;
  readonly requests: Instruction;
  readonly counts: Reply;
}

const TOPIC_OF: Record<Message["kind"], keyof MessagesOf> = {
  proposal: "candidates",
  proposedUpTo: "candidates",
  request: "requests",
  finished: "requests",
  answer: "counts",
  gone: "counts",
};

export interface Inbox<Kind> extends Pick<MessageJoiner, "forgetUpTo"> {
  readonly messages: Observable<Received<Kind>>;
}

/** How workers and the reconciler talk: whole messages, of any size, over the job's three inner topics. */
export interface Exchange {
  /** For the job's other topics of such records, which thus need no subjects of their own. */
  readonly channel: Channel;
  /** Resolves once it is written. */
  send(message: Message): Promise<void>;
  inbox<Name extends keyof MessagesOf>(
    name: Name,
    start: Omit<Place, "topic">,
    signal: AbortSignal,
  ): Inbox<MessagesOf[Name]>;
}

export async function openExchange(
  ports: Ports,
  topics: JobTopics,
  openingDeadLetters: Promise<DeadLetters>,
  partBytes: number,
): Promise<Exchange> {
  const [candidates, requests, counts] = await Promise.all(
    [topics.candidates, topics.requests, topics.counts].map((topic) =>
      openChannel(ports, topic, openingDeadLetters, partBytes),
    ),
  );
  const channels = { candidates, requests, counts };

  async function* receive(start: Place, joiner: MessageJoiner, signal: AbortSignal): AsyncGenerator<Message> {
    for await (const { records } of ports.reader.follow(start, signal))
      for (const joined of candidates.join(start, records, joiner)) yield toMessage(joined);
  }

  return {
    channel: candidates,

    async send(message: Message): Promise<void> {
      const name = TOPIC_OF[message.kind];
      const partition = name === "requests" ? message.partition : 0;
      await channels[name].send({ topic: topics[name], partition }, await toRecord(message));
    },

    inbox(name, start, signal): Inbox<never> {
      const joiner = new MessageJoiner();
      const messages = from(receive({ topic: topics[name], ...start }, joiner, signal)).pipe(share());
      return { messages: messages as Observable<never>, forgetUpTo: (upTo) => joiner.forgetUpTo(upTo) };
    },
  };
}
