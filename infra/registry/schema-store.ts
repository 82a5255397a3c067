import type { Schema } from "avsc";

/** A schema's number, or its GUID. */
export type SchemaId = number | string;

export type Lookup =
  | {
      readonly kind: "avro";
      readonly schema: Schema;
      /** The schemas that define the names it uses, each after those that it needs. */
      readonly references?: readonly Schema[];
    }
  | { readonly kind: "protobuf"; readonly schema: string; readonly references: readonly string[] }
  /** JSON Schema, which only describes what can be read without it. */
  | { readonly kind: "json" }
  /** `forbidden` is unknown too, or hidden from this user: Redpanda does not say which. */
  | { readonly kind: "unknown" | "forbidden" | "unreadable" };

/** All that the codecs know of a schema registry. It waits out an outage, and rejects only when it gives up. */
export interface SchemaStore {
  register(subject: string, schema: Schema): Promise<number>;
  /** `subject` is where the writer is likely to have registered it. */
  lookUp(id: SchemaId, subject?: string): Promise<Lookup>;
}

export type Schemas = Pick<SchemaStore, "lookUp">;
