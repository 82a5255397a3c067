import type { Decoder, LogRecord, Place, Ports } from "../../infra/ports.js";
import { CAUGHT_UP } from "../../operators/assemble-windows.js";
import { avroSchema, END_KEY, endOfKey, isWindowKey, type ResultRecord } from "../../schemas/wire/records.js";
import { decodeOwn } from "./dead-letters.js";

export interface Start {
  readonly offset: number;
  /** The key of the window before the first one to read, or empty. */
  readonly after: string;
  /** Windows that end by this time are only there for later ones to be compared with. */
  readonly hiddenUpTo: number;
}

interface Closing {
  readonly offset: number;
  readonly record: ResultRecord;
}

function laterKey(a: string, b: string): string {
  return endOfKey(b) > endOfKey(a) ? b : a;
}

/** Where its window begins, if the window was written in one piece. */
function firstOffsetOf({ offset, record: { totals } }: Closing): number {
  return offset - (totals?.itemsets ?? 0) - (totals?.rules ?? 0);
}

/** Reads a job's results topic, and finds where in it to begin. */
export class ResultsReader {
  private readonly decoder: Decoder<ResultRecord>;

  constructor(
    private readonly ports: Ports,
    private readonly topic: string,
    private readonly signal: AbortSignal,
  ) {
    this.decoder = ports.codecs.ownDecoder(avroSchema("result"));
  }

  async beginning(): Promise<Start> {
    const [{ start }] = await this.ports.admin.ranges(this.topic);
    return { offset: start, after: "", hiddenUpTo: -Infinity };
  }

  /**
   * Looks back from the end of the log for the last window before the latest that has results. A reconciler that
   * was replaced may have repeated older windows there, so it looks on until it has seen the key `atLeast`.
   */
  async latest(atLeast: string): Promise<Start> {
    const [{ start, end }] = await this.ports.admin.ranges(this.topic);
    for (let span = 1000; ; span *= 8) {
      const from = Math.max(start, end - span);
      const closings = await this.closingsBetween(from, end);
      const latest = closings.get([...closings.keys()].filter(isWindowKey).reduce(laterKey, ""))?.record;
      const hiddenUpTo = endOfKey(latest?.previous ?? "");
      let baseline = latest && closings.get(latest.previous)?.record;
      while (baseline?.totals?.failure && baseline.previous !== "")
        baseline = closings.get(baseline.previous)?.record;
      if (baseline !== undefined && (atLeast === "" || closings.has(atLeast))) {
        const after = baseline.previous;
        const offset = [...closings.values()]
          .filter(({ record }) => endOfKey(record.previous) >= endOfKey(after))
          .reduce((first, closing) => Math.min(first, firstOffsetOf(closing)), end);
        if (offset >= start) return { offset, after, hiddenUpTo };
      }
      if (from === start) return { offset: start, after: latest?.previous ?? "", hiddenUpTo };
    }
  }

  /** Goes on until the signal aborts, or with `untilNow` ends where the log does. */
  async *records(
    from: number | "beginning",
    untilNow: boolean,
  ): AsyncGenerator<ResultRecord[] | typeof CAUGHT_UP> {
    const offset = from === "beginning" ? (await this.beginning()).offset : from;
    for await (const { records, next, end } of this.ports.reader.follow(this.at(offset), this.signal)) {
      yield this.decode(records);
      if (next < end) continue;
      yield CAUGHT_UP;
      if (untilNow) return;
    }
  }

  /** The last WINDOW or END record of each key. */
  private async closingsBetween(from: number, end: number): Promise<Map<string, Closing>> {
    const closings = new Map<string, Closing>();
    for await (const records of this.ports.reader.between(this.at(from), end, this.signal)) {
      for (const found of records.filter(({ key }) => isWindowKey(String(key)) || String(key) === END_KEY)) {
        const [record] = this.decode([found]);
        if (record !== undefined) closings.set(String(found.key), { offset: found.offset, record });
      }
    }
    return closings;
  }

  private decode(records: readonly LogRecord[]): ResultRecord[] {
    const warn = ({ offset }: LogRecord, detail: string): void =>
      this.ports.log.warn(`Passed over offset ${offset} of topic "${this.topic}". ${detail}`);
    return records
      .map((record) => decodeOwn(this.decoder, record, this.topic, warn))
      .filter((record) => record !== null);
  }

  private at(offset: number): Place {
    return { topic: this.topic, partition: 0, offset };
  }
}
