import type { LogRecord, Place, Ports } from "../../infra/ports.js";
import { avroSchema, type ExchangeRecord } from "../../schemas/wire/records.js";
import { type DeadLetters, decodeOwn } from "./dead-letters.js";
import { type Joined, type MessageJoiner, type Outgoing, splitMessage } from "./message-parts.js";

type Partition = Omit<Place, "offset">;

/** Carries messages of any size, in `Exchange` records. */
export interface Channel {
  /** Resolves once it is written. `onRefused` is as for the producer. */
  send(to: Partition, message: Outgoing, onRefused?: (error: unknown) => void): Promise<void>;
  /** The messages that these records make whole. */
  join(from: Partition, records: readonly LogRecord[], joiner: MessageJoiner): Iterable<Joined>;
}

/** The schema is registered under the subject of `topic`, wherever the records then go. */
export async function openChannel(
  { codecs, producer }: Ports,
  topic: string,
  openingDeadLetters: Promise<DeadLetters>,
  partBytes: number,
): Promise<Channel> {
  const schema = avroSchema("exchange");
  const encoder = await codecs.encoder<ExchangeRecord>(topic, schema);
  const decoder = codecs.ownDecoder<ExchangeRecord>(schema);
  const deadLetters = await openingDeadLetters;
  return {
    send({ topic, partition }, message, onRefused): Promise<void> {
      const parts = splitMessage(message, partBytes);
      const records = parts.map((part) => ({ partition, key: null, value: encoder.encode(part) }));
      return producer.send(topic, records, onRefused);
    },

    *join({ topic, partition }, records, joiner): Generator<Joined> {
      const reject = (record: LogRecord, detail: string): void =>
        deadLetters.send({ topic, partition }, record, "undecodable", detail);
      for (const record of records) {
        const part = decodeOwn(decoder, record, topic, reject);
        const joined = part && joiner.add(part, record.offset);
        if (joined !== null) yield joined;
      }
    },
  };
}
