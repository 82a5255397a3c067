import type { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { BasketId, RowBatch } from "../messages.js";

// A basket's id is kept as bytes, off the heap: its key. That of a text is its UTF-8.

/** The key `bytes[start .. end)`. One that a function here returns is good until the next call. */
export interface Key {
  bytes: Uint8Array;
  start: number;
  end: number;
}

export type RunBaskets = Pick<RowBatch, "baskets" | "keys">;

// No UTF-8 begins with these, so the number 7 and the text "7" stay apart.
const ORDINAL = 0xff;
const AS_JSON = 0xfe;
// UTF-8 cannot hold half a pair.
const LONE_SURROGATE = /\p{Surrogate}/u;

const scratch = new ByteWriter();
const key: Key = { bytes: scratch.bytes, start: 0, end: 0 };

function pointAt(bytes: Uint8Array, start: number, end: number): Key {
  key.bytes = bytes;
  key.start = start;
  key.end = end;
  return key;
}

function write(id: BasketId): ByteWriter {
  scratch.clear();
  if (typeof id === "string") {
    const isAscii = scratch.text(id).length === id.length;
    if (isAscii || !LONE_SURROGATE.test(id)) return scratch;
  } else if ((id | 0) === id) {
    const { bytes } = scratch;
    bytes[0] = ORDINAL;
    // Highest byte first, so that keys ascend as ordinals do.
    scratch.words.setInt32(1, id);
    scratch.length = 5;
    return scratch;
  }
  const json = typeof id === "string" ? JSON.stringify(id) : String(id);
  return scratch.clear().byte(AS_JSON).text(json);
}

export function keyOf(id: BasketId): Key {
  const { bytes, length } = write(id);
  return pointAt(bytes, 0, length);
}

export function keyOfRun({ baskets, keys }: RunBaskets, run: number): Key {
  const basket = baskets[run];
  return keys === null ? keyOf(basket) : pointAt(keys.bytes, keys.starts[basket], keys.starts[basket + 1]);
}

/** The id of one of these keys, exactly as it was given. */
export function idIn(keys: ByteList, index: number): BasketId {
  const [bytes, { starts }] = [keys.bytes as Buffer, keys];
  const first = starts[index] < starts[index + 1] ? bytes[starts[index]] : 0;
  if (first === ORDINAL) return bytes.readInt32BE(starts[index] + 1);
  if (first !== AS_JSON) return keys.text(index);
  const json = bytes.toString("utf8", starts[index] + 1, starts[index + 1]);
  return json.startsWith('"') ? JSON.parse(json) : Number(json);
}

export function idOfRun({ baskets, keys }: RunBaskets, run: number): BasketId {
  return keys === null ? baskets[run] : idIn(keys, baskets[run]);
}
