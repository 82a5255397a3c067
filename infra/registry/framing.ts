import type { Type } from "avsc";
import { fingerprintOf } from "./fingerprint.js";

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
  if (value === null || value.length < CONFLUENT_HEADER_BYTES || value[0] !== 0) return -1;
  return (value[1] << 24) | (value[2] << 16) | (value[3] << 8) | value[4];
}

export function isSingleObject(value: Buffer): boolean {
  return value.length >= SINGLE_OBJECT_HEADER_BYTES && value[0] === 0xc3 && value[1] === 0x01;
}
