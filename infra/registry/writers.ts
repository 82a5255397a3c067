import { isDeepStrictEqual } from "node:util";
import { BodyReader, briefly, undecodable } from "./body-reader.js";
import type { OwnSchema } from "./own-schema.js";
import { resolve } from "./resolve.js";
import type { Lookup, SchemaId } from "./schema-store.js";
import { writerType } from "./writer-type.js";

const REFUSALS = {
  unknown: "the registry does not know",
  forbidden: "the registry does not know, or does not let this user read (HTTP 403)",
  unreadable: "is not an Avro schema",
  protobuf: "is not an Avro schema",
  json: "is not an Avro schema",
};

/** Every schema that one id has stood for. A registry that was emptied gives its ids out again. */
export class Writers<T> {
  private readonly readers: BodyReader<T>[] = [];
  private readonly learnt: Set<string> = new Set();
  /** Why the registry's last answer was of no use. */
  private refusal: string = "";
  /** Whether a schema that is refused has the reader's name, and opens with a version as the reader's does. */
  isOtherEdition: boolean = false;

  constructor(
    private readonly id: SchemaId,
    private readonly own: OwnSchema<T>,
    private readonly keepsTimeUnits: boolean,
  ) {}

  get includesOwn(): boolean {
    return this.readers.includes(this.own.body);
  }

  get isOnlyOwn(): boolean {
    return this.readers.length === 1 && this.readers[0] === this.own.body;
  }

  addOwn(): void {
    if (!this.includesOwn) this.readers.push(this.own.body);
  }

  learn(found: Lookup): void {
    if (found.kind !== "avro") {
      this.refusal = `names schema ${this.id}, which ${REFUSALS[found.kind]}`;
      return;
    }
    const { reading } = this.own;
    const text = JSON.stringify(found);
    if (this.learnt.has(text)) return;
    try {
      const writer = writerType(found.schema, found.references);
      const read = resolve(reading, writer, { field: "the record", keepsTimeUnits: this.keepsTimeUnits });
      // Avro's equality does not see logical types, which may give a time another unit.
      if (reading.equals(writer) && !text.includes('"logicalType"')) this.addOwn();
      else this.readers.push(new BodyReader(writer, read));
      this.learnt.add(text);
    } catch (error) {
      const { name = "", namespace, fields } = found.schema as Partial<RecordSchema>;
      this.refusal = `has schema ${this.id}, which is not compatible (${briefly(error)})`;
      this.isOtherEdition =
        [name, `${namespace}.${name}`].includes(reading.name ?? "") && fields?.[0]?.name === "version";
    }
  }

  fits(value: Buffer, start: number): boolean {
    for (const reader of this.readers) if (reader.fits(value, start)) return true;
    return false;
  }

  read(value: Buffer, start: number): T {
    const { readers } = this;
    if (readers.length === 0) throw undecodable(this.refusal);
    if (readers.length === 1) return readers[0].read(value, start);
    const [first, ...others] = readers
      .filter((reader) => reader.fits(value, start))
      .map((reader) => reader.read(value, start));
    if (first === undefined) return readers[readers.length - 1].read(value, start);
    if (others.every((other) => isDeepStrictEqual(structuredClone(other), structuredClone(first))))
      return first;
    throw undecodable(`could be of either schema that the registry has given the id ${this.id}`);
  }
}

interface RecordSchema {
  readonly name: string;
  readonly namespace: string;
  readonly fields: readonly { readonly name: string }[];
}
