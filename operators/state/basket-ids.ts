import { ByteTable } from "../../schemas/data/byte-table.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { BasketId } from "../messages.js";

// No UTF-8 begins with these, so the number 7 and the text "7" stay apart.
const ORDINAL = 0xff;
const AS_JSON = 0xfe;
// UTF-8 cannot hold half a pair.
const LONE_SURROGATE = /\p{Surrogate}/u;

const scratch = new ByteWriter();

function keyOf(id: BasketId): ByteWriter {
  scratch.clear();
  if (typeof id === "string") {
    const isAscii = scratch.text(id).length === id.length;
    if (isAscii || !LONE_SURROGATE.test(id)) return scratch;
  } else if ((id | 0) === id) {
    const { bytes } = scratch;
    bytes[0] = ORDINAL;
    bytes.writeInt32LE(id, 1);
    scratch.length = 5;
    return scratch;
  }
  const json = typeof id === "string" ? JSON.stringify(id) : String(id);
  return scratch.clear().byte(AS_JSON).text(json);
}

/** Baskets' ids, numbered from 0 and kept off the heap. Each comes back exactly as it was given. */
export class BasketIds extends ByteTable {
  /** The id's number, or -1. */
  indexOf(id: BasketId): number {
    const { bytes, length } = keyOf(id);
    return this.find(bytes, 0, length);
  }

  /** The id's number, which is the next one if the id is new. */
  add(id: BasketId): number {
    const { bytes, length } = keyOf(id);
    return this.intern(bytes, 0, length);
  }

  /** For an id that is never looked up, and may be a repeat. */
  push(id: BasketId): number {
    const { bytes, length } = keyOf(id);
    return this.append(bytes, 0, length);
  }

  at(index: number): BasketId {
    const { bytes, starts } = this;
    const first = starts[index] < starts[index + 1] ? bytes[starts[index]] : 0;
    if (first === ORDINAL) return bytes.readInt32LE(starts[index] + 1);
    if (first !== AS_JSON) return this.text(index);
    const json = bytes.toString("utf8", starts[index] + 1, starts[index + 1]);
    return json.startsWith('"') ? JSON.parse(json) : Number(json);
  }
}
