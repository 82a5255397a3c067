import { setMaxListeners } from "node:events";
import type { Schema } from "avsc";
import type { Connection } from "../connection.js";
import { createLog, type Log } from "../monitoring/log.js";
import { type DecoderOptions, decoderOf, type OpenDecoder } from "./decoder.js";
import { type Codec, encoderOf } from "./encoder.js";
import { confluentHeader } from "./framing.js";
import { HttpStore } from "./http-store.js";
import { type Decoder, ownDecoderOf } from "./own-decoder.js";
import { ownSchema } from "./own-schema.js";
import type { SchemaStore, Schemas } from "./schema-store.js";

export { SIGNATURE } from "./framing.js";
export type { Lookup, SchemaId } from "./schema-store.js";
export type { Codec, Decoder, DecoderOptions, OpenDecoder, SchemaStore };

export interface Codecs {
  readonly usesRegistry: boolean;
  /** Writes Confluent's wire format under `<topic>-value`, or with no registry Avro's single-object encoding. */
  encoder<T>(topic: string, schema: Schema): Promise<Codec<T>>;
  /** For a topic that anyone may write. It remembers every schema that it has used. */
  decoder<T>(schema: Schema, options?: DecoderOptions): OpenDecoder<T>;
  /** For a topic that only basketflow writes. It never asks the registry. */
  ownDecoder<T>(schema: Schema): Decoder<T>;
  /** For a user's own topic, whose records may be in any schema. Null with no registry. */
  readonly schemas: Schemas | null;
}

export function codecsOver(store: SchemaStore | null): Codecs {
  // Kept, so that a stage that starts again in an outage need not wait for the registry.
  const registered = new WeakMap<object, Map<string, number>>();
  return {
    usesRegistry: store !== null,
    async encoder<T>(topic: string, schema: Schema): Promise<Codec<T>> {
      const own = ownSchema(schema);
      if (store === null) return encoderOf(own.writing, own.singleObjectHeader);
      const ids = registered.get(own) ?? new Map<string, number>();
      registered.set(own, ids);
      const id = ids.get(topic) ?? (await store.register(`${topic}-value`, schema));
      ids.set(topic, id);
      return encoderOf(own.writing, confluentHeader(id));
    },
    decoder: (schema, options = {}) => decoderOf(store, ownSchema(schema), options),
    ownDecoder: (schema) => ownDecoderOf(ownSchema(schema)),
    schemas: store,
  };
}

interface Access {
  readonly connection: Pick<Connection, "registry">;
  readonly log: Log;
  readonly patienceMs: number;
}

/** Waits for a registry that is down, from the first request on, for `patienceMs` or until `signal` aborts. */
export function registryCodecs({ connection, log, patienceMs }: Access, signal: AbortSignal): Codecs {
  const { registry } = connection;
  // Every partition's reader may be waiting at once.
  setMaxListeners(0, signal);
  return codecsOver(registry && new HttpStore({ registry, log, patienceMs, signal }));
}

type Patience = Partial<Pick<Access, "patienceMs">>;

function codecsFor(connection: Access["connection"], { patienceMs = 60_000 }: Patience): Codecs {
  return registryCodecs({ connection, log: createLog(undefined), patienceMs }, new AbortController().signal);
}

/** One encoder, for a program with no log and no lifetime. */
export function createCodec<T>(
  connection: Access["connection"],
  topic: string,
  schema: Schema,
  patience: Patience = {},
): Promise<Codec<T>> {
  return codecsFor(connection, patience).encoder(topic, schema);
}

/** One decoder, likewise. */
export function createDecoder<T>(
  connection: Access["connection"],
  schema: Schema,
  patience: Patience = {},
): Decoder<T> {
  return codecsFor(connection, patience).decoder(schema);
}
