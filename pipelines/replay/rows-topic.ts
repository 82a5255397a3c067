import type { LogRange } from "../../infra/kafka/admin.js";
import { isDenial } from "../../infra/kafka/faults.js";
import type { LogRecord } from "../../infra/kafka/log-reader.js";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import { type Codec, SIGNATURE } from "../../infra/registry/codec.js";
import { markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import type { PackedRows } from "../topics/row-packer.js";
import type { Mark } from "./mark-log.js";
import { uncheckedNotice } from "./notices.js";
import type { Stream } from "./open-stream.js";
import { hasStranger, unsignedRowTest } from "./strangers.js";
import { surplusRowTest } from "./unsigned-replays.js";

/** A replay's way into its topic. It counts what goes in, and so sees when others write there too. */
export class RowsTopic {
  isShared: boolean = false;
  /** Whether it is taken for shared only because this user may not read it. */
  isInDoubt: boolean = false;
  private searchedUpTo: number[] = [];
  /** The records sent to each partition since the last search. */
  private readonly sent: Float64Array;
  private watermark: number = -Infinity;

  constructor(
    private readonly kafka: KafkaClients,
    private readonly stream: Stream,
    private readonly codec: Codec<RowRecord>,
    private readonly signal: AbortSignal,
  ) {
    this.sent = new Float64Array(stream.partitions);
  }

  get findings(): Pick<Mark, "shared" | "searchedUpTo"> {
    // A doubt keeps its offsets, so that a later replay that may read can settle it.
    const isSettled = this.isShared && !this.isInDoubt;
    return { shared: this.isShared, searchedUpTo: isSettled ? undefined : this.searchedUpTo };
  }

  send({ requests, records }: PackedRows): Promise<void> {
    this.signal.throwIfAborted();
    for (const [partition, count] of records.entries()) this.sent[partition] += count;
    for (const request of requests) void this.kafka.producer.sendPacked(this.stream.topic, request);
    return this.flush();
  }

  async sendWatermark(watermark: number): Promise<void> {
    if (watermark <= this.watermark) return;
    this.watermark = watermark;
    const marker = { key: null, value: this.codec.encode(markerRecord(watermark)), tag: SIGNATURE };
    this.signal.throwIfAborted();
    const markers = Array.from(this.sent, (_, partition) => ({ ...marker, partition }));
    for (const { partition } of markers) this.sent[partition]++;
    await this.kafka.producer.send(this.stream.topic, markers);
  }

  flush(): Promise<void> {
    return this.kafka.producer.flush();
  }

  /** Searches what the topic held before this replay. */
  async searchPast(): Promise<void> {
    const { topic, last } = this.stream;
    const ranges = await this.kafka.admin.ranges(topic);
    // Before any replay, even rows that have expired were someone else's.
    this.isShared =
      last === null
        ? ranges.some(({ start }) => start > 0)
        : last.shared === true && last.searchedUpTo === undefined;
    if (last === null || last.shared !== undefined) {
      // An offset past the end is from a topic that has been made anew since.
      const searched = last?.searchedUpTo ?? [];
      this.searchedUpTo = searched.some((offset, at) => offset > ranges[at]?.end) ? [] : searched;
      await this.search(ranges, unsignedRowTest(), last?.state === "running" && !last.shared);
    } else if (last.state === "open") {
      await this.search(ranges, surplusRowTest(last), true);
    } else {
      // Nothing tells the last rows of the first release's interrupted replay from a stranger's.
      this.searchedUpTo = ranges.map(({ end }) => end);
    }
  }

  /** Searches what has come since. It reads only where more came than was sent, so call it when all has landed. */
  async searchNew(): Promise<void> {
    if (!this.isShared)
      await this.search(await this.kafka.admin.ranges(this.stream.topic), unsignedRowTest());
  }

  /** With `isUncounted`, an earlier replay left rows that no mark counts, so a surplus shows nothing. */
  private async search(
    ranges: readonly LogRange[],
    isStrange: (record: LogRecord) => boolean,
    isUncounted: boolean = false,
  ): Promise<void> {
    const { kafka, stream, signal } = this;
    for (const [partition, { start, end }] of ranges.entries()) {
      const searched = this.searchedUpTo[partition] ?? 0;
      const expected = searched + (this.sent[partition] ?? 0);
      if (end === expected) continue;
      const span = { topic: stream.topic, partition, offset: Math.max(searched, start), end };
      try {
        // The log seems to end where another producer's open transaction begins.
        this.isShared ||= end < expected || (await hasStranger(kafka, span, isStrange, signal));
      } catch (error) {
        if (!isDenial(error)) throw error;
        // END is written after the last mark.
        if (stream.last?.state === "ended" && end === expected + 1) continue;
        if (isUncounted) {
          kafka.log.warn(uncheckedNotice(stream));
          break;
        }
        [this.isShared, this.isInDoubt] = [true, true];
        return;
      }
    }
    this.searchedUpTo = ranges.map(({ end }) => end);
    this.sent.fill(0);
  }
}
