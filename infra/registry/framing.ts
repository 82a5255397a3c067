import type { Type } from "avsc";
import { fingerprintOf } from "./fingerprint.js";
import type { SchemaId } from "./schema-store.js";

/** Confluent's wire format: a zero byte, then the schema's id in four big-endian bytes. */
export const CONFLUENT_HEADER_BYTES = 5;

/** Avro's single-object encoding: C3 01, then the schema's fingerprint. */
export const SINGLE_OBJECT_HEADER_BYTES = 10;

export function confluentHeader(schemaId: number): Buffer {
  const header = Buffer.alloc(CONFLUENT_HEADER_BYTES);
  header.writeInt32BE(schemaId, 1);
  return header;
}

export function singleObjectHeader(type: Type): Buffer {
  return Buffer.from([0xc3, 0x01, ...fingerprintOf(type)]);
}

/** Negative when the value is not in Confluent's format. */
export function schemaIdOf(value: Buffer | null): number {
  return value === null || value.length < CONFLUENT_HEADER_BYTES || value[0] !== 0
    ? -1
    : schemaIdAt(value, 0);
}

/** Of a value in Confluent's format that begins at `at`. */
export function schemaIdAt(bytes: Uint8Array, at: number): number {
  return (bytes[at + 1] << 24) | (bytes[at + 2] << 16) | (bytes[at + 3] << 8) | bytes[at + 4];
}

/** A record that still lies in its batch. */
export interface InPlace {
  readonly bytes: Uint8Array;
  readonly valueAt: number;
  readonly valueEnd: number;
  hasHeader(name: string): boolean;
}

export function opensWith({ bytes, valueAt, valueEnd }: InPlace, header: Uint8Array): boolean {
  for (let n = 0; n < header.length; n++) if (bytes[valueAt + n] !== header[n]) return false;
  return valueAt + header.length <= valueEnd;
}

export function isSingleObject(value: Buffer): boolean {
  return value.length >= SINGLE_OBJECT_HEADER_BYTES && value[0] === 0xc3 && value[1] === 0x01;
}

/** A record's value, with a way to its headers where it has any. */
export interface Framed {
  readonly value: Buffer | null;
  header?(name: string): Buffer | null;
}

export type Incoming = Framed | Buffer | null;

export function valueIn(record: Incoming): Buffer | null {
  return record === null || Buffer.isBuffer(record) ? record : record.value;
}

function headerOf(record: Incoming, name: string): Buffer | null {
  return record === null || Buffer.isBuffer(record) ? null : (record.header?.(name) ?? null);
}

/** The name of an empty header on the rows and watermarks that basketflow writes. Short, as every row has it. */
export const SIGNATURE = "bf";

export function isSigned(record: Incoming): boolean {
  return headerOf(record, SIGNATURE) !== null;
}

export const SCHEMA_ID_HEADER = "__value_schema_id";

/** Confluent's other format: the value is bare, and a header holds 00 and the id, or 01 and a GUID. */
export function schemaIdInHeader(record: Incoming): SchemaId | null {
  const header = headerOf(record, SCHEMA_ID_HEADER);
  if (header?.[0] === 1 && header.length >= 17)
    return header.toString("hex", 1, 17).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  const id = schemaIdOf(header);
  return id < 0 ? null : id;
}
