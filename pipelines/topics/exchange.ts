import { from, type Observable, share } from "rxjs";
import type { Codec, LogRecord, Place, Ports } from "../../infra/ports.js";
import type { Announcement, Instruction, Received, Reply } from "../../operators/protocol.js";
import { avroSchema, type ExchangeRecord } from "../../schemas/wire/records.js";
import { type DeadLetters, decodeOwn } from "./dead-letters.js";
import { type Message, toMessage, toRecord } from "./exchange-records.js";
import { MessageJoiner, splitMessage } from "./message-parts.js";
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
  /** Resolves once it is written. */
  send(message: Message): Promise<void>;
  inbox<Name extends keyof MessagesOf>(
    name: Name,
    start: Omit<Place, "topic">,
    signal: AbortSignal,
  ): Inbox<MessagesOf[Name]>;
}

export async function openExchange(
  { codecs, producer, reader }: Ports,
  topics: JobTopics,
  openingDeadLetters: Promise<DeadLetters>,
  partBytes: number,
): Promise<Exchange> {
  const schema = avroSchema("exchange");
  const encoderOf = (topic: string): Promise<Codec<ExchangeRecord>> => codecs.encoder(topic, schema);
  const [candidates, requests, counts] = await Promise.all(
    [topics.candidates, topics.requests, topics.counts].map(encoderOf),
  );
  const deadLetters = await openingDeadLetters;
  const encoders = { candidates, requests, counts };
  const decoder = codecs.ownDecoder<ExchangeRecord>(schema);

  async function* receive(start: Place, joiner: MessageJoiner, signal: AbortSignal): AsyncGenerator<Message> {
    const { topic, partition } = start;
    const reject = (record: LogRecord, detail: string): void =>
      deadLetters.send({ topic, partition }, record, "undecodable", detail);
    for await (const { records } of reader.follow(start, signal)) {
      for (const record of records) {
        const part = decodeOwn(decoder, record, topic, reject);
        const joined = part && joiner.add(part, record.offset);
        if (joined !== null) yield toMessage(joined);
      }
    }
  }

  return {
    async send(message: Message): Promise<void> {
      const name = TOPIC_OF[message.kind];
      const partition = name === "requests" ? message.partition : 0;
      const parts = splitMessage(await toRecord(message), partBytes);
      const records = parts.map((part) => ({ partition, key: null, value: encoders[name].encode(part) }));
      await producer.send(topics[name], records);
    },

    inbox(name, start, signal): Inbox<never> {
      const joiner = new MessageJoiner();
      const messages = from(receive({ topic: topics[name], ...start }, joiner, signal)).pipe(share());
      return { messages: messages as Observable<never>, forgetUpTo: (upTo) => joiner.forgetUpTo(upTo) };
    },
  };
}
