import type { SchemaRegistry, SchemaType } from "@kafkajs/confluent-schema-registry";
import type { Schema } from "avsc";
import { messageOf } from "../../schemas/errors.js";
import type { Registry } from "../connection/addresses.js";
import {
  askRegistry,
  detailOf,
  notARegistry,
  type RegistryOptions,
  registryFailed,
  statusOf,
} from "./request.js";

type Registration = Parameters<SchemaRegistry["register"]>[1];

/** What an id stands for. An unknown id may be registered later; an unreadable one stays so. */
export type Lookup =
  { readonly kind: "avro"; readonly schema: Schema } | { readonly kind: "unknown" | "unreadable" };

/**
 * The client insists on being told the subject's compatibility level, and sets it on a new subject.
 * Naming none leaves the level to the registry's owner; if the subject has one, the refusal says which.
 */
async function registerAtItsLevel(client: SchemaRegistry, subject: string, schema: Schema): Promise<number> {
  const avro = { type: "AVRO" as SchemaType.AVRO, schema: JSON.stringify(schema) };
  try {
    // Looking first lets a user who may only read use schemas that were registered for them.
    return await client.getRegistryIdBySchema(subject, avro);
  } catch (error) {
    if ((error as Error).name !== "ConfluentSchemaRegistryError") throw error;
  }
  try {
    return (await client.register(avro, { subject, compatibility: undefined })).id;
  } catch (error) {
    const compatibility = /^Compatibility does not match.* != (\w+)\)/.exec(messageOf(error))?.[1];
    if (compatibility === undefined) throw error;
    return (await client.register(avro, { subject, compatibility } as Registration)).id;
  }
}

export function registerSchema(
  registry: Registry,
  subject: string,
  schema: Schema,
  options: RegistryOptions,
): Promise<number> {
  let conflicts = 0;
  return askRegistry(
    registry,
    async (client) => {
      try {
        const id = await registerAtItsLevel(client, subject, schema);
        if (!Number.isInteger(id)) throw notARegistry(registry);
        return id;
      } catch (error) {
        // Two processes that register one new subject at once can also get a conflict, which passes.
        const refused = statusOf(error) === 422 || (statusOf(error) === 409 && ++conflicts > 2);
        if (!refused) throw error;
        throw registryFailed(
          registry,
          `refused the schema for ${subject} (${detailOf(error, registry)}): use another topic or job name, or relax that subject's compatibility level.`,
        );
      }
    },
    options,
  );
}

async function lookUp(client: SchemaRegistry, id: number): Promise<Lookup> {
  try {
    const found = (await client.getSchema(id)) as { schema?: () => Schema };
    return typeof found.schema === "function"
      ? { kind: "avro", schema: found.schema() }
      : { kind: "unreadable" };
  } catch (error) {
    if (statusOf(error) === 404) return { kind: "unknown" };
    if ((error as Error).name === "ConfluentSchemaRegistryArgumentError") return { kind: "unreadable" };
    throw error;
  }
}

export function fetchSchema(registry: Registry, id: number, options: RegistryOptions): Promise<Lookup> {
  return askRegistry(
    registry,
    async (client) => {
      const first = await lookUp(client, id);
      if (first.kind === "avro") return first;
      // A wrong path or a proxy's error page also says "not found". Before records are given up on,
      // see that a registry is answering, and ask it again.
      const { api } = client as unknown as { api: { Subject: { all(): Promise<{ data(): unknown }> } } };
      if (!Array.isArray((await api.Subject.all()).data())) throw notARegistry(registry);
      return lookUp(client, id);
    },
    options,
  );
}
