import type { ByteWriter } from "../data/byte-writer.js";
import type { Bytes } from "../data/words.js";

// An Item of avro/row.avsc: its id's length and bytes, then 0, or 2 and its label's length and bytes.

/** Where an Item lies. At least four bytes precede `idEnd`, so that its last ones can be read as a word. */
export interface ItemBytes {
  bytes: Buffer;
  /** Of the same bytes. */
  words: DataView;
  start: number;
  idEnd: number;
  end: number;
}

export function writeItem(id: Bytes, label: Bytes | null, out: ByteWriter): ByteWriter {
  out.varint(id.length).copy(id.bytes, 0, id.length);
  return label === null
    ? out.varint(0)
    : out.varint(1).varint(label.length).copy(label.bytes, 0, label.length);
}

/** Where the text begins whose length stands at `at`. */
export function textAfter(bytes: Uint8Array, at: number): number {
  let last = at;
  while (bytes[last] >= 0x80) last++;
  return last + 1;
}

/** The Item that is `bytes[start .. end)`. */
export function itemAt(bytes: Buffer, start: number, end: number): Omit<ItemBytes, "words"> {
  const idAt = textAfter(bytes, start);
  let doubled = 0;
  for (let at = idAt - 1; at >= start; at--) doubled = 128 * doubled + (bytes[at] & 0x7f);
  return { bytes, start, idEnd: idAt + doubled / 2, end };
}

export function idIn({ bytes, start, idEnd }: Omit<ItemBytes, "words">): string {
  return bytes.toString("utf8", textAfter(bytes, start), idEnd);
}

export function labelIn({ bytes, idEnd, end }: Omit<ItemBytes, "words">): string | null {
  return bytes[idEnd] === 0 ? null : bytes.toString("utf8", textAfter(bytes, idEnd + 1), end);
}
