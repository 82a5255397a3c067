import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteTable } from "../../schemas/data/byte-table.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { withRoom } from "../../schemas/data/item-lists.js";

/** An id and its label, where they lie in UTF-8. `labelAt` is NO_LABEL for an id that has none. */
export interface Naming {
  bytes: Uint8Array;
  idAt: number;
  idEnd: number;
  labelAt: number;
  labelEnd: number;
}

export const NO_LABEL = -1;
/** Stands between an id and a label. UTF-8 never holds it. */
const THEN_LABEL = 0xff;

const joined = new ByteWriter();

/**
 * Numbers pairs of an id and a label from 0. Nearly every id has one label, so only the id is hashed, and all
 * pairs of one id know the first. Nothing is ever removed or moved, so a window can point into it.
 */
export class LabelledIds {
  private readonly ids: ByteTable;
  private readonly labels: ByteList = new ByteList();
  private isLabelled: Uint8Array = new Uint8Array(64);
  private first: Int32Array = new Int32Array(64);
  /** The pairs that are not their id's first, by id and label together. */
  private readonly later: ByteTable = new ByteTable();
  private laterPairs: Int32Array = new Int32Array(0);
  private missedFirst: number = -1;

  constructor(expectedIds: number = 0) {
    this.ids = new ByteTable(expectedIds);
  }

  get size(): number {
    return this.ids.size;
  }

  /** The pair's number, or -1. */
  find({ bytes, idAt, idEnd, labelAt, labelEnd }: Naming): number {
    const first = this.ids.find(bytes, idAt, idEnd);
    this.missedFirst = first;
    if (first < 0) return -1;
    const hasLabel = labelAt !== NO_LABEL;
    if (hasLabel === (this.isLabelled[first] === 1) && this.labels.matches(first, bytes, labelAt, labelEnd))
      return first;
    joined.clear().copy(bytes, idAt, idEnd).byte(THEN_LABEL);
    joined.copy(bytes, labelAt, labelEnd).byte(Number(hasLabel));
    const later = this.later.find(joined.bytes, 0, joined.length);
    return later < 0 ? -1 : this.laterPairs[later];
  }

  /** Adds the pair that the last `find` missed. */
  addMissed({ bytes, idAt, idEnd, labelAt, labelEnd }: Naming): number {
    const { ids, missedFirst } = this;
    const pair = missedFirst < 0 ? ids.addMissed(bytes, idAt, idEnd) : ids.append(bytes, idAt, idEnd);
    if (pair === this.first.length) {
      this.first = withRoom(this.first, pair + 1);
      this.isLabelled = withRoom(this.isLabelled, pair + 1);
    }
    this.labels.append(bytes, labelAt, labelEnd);
    this.isLabelled[pair] = labelAt === NO_LABEL ? 0 : 1;
    this.first[pair] = missedFirst < 0 ? pair : missedFirst;
    if (missedFirst < 0) return pair;
    const later = this.later.addMissed(joined.bytes, 0, joined.length);
    this.laterPairs = withRoom(this.laterPairs, later + 1);
    this.laterPairs[later] = pair;
    return pair;
  }

  /** The first pair with this pair's id. */
  firstOf(pair: number): number {
    return this.first[pair];
  }

  /** The first pair with this id, or -1. */
  findId(bytes: Uint8Array, start: number, end: number): number {
    return this.ids.find(bytes, start, end);
  }

  hasLabel(pair: number): boolean {
    return this.isLabelled[pair] === 1;
  }

  id(pair: number): string {
    return this.ids.text(pair);
  }

  /** The id, where there is no label. */
  label(pair: number): string {
    return this.hasLabel(pair) ? this.labels.text(pair) : this.id(pair);
  }

  /** Adds the pair to a table that does not have it, and returns its number there. */
  copyTo(other: LabelledIds, pair: number): number {
    const { ids, labels } = this;
    const idEnd = copied.clear().copy(ids.bytes, ids.starts[pair], ids.starts[pair + 1]).length;
    const { bytes, length } = copied.copy(labels.bytes, labels.starts[pair], labels.starts[pair + 1]);
    const naming = setNaming(bytes, idEnd, this.hasLabel(pair) ? length : NO_LABEL);
    other.find(naming);
    return other.addMissed(naming);
  }
}

const copied = new ByteWriter();
const shared: Naming = { bytes: copied.bytes, idAt: 0, idEnd: 0, labelAt: NO_LABEL, labelEnd: NO_LABEL };

function setNaming(bytes: Uint8Array, idEnd: number, labelEnd: number): Naming {
  shared.bytes = bytes;
  shared.idEnd = idEnd;
  shared.labelAt = labelEnd === NO_LABEL ? NO_LABEL : idEnd;
  shared.labelEnd = labelEnd;
  return shared;
}

/** Good until the next call. */
export function namingOf(id: string, label: string | null): Naming {
  const idEnd = copied.clear().text(id).length;
  const labelEnd = label === null ? NO_LABEL : copied.text(label).length;
  return setNaming(copied.bytes, idEnd, labelEnd);
}
