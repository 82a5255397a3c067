import type { Resolver, Type } from "avsc";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import type { Reader, Tap } from "./guarded-type.js";
import { Misfit, type Read } from "./resolve.js";

export function undecodable(reason: string): BasketflowError {
  return new BasketflowError(
    "UNDECODABLE_RECORD",
    `The record ${reason}: publish it with the documented schema.`,
  );
}

export function briefly(error: unknown): string {
  return messageOf(error).replace(/\s+/g, " ").slice(0, 200);
}

/** Avro writes an int from 0 to 63 as one byte that holds its double. */
export function smallIntAt(value: Buffer, at: number): number | null {
  return at < value.length && (value[at] & 0x81) === 0 ? value[at] >> 1 : null;
}

/** avsc lends its cursor only to what looks like one of its resolvers. */
function asResolver(type: Type, read: Read): Resolver {
  return { _readerType: type, _read: read } as unknown as Resolver;
}

/** Reads what follows the framing, in values of one writer's schema. */
export class BodyReader<T> {
  private readonly reading: Resolver | undefined;
  private readonly skipping: Resolver;

  /** With no `read`, values are given as they were written. */
  constructor(
    private readonly writer: Type,
    read?: Read,
  ) {
    this.reading = read && asResolver(writer, read);
    this.skipping = asResolver(writer, (tap: Tap) => (writer as unknown as Reader)._skip(tap));
  }

  /** Whether the bytes have the schema's shape, to the last. It costs far less than to read them. */
  fits(value: Buffer, start: number): boolean {
    try {
      return this.writer.decode(value, start, this.skipping).offset === value.length;
    } catch {
      return false;
    }
  }

  read(value: Buffer, start: number): T {
    let read: { value: T; offset: number };
    try {
      read = this.writer.decode(value, start, this.reading);
    } catch (error) {
      throw undecodable(
        `is not ${error instanceof Misfit ? "compatible" : "valid Avro"} (${briefly(error)})`,
      );
    }
    if (read.offset === value.length) return read.value;
    throw undecodable(
      read.offset < 0 ? "is cut short" : `has stray bytes at its end (${value.length - read.offset})`,
    );
  }
}
