import { createHash } from "node:crypto";
import { type ExchangeRecord, FORMAT_VERSION } from "../../schemas/wire/records.js";

export type Outgoing = Pick<ExchangeRecord, "kind" | "partition" | "upTo"> &
  Partial<Pick<ExchangeRecord, "subject" | "proposal" | "payload">>;

export interface Message extends Omit<ExchangeRecord, "version" | "part" | "parts"> {
  /** The offset of its first part. */
  readonly position: number;
}

interface Unfinished {
  readonly position: number;
  readonly upTo: number;
  readonly parts: Map<number, Buffer>;
}

const PART_BYTES = 1 << 19;

export function digestOf(payload: Buffer): string {
  return createHash("sha256").update(payload).digest("base64url").slice(0, 22);
}

/** Cuts a message to fit under a broker's limit. */
export function splitMessage({ payload = Buffer.alloc(0), ...header }: Outgoing): ExchangeRecord[] {
  const parts = Math.max(1, Math.ceil(payload.length / PART_BYTES));
  const shared = {
    version: FORMAT_VERSION,
    subject: "",
    proposal: null,
    ...header,
    digest: digestOf(payload),
    parts,
  };
  return Array.from({ length: parts }, (_, part) => {
    return { ...shared, part, payload: payload.subarray(part * PART_BYTES, (part + 1) * PART_BYTES) };
  });
}

/** Joins parts again. They may be repeated, and mixed with those of a writer that died or was replaced. */
export class MessageJoiner {
  private readonly unfinished: Map<string, Unfinished> = new Map();

  add({ version, part, parts, ...record }: ExchangeRecord, position: number): Message | null {
    // A copy, so that a message that is kept does not keep all that was fetched with it.
    if (parts === 1) return { ...record, payload: Buffer.from(record.payload), position };
    const key = [record.kind, record.partition, record.upTo, record.subject, record.digest].join("/");
    const message = this.unfinished.get(key) ?? { position, upTo: record.upTo, parts: new Map() };
    this.unfinished.set(key, message);
    if (message.parts.set(part, record.payload).size < parts) return null;
    this.unfinished.delete(key);
    const payload = Buffer.concat(Array.from({ length: parts }, (_, index) => message.parts.get(index)));
    return { ...record, payload, position: message.position };
  }

  /** Where the oldest message that still lacks a part begins, or Infinity. */
  oldestPosition(): number {
    return Math.min(...Array.from(this.unfinished.values(), ({ position }) => position));
  }

  forgetUpTo(upTo: number): void {
    for (const [key, message] of this.unfinished) if (message.upTo <= upTo) this.unfinished.delete(key);
  }
}
