import type { LogRecord, Place } from "../../infra/kafka/log-reader.js";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import { type Codec, createCodec, createDecoder } from "../../infra/registry/codec.js";
import { avroSchema, type ExchangeRecord } from "../../schemas/wire/records.js";
import { type DeadLetters, decodeOwn } from "./dead-letters.js";
import { type Message, type MessageJoiner, type Outgoing, splitMessage } from "./message-parts.js";
import type { JobTopics } from "./names.js";

const TOPIC_OF = {
  PROPOSAL: "candidates",
  PROGRESS: "candidates",
  REQUEST: "requests",
  FINISHED: "requests",
  ANSWER: "counts",
  GONE: "counts",
} as const;

/** How workers and the reconciler talk: whole messages, of any size, over the job's three inner topics. */
export interface Exchange {
  send(message: Outgoing): Promise<void>;
  receive(start: Place, joiner: MessageJoiner, signal: AbortSignal): AsyncGenerator<Message>;
}

export async function openExchange(
  kafka: KafkaClients,
  topics: JobTopics,
  deadLetters: DeadLetters,
): Promise<Exchange> {
  const schema = avroSchema("exchange");
  const codecOf = (topic: string): Promise<Codec<ExchangeRecord>> =>
    createCodec(kafka.connection, topic, schema);
  const codecs = {
    candidates: await codecOf(topics.candidates),
    requests: await codecOf(topics.requests),
    counts: await codecOf(topics.counts),
  };
  const decoder = createDecoder<ExchangeRecord>(kafka.connection, schema);

  return {
    send(message: Outgoing): Promise<void> {
      const name = TOPIC_OF[message.kind];
      const partition = name === "requests" ? message.partition : 0;
      const records = splitMessage(message).map((part) => ({
        partition,
        key: null,
        value: codecs[name].encode(part),
      }));
      return kafka.producer.send(topics[name], records);
    },

    async *receive(start: Place, joiner: MessageJoiner, signal: AbortSignal): AsyncGenerator<Message> {
      const { topic, partition } = start;
      const reject = (record: LogRecord, detail: string): void =>
        deadLetters.send({ topic, partition }, record, "undecodable", detail);
      for await (const { records } of kafka.reader.follow(start, signal)) {
        await decoder.prepare(records.map(({ value }) => value));
        for (const record of records) {
          const part = decodeOwn(decoder, record, topic, reject);
          if (part === null) continue;
          const message = joiner.add(part, record.offset);
          if (message !== null) yield message;
        }
      }
    },
  };
}
