import type { Producer as KafkajsProducer, Message, TopicMessages } from "kafkajs";
import { type KafkaAccess, Link } from "./link.js";

export interface OutgoingRecord {
  readonly partition: number;
  readonly key: Buffer | string | null;
  readonly value: Buffer | string;
}

interface Send {
  readonly topic: string;
  readonly records: readonly OutgoingRecord[];
  taken: number;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

// A broker refuses a batch over 1 MiB, and kafkajs groups a request's records in quadratic time.
const REQUEST_BYTES = 900_000;
const REQUEST_RECORDS = 2000;
const RECORD_OVERHEAD_BYTES = 24;

/** Writes records in the order given, one request at a time. A retry may write some twice, never out of order. */
export class Producer {
  private readonly link: Link<KafkajsProducer>;
  private queue: Send[] = [];
  private isSending: boolean = false;
  private last: Promise<void> = Promise.resolve();
  private failure: { readonly error: unknown } | null = null;

  constructor(access: KafkaAccess) {
    this.link = new Link(access, (kafka) => kafka.producer({ allowAutoTopicCreation: false }));
  }

  /** Resolves when every replica has the records. After a failure nothing more is written. */
  send(topic: string, records: readonly OutgoingRecord[]): Promise<void> {
    if (records.length === 0) return this.last;
    this.last = new Promise((resolve, reject) => {
      if (this.failure !== null) return reject(this.failure.error);
      this.queue.push({ topic, records, taken: 0, resolve, reject });
      if (!this.isSending) void this.drain();
    });
    // A caller that does not wait hears of a failure from the next send or flush.
    this.last.catch(() => {});
    return this.last;
  }

  flush(): Promise<void> {
    return this.last;
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async drain(): Promise<void> {
    this.isSending = true;
    try {
      // Lets the sends of this turn share a request.
      await Promise.resolve();
      while (this.queue.length > 0) {
        const { topicMessages, finished } = this.takeRequest();
        await this.link.use((producer) => producer.sendBatch({ acks: -1, topicMessages }));
        for (const send of this.queue.splice(0, finished)) send.resolve();
      }
    } catch (error) {
      this.failure = { error };
      for (const send of this.queue.splice(0)) send.reject(error);
    }
    this.isSending = false;
  }

  private takeRequest(): { topicMessages: TopicMessages[]; finished: number } {
    const byTopic = new Map<string, Message[]>();
    let [bytes, count, finished] = [0, 0, 0];
    for (const send of this.queue) {
      const from = send.taken;
      for (; send.taken < send.records.length && count < REQUEST_RECORDS; send.taken++, count++) {
        bytes += sizeOf(send.records[send.taken]);
        if (bytes > REQUEST_BYTES && count > 0) break;
      }
      if (send.taken > from) {
        if (!byTopic.has(send.topic)) byTopic.set(send.topic, []);
        byTopic.get(send.topic)?.push(...send.records.slice(from, send.taken));
      }
      if (send.taken < send.records.length) break;
      finished++;
    }
    return { topicMessages: Array.from(byTopic, ([topic, messages]) => ({ topic, messages })), finished };
  }
}

function sizeOf({ key, value }: OutgoingRecord): number {
  const bytes = (part: Buffer | string): number => (typeof part === "string" ? 3 * part.length : part.length);
  return RECORD_OVERHEAD_BYTES + bytes(key ?? "") + bytes(value);
}
