import type { SchemaType } from "@kafkajs/confluent-schema-registry";
import type { Schema } from "avsc";
import type { Client } from "./client.js";
import { detailOf, notARegistry, registryFailed, statusOf } from "./failures.js";
import { askRegistry, type RegistryAccess } from "./request.js";
import type { Lookup, SchemaId, SchemaStore } from "./schema-store.js";

/** A schema, as the registry gives it. */
interface Entry {
  readonly id?: number;
  readonly schema?: string;
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[] | null;
}

type Asked = Promise<{ data(): unknown }>;

/** Null for what is not JSON. */
function parseJson(json: unknown): unknown {
  try {
    return JSON.parse(json as string);
  } catch {
    return null;
  }
}

function isFound({ kind }: Lookup): boolean {
  return kind !== "unknown" && kind !== "forbidden";
}

/** Null if the subject does not have the schema. */
function idIn(client: Client, subject: string, schema: string): Promise<number | null> {
  return client
    .getRegistryIdBySchema(subject, { type: "AVRO" as SchemaType.AVRO, schema })
    .catch((error: Error) => (error.name === "ConfluentSchemaRegistryError" ? null : Promise.reject(error)));
}

/** A registry with Confluent's API. */
export class HttpStore implements SchemaStore {
  /** A subject and schema that this user is known to be allowed to ask about. */
  private allowed: [subject: string, schema: string] | null = null;

  constructor(private readonly access: RegistryAccess) {}

  register(subject: string, schema: Schema): Promise<number> {
    const { registry } = this.access;
    const body = { schema: JSON.stringify(schema) };
    let conflicts = 0;
    return askRegistry(this.access, async (client) => {
      try {
        // Looking first lets a user who may only read use schemas that were registered for them.
        const id =
          (await idIn(client, subject, body.schema)) ??
          ((await client.api.Subject.register({ subject, body })).data() as Entry).id;
        if (!Number.isInteger(id)) throw notARegistry(registry);
        this.allowed = [subject, body.schema];
        return id as number;
      } catch (error) {
        // Two processes that register one new subject at once can also get a conflict, which passes.
        const refused = statusOf(error) === 422 || (statusOf(error) === 409 && ++conflicts > 2);
        if (!refused) throw error;
        throw registryFailed(
          registry,
          `refused the schema for ${subject} (${detailOf(error, registry)}): use another topic or job name, or relax that subject's compatibility level.`,
        );
      }
    });
  }

  lookUp(id: SchemaId, subject?: string): Promise<Lookup> {
    // The library has no route for a GUID, but takes another path.
    const named = typeof id === "number" ? { id } : { path: `/schemas/guids/${id}` };
    return askRegistry(this.access, async (client) => {
      const { api } = client;
      const first = await this.read(client, api.Schema.find(named));
      if (isFound(first)) return first;
      await this.assertServed(client);
      if (subject === undefined || typeof id !== "number") return this.read(client, api.Schema.find(named));
      // Given the subject, the registry also looks in its other contexts.
      const second = await this.read(client, api.Schema.find({ id, subject }));
      if (isFound(second)) return second;
      const latest = await this.read(client, api.Subject.latestVersion({ subject }), id);
      return isFound(latest) ? latest : second;
    });
  }

  /** A wrong path also says "not found", and a refused login "forbidden": neither is a record's fault. */
  private async assertServed(client: Client): Promise<void> {
    try {
      if (!Array.isArray((await client.api.Subject.all()).data())) throw notARegistry(this.access.registry);
    } catch (error) {
      // To list the subjects may take a right of its own.
      if (statusOf(error) !== 403 || this.allowed === null) throw error;
      await idIn(client, ...this.allowed);
    }
  }

  private async read(client: Client, asked: Asked, onlyId?: number): Promise<Lookup> {
    try {
      const entry = await this.entryIn(asked);
      if (onlyId !== undefined && entry.id !== onlyId) return { kind: "unknown" };
      const { schemaType = "AVRO", schema: text = "" } = entry;
      if (schemaType === "JSON") return { kind: "json" };
      const schema = (schemaType ?? "AVRO") === "AVRO" ? parseJson(text) : null;
      if (schema === null && schemaType !== "PROTOBUF") return { kind: "unreadable" };
      const references = await this.referencesOf(client, entry, new Set());
      if (schema === null) return { kind: "protobuf", schema: text, references };
      return { kind: "avro", schema: schema as Schema, references: references.map(parseJson) as Schema[] };
    } catch (error) {
      // Some registries call an id such as 0 a bad request.
      if ([400, 404, 422].includes(statusOf(error) ?? 0)) return { kind: "unknown" };
      if (statusOf(error) === 403) return { kind: "forbidden" };
      throw error;
    }
  }

  private async referencesOf(client: Client, { references }: Entry, seen: Set<string>): Promise<string[]> {
    const schemas: string[] = [];
    for (const { subject, version } of references ?? []) {
      const key = `${subject}/${version}`;
      if (seen.has(key)) continue;
      const entry = await this.entryIn(client.api.Subject.version({ subject, version, deleted: true }));
      schemas.push(...(await this.referencesOf(client, entry, seen.add(key))), entry.schema as string);
    }
    return schemas;
  }

  private async entryIn(asked: Asked): Promise<Entry> {
    const entry = (await asked).data() as Entry;
    if (typeof entry.schema !== "string") throw notARegistry(this.access.registry);
    return entry;
  }
}
