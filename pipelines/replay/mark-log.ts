import type { LogRecord, Place } from "../../infra/kafka/log-reader.js";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import { readStored, type Stored, writeStored } from "../../schemas/wire/stored.js";
import { journalOf } from "../topics/names.js";

export type Mark = Stored<"replayMark">;
export type Claim = NonNullable<Mark["claim"]>;

/** A replay that has lost writes a mark or two before it knows, so the one that counts is near the end. */
const LOOK_BACK = 64;

/** Kafka's order decides. A claim counts only at the offset that it expected, so one of any that race wins. */
function counts({ claim }: Mark, offset: number, latest: Mark | null): boolean {
  if (claim === undefined) return true;
  if (claim.beat === 0) return claim.term === offset;
  if (latest === null) return true;
  // The first release makes no claim, and its replay cannot be stopped: whoever was there gives way to it.
  if (latest.claim === undefined) return false;
  return (claim.term - latest.claim.term || claim.beat - latest.claim.beat) > 0;
}

/** Reads and writes `<topic>.replays`, and knows which of its marks counts. */
export class MarkLog {
  latest: Mark | null = null;
  /** The offset after the last record read. */
  end: number = 0;
  private readonly journal: string;

  constructor(
    private readonly kafka: KafkaClients,
    readonly topic: string,
    private readonly signal: AbortSignal,
  ) {
    this.journal = journalOf(topic);
  }

  async catchUp(): Promise<void> {
    const [{ start, end }] = await this.kafka.admin.ranges(this.journal);
    this.end = Math.max(this.end, start, end - LOOK_BACK);
    const isFirstLook = this.latest === null;
    let last: Mark | null = null;
    for await (const records of this.kafka.reader.between(this.place(), end, this.signal)) {
      // Only the end of the journal must be ours.
      for (const record of records) last = this.take(record, !isFirstLook || record.offset === end - 1);
    }
    // Compaction may have left nothing but a claim that lost.
    this.latest ??= last;
    this.end = end;
  }

  append(mark: Mark): Promise<void> {
    const record = { partition: 0, key: "latest", value: writeStored("replayMark", mark) };
    return this.kafka.producer.send(this.journal, [record]);
  }

  /** Appends the mark and reads it back: whether it counted when it landed. */
  async propose(mark: Mark & { readonly claim: Claim }): Promise<boolean> {
    this.signal.throwIfAborted();
    await this.append(mark);
    let hasCounted: boolean | null = null;
    for await (const { records, next } of this.kafka.reader.follow(this.place(), this.signal)) {
      for (const record of records) {
        const read = this.take(record, true);
        if (read?.claim?.id === mark.claim.id && read.claim.beat === mark.claim.beat)
          hasCounted ??= read === this.latest;
      }
      this.end = next;
      if (hasCounted !== null) return hasCounted;
    }
    throw this.signal.reason;
  }

  private take({ value, offset }: LogRecord, mustBeOurs: boolean): Mark | null {
    try {
      const mark = readStored("replayMark", value?.toString() ?? "", `topic "${this.journal}"`);
      if (counts(mark, offset, this.latest)) this.latest = mark;
      return mark;
    } catch (error) {
      if (mustBeOurs) throw error;
      return null;
    }
  }

  private place(): Place {
    return { topic: this.journal, partition: 0, offset: this.end };
  }
}
