import type { Decoder, LogRecord, Place, Ports } from "../../infra/ports.js";
import { CAUGHT_UP } from "../../operators/assemble-windows.js";
import { isLoss } from "../../schemas/errors.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import { avroSchema, endOfKey, FORMAT_VERSION } from "../../schemas/wire/records.js";
import { type PublishedRecord, UPDATE_VERSION } from "../../schemas/wire/updates.js";
import { decodeOwn } from "./dead-letters.js";
import { type IndexedWindow, ResultsIndex } from "./results-index.js";

export interface Start {
  readonly offset: number;
  /** The key of the window before the first one to read, or empty. */
  readonly after: string;
  /** Windows that end by this time are only there for later ones to be compared with. */
  readonly hiddenUpTo: number;
}

/** Reads a job's results topic, and finds where in it to begin. */
export class ResultsReader {
  private readonly decoder: Decoder<PublishedRecord>;
  private readonly version: number;
  /** Whether the job removes old windows itself. */
  readonly isTrimmed: boolean;

  constructor(
    private readonly ports: Ports,
    readonly topic: string,
    private readonly signal: AbortSignal,
    { publish, keepWindows }: JobSettings["options"] = {},
  ) {
    this.decoder = ports.codecs.ownDecoder(avroSchema(publish === "changes" ? "update" : "result"));
    this.version = publish === "changes" ? UPDATE_VERSION : FORMAT_VERSION;
    this.isTrimmed = keepWindows !== undefined;
  }

  /** The first window, or the oldest that the job has kept. */
  async beginning(): Promise<Start> {
    const [{ start }] = await this.ports.admin.ranges(this.topic);
    const first = { offset: start, after: "", hiddenUpTo: -Infinity };
    if (!this.isTrimmed || start === 0) return first;
    const { index } = await this.lastStretch(Infinity);
    const oldest = index.chain().find(({ isWhole }) => isWhole);
    return oldest === undefined ? first : startAt(index, oldest, -Infinity);
  }

  /**
   * Looks back from the end of the log for the last window before the latest `count` that has results. A reconciler that
   * was replaced may have repeated older windows there, so it looks on until it has seen the key `atLeast`.
   */
  async latest(atLeast: string, count: number = 1): Promise<Start> {
    for (let span = 1000; ; span *= 8) {
      const { index, from, isAll } = await this.lastStretch(
        this.version === UPDATE_VERSION ? span >> 2 : span,
      );
      const chain = index.chain();
      const after = (chain.at(-count) ?? chain[0] ?? index.latest())?.previous ?? "";
      const baseline = chain.slice(0, -count).findLastIndex(({ hasFailed }) => !hasFailed);
      const first = chain.slice(0, baseline + 1).findLast(({ isWhole }) => isWhole);
      if (first !== undefined && (isAll || atLeast === "" || index.hasClosed(atLeast)))
        return startAt(index, first, endOfKey(after));
      if (!isAll) continue;
      const oldest = chain.find(({ isWhole }) => isWhole);
      return { offset: from, after: oldest?.previous ?? after, hiddenUpTo: endOfKey(after) };
    }
  }

  /** From where the window that follows this one can be read, going by the whole log. Null if it cannot. */
  async following(key: string): Promise<Start | null> {
    const { index } = await this.lastStretch(Infinity);
    const first = index
      .chain()
      .findLast(({ isWhole, previous }) => isWhole && endOfKey(previous) <= endOfKey(key));
    return first === undefined ? null : startAt(index, first, -Infinity);
  }

  /** Goes on until the signal aborts, or with `untilNow` ends where the log does. */
  async *records(offset: number, untilNow: boolean): AsyncGenerator<PublishedRecord[] | typeof CAUGHT_UP> {
    for await (const { records, next, end } of this.ports.reader.follow(this.at(offset), this.signal)) {
      yield records.map((record) => this.decode(record)).filter((record) => record !== null);
      if (next < end) continue;
      yield CAUGHT_UP;
      if (untilNow) return;
    }
  }

  async addTo(index: ResultsIndex, from: number, end: number): Promise<void> {
    for await (const records of this.ports.reader.between(this.at(from), end, this.signal))
      for (const record of records) index.add(String(record.key), record.offset, () => this.decode(record));
  }

  private async lastStretch(span: number): Promise<{ index: ResultsIndex; from: number; isAll: boolean }> {
    for (;;) {
      const [{ start, end }] = await this.ports.admin.ranges(this.topic);
      const [index, from] = [new ResultsIndex(), Math.max(start, end - span)];
      try {
        await this.addTo(index, from, end);
        return { index, from, isAll: from === start };
      } catch (error) {
        if (!this.isTrimmed || !isLoss(error)) throw error;
      }
    }
  }

  private decode(record: LogRecord): PublishedRecord | null {
    const warn = ({ offset }: LogRecord, detail: string): void =>
      this.ports.log.warn(`Passed over offset ${offset} of topic "${this.topic}". ${detail}`);
    return decodeOwn(this.decoder, record, this.topic, warn, this.version);
  }

  private at(offset: number): Place {
    return { topic: this.topic, partition: 0, offset };
  }
}

function startAt(index: ResultsIndex, { previous }: IndexedWindow, hiddenUpTo: number): Start {
  return { offset: index.offsetAfter(previous), after: previous, hiddenUpTo };
}
