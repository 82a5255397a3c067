import { createHash } from "node:crypto";
import { type ExchangeRecord, FORMAT_VERSION } from "../../schemas/wire/records.js";

export type Outgoing = Pick<ExchangeRecord, "kind" | "partition" | "upTo"> &
  Partial<Pick<ExchangeRecord, "subject" | "proposal" | "payload">>;

export interface Joined extends Omit<ExchangeRecord, "version" | "part" | "parts"> {
  /** The offset of its first part. */
  readonly offset: number;
}

/** What has been read about one `upTo`. */
interface Seen {
  readonly firstOffset: number;
  readonly unfinished: Map<string, { readonly offset: number; readonly parts: Map<number, Buffer> }>;
}

export function digestOf(payload: Buffer): string {
  return createHash("sha256").update(payload).digest("base64url").slice(0, 22);
}

/** Cuts a message to fit under a broker's limit. */
export function splitMessage(
  { payload = Buffer.alloc(0), ...header }: Outgoing,
  partBytes: number,
): ExchangeRecord[] {
  const parts = Math.max(1, Math.ceil(payload.length / partBytes));
  const digest = digestOf(payload);
  const shared = { version: FORMAT_VERSION, subject: "", proposal: null, ...header, digest, parts };
  return Array.from({ length: parts }, (_, part) => {
    return { ...shared, part, payload: payload.subarray(part * partBytes, (part + 1) * partBytes) };
  });
}

/** Joins parts again. They may be repeated, and mixed with those of a writer that died or was replaced. */
export class MessageJoiner {
  private readonly seen: Map<number, Seen> = new Map();

  add({ version, part, parts, ...record }: ExchangeRecord, offset: number): Joined | null {
    const seen = this.seen.get(record.upTo) ?? { firstOffset: offset, unfinished: new Map() };
    this.seen.set(record.upTo, seen);
    // A copy, so that a part that is kept does not keep all that was fetched with it.
    const bytes = Buffer.from(record.payload);
    if (parts === 1) return { ...record, payload: bytes, offset };
    const key = [record.kind, record.partition, record.subject, record.digest].join("/");
    const message = seen.unfinished.get(key) ?? { offset, parts: new Map() };
    seen.unfinished.set(key, message);
    if (message.parts.set(part, bytes).size < parts) return null;
    seen.unfinished.delete(key);
    const payload = Buffer.concat(Array.from({ length: parts }, (_, index) => message.parts.get(index)));
    return { ...record, payload, offset: message.offset };
  }

  /** Forgets the windows that are finished. Returns the first offset that is about a later one, or Infinity. */
  forgetUpTo(finishedUpTo: number): number {
    let neededFrom = Infinity;
    for (const [upTo, { firstOffset }] of this.seen) {
      if (upTo <= finishedUpTo) this.seen.delete(upTo);
      else neededFrom = Math.min(neededFrom, firstOffset);
    }
    return neededFrom;
  }
}
