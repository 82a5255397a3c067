import type { Fetched, LogRecord, OpenDecoder, RecordWalker } from "../../infra/ports.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import type { RowEvent } from "../../operators/messages.js";
import { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { NO_ITEM, RowBuilder } from "../../operators/state/row-builder.js";
import { isPlainId, withPlainSpaces } from "../../schemas/data/ids.js";
import { isIngested, type JobSettings, keepsNoBreakSpaces } from "../../schemas/options/job-settings.js";
import { FORMAT_VERSION, type RowRecord } from "../../schemas/wire/records.js";
import { decodeOr } from "./dead-letters.js";
import { Ending } from "./ending.js";
import { ItemQueue } from "./item-queue.js";
import { RowBytes } from "./row-bytes.js";
import { placesIn, TagReader } from "./source-tags.js";

// Nearly as far as a Date reaches, which leaves room for a window's bounds among the exact integers.
const FURTHEST_TIME = 8e15;
// Composing a long run of accents takes quadratic time. No file may hold an id of this length either.
const LONGEST_COMPOSED = 32_768;
const MAY_COMPOSE = /[\u0300-\uffff]/;

export interface Decoded {
  readonly events: RowEvent[];
  items: number;
  bytes: number;
  /** The offset of the first record that is past the job's stop, if there was one. */
  stoppedAt: number | null;
}

/** What the decoding of one fetch has got to. */
interface Pass extends Decoded {
  readonly fetched: Fetched;
  /** The partition of a user's topic that the rows in the builder are from. */
  source: number;
}

export interface DecodingJob {
  readonly name: string;
  readonly settings: JobSettings;
}

/**
 * Turns records into the rows and watermarks that the operators take. A row in our own schema goes from its
 * bytes to integers, with no object or string made. Any other record takes the general decoder.
 */
export class RowDecoder {
  readonly vocabulary: RecyclingVocabulary = new RecyclingVocabulary();
  private readonly rows: RowBuilder = new RowBuilder(this.vocabulary);
  private readonly items: ItemQueue = new ItemQueue(this.vocabulary, this.rows, this.intern.bind(this));
  private readonly row: RowBytes = new RowBytes();
  private readonly isTimed: boolean;
  private readonly isFirstEdition: boolean;
  private readonly keepsSpaces: boolean;
  /** With --stop-at and no --grace, nothing is late. */
  private readonly heedsWatermarks: boolean;
  /** Null unless ingesters wrote the rows. */
  private readonly tags: TagReader | null;

  constructor(
    private readonly general: OpenDecoder<RowRecord>,
    private readonly job: DecodingJob,
    private readonly onUndecodable: (record: LogRecord, detail: string) => void,
    private readonly ending: Ending = new Ending(undefined, 0),
  ) {
    const { window, sessionGap, edition, options, grace } = job.settings;
    this.isTimed = window.kind !== "all" || sessionGap !== null;
    this.isFirstEdition = edition === 1;
    this.keepsSpaces = keepsNoBreakSpaces(job.settings);
    this.heedsWatermarks = this.isTimed && (options.stopAt === undefined || grace !== null);
    this.tags = isIngested(options) ? new TagReader() : null;
  }

  async decode(fetched: Fetched): Promise<Decoded> {
    const { general } = this;
    const pass: Pass = { fetched, events: [], items: 0, bytes: 0, source: -1, stoppedAt: null };
    let isPrepared = false;
    for (const walker = fetched.walk(); this.takeOwnRows(walker, pass); ) {
      const record = walker.record();
      let row: RowRecord | null =
        isPrepared || general.ownBodyAt(walker) < 0 ? null : this.tryToDecode(record);
      if (row === null && !isPrepared) {
        await general.prepare(fetched.records.filter(({ offset }) => offset >= record.offset));
        isPrepared = true;
      }
      row ??= decodeOr(general, record, this.reject);
      if (row === null) continue;
      if (this.enterSource(walker, pass)) this.take(row, record, pass);
      else this.reject(record, "The record is not from one of the job's ingesters.");
    }
    this.endBatch(pass);
    const { events, items, bytes, stoppedAt } = pass;
    return { events, items, bytes, stoppedAt };
  }

  /** Walks on to the next record that needs the general decoder. False if there is none. */
  private takeOwnRows(walker: RecordWalker, pass: Pass): boolean {
    const { general, row, rows, tags } = this;
    row.forget();
    while (walker.next()) {
      const { bytes, offset, timestamp, valueEnd } = walker;
      if (this.ending.isAt(offset, timestamp)) {
        pass.stoppedAt = offset;
        return false;
      }
      const bodyAt = general.ownBodyAt(walker);
      if (bodyAt < 0 || !row.read(bytes, bodyAt, valueEnd)) return true;
      if (!this.enterSource(walker, pass) || !this.enterBasket(bytes)) return true;
      for (let index = 0; index < row.itemCount; index++) this.items.add(row.item(index), offset);
      rows.endRow(this.isTimed ? row.time : Number.NaN, tags === null ? offset : tags.offset, timestamp);
      pass.items += row.itemCount;
      pass.bytes += valueEnd - walker.valueAt;
    }
    return false;
  }

  /** A batch holds the rows of one source. False for a record that should name its source, and does not. */
  private enterSource(walker: RecordWalker, pass: Pass): boolean {
    const { tags } = this;
    if (tags === null) return true;
    if (!walker.hasHeader(SIGNATURE) || !tags.read(walker.bytes, walker.headerAt, walker.headerEnd))
      return false;
    if (tags.partition !== pass.source) this.endBatch(pass);
    pass.source = tags.partition;
    return true;
  }

  private endBatch({ events, fetched, source }: Pass): void {
    this.items.flush();
    if (this.tags === null) events.push(...this.rows.take(fetched.recordAt));
    else events.push(...this.rows.take(placesIn(source)).map((batch) => ({ ...batch, source })));
  }

  /** False for a row that names no basket. */
  private enterBasket(bytes: Buffer): boolean {
    const { rows } = this;
    const { basketAt, basketEnd, isLikeLast } = this.row;
    if (isLikeLast && !rows.isEmpty) return true;
    if (isPlainId(bytes, basketAt, basketEnd)) {
      rows.enterKey(bytes, basketAt, basketEnd);
      return true;
    }
    const basket = this.spellBasket(bytes.toString("utf8", basketAt, basketEnd));
    if (basket !== "") rows.enterBasket(basket);
    return basket !== "";
  }

  private intern(id: string, label: string | null, offset: number): number {
    const item = this.isFirstEdition ? id.trim() : this.spelled(id);
    const name = this.isFirstEdition || label === null ? label : this.spelled(label) || null;
    return item === "" ? NO_ITEM : this.vocabulary.intern(item, name, offset);
  }

  private take(row: RowRecord, record: LogRecord, pass: Pass): void {
    const { rows, job, tags } = this;
    const basket = this.spellBasket(row.basket);
    const fault = faultOf(row, basket);
    if (fault !== null) {
      this.reject(record, fault);
    } else if (row.kind === "ROW") {
      rows.enterBasket(basket);
      this.items.flush();
      for (const { id, label } of row.items) rows.addItem(this.intern(id, label, record.offset));
      rows.endRow((this.isTimed ? row.time : null) ?? Number.NaN, (tags ?? record).offset, record.timestamp);
      pass.items += row.items.length;
      pass.bytes += record.value?.length ?? 0;
    } else if ((row.kind === "END" || this.heedsWatermarks) && (row.job ?? job.name) === job.name) {
      this.endBatch(pass);
      const time = row.kind === "END" ? Infinity : (row.time as number);
      const source =
        tags === null
          ? {}
          : { source: { partition: tags.partition, offset: tags.offset, partitions: tags.partitions } };
      pass.events.push({ kind: "watermark", time, offset: record.offset + 1, ...source });
    }
  }

  private spellBasket(basket: string): string {
    return this.isFirstEdition ? basket : this.spelled(basket);
  }

  /** As the readers of files spell it, so that the transport changes no answer. */
  private spelled(text: string): string {
    const trimmed = (this.keepsSpaces ? text : withPlainSpaces(text)).trim();
    return MAY_COMPOSE.test(trimmed) && trimmed.length <= LONGEST_COMPOSED
      ? trimmed.normalize("NFC")
      : trimmed;
  }

  /** Our own watermarks need no look at the registry. */
  private tryToDecode(record: LogRecord): RowRecord | null {
    try {
      return this.general.decode(record);
    } catch {
      return null;
    }
  }

  private readonly reject = (record: LogRecord, detail: string): void =>
    this.onUndecodable(record, versionFault(this.general.versionOf(record)) ?? detail);
}

function versionFault(version: number | null): string | null {
  if (version === null || version <= FORMAT_VERSION) return null;
  return `The record has format version ${version}, which is newer than this release reads (${FORMAT_VERSION}): upgrade basketflow.`;
}

function faultOf({ version, kind, time }: RowRecord, basket: string): string | null {
  if (version < 1) return `The record has format version ${version}, and the first is 1.`;
  if (version > FORMAT_VERSION) return versionFault(version);
  if (kind === "ROW" && basket === "") return "The row names no basket.";
  if (kind === "WATERMARK" && time === null) return "The watermark has no time.";
  return time !== null && Math.abs(time) > FURTHEST_TIME ? `The time ${time} is out of range.` : null;
}
