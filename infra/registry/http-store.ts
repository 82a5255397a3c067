import type { Schema } from "avsc";
import { detailOf, notARegistry, registryFailed } from "./failures.js";
import { parseJson, statusOf } from "./http.js";
import { askRegistry, type Call, type RegistryAccess } from "./request.js";
import type { Lookup, SchemaId, SchemaStore } from "./schema-store.js";

/** A schema, as the registry gives it. */
interface Entry {
  readonly id?: number;
  readonly schema?: string;
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[] | null;
}

const subjectPath = (subject: string): string => `/subjects/${encodeURIComponent(subject)}`;

/** A registry with Confluent's API. */
export class HttpStore implements SchemaStore {
  /** A request that this user is known to be allowed. */
  private allowed: Parameters<Call> | null = null;

  constructor(private readonly access: RegistryAccess) {}

  register(subject: string, schema: Schema): Promise<number> {
    const { registry } = this.access;
    const [path, body] = [subjectPath(subject), { schema: JSON.stringify(schema) }];
    let conflicts = 0;
    return askRegistry(this.access, async (call) => {
      try {
        // Looking first lets a user who may only read use schemas that were registered for them.
        const entry = await call(path, body).catch((error) =>
          statusOf(error) === 404 ? call(`${path}/versions`, body) : Promise.reject(error),
        );
        const id = (entry as Entry | null)?.id;
        if (!Number.isInteger(id)) throw notARegistry(registry);
        this.allowed = [path, body];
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
    const path = `/schemas/${typeof id === "number" ? "ids" : "guids"}/${id}`;
    return askRegistry(this.access, async (call) => {
      const first = await this.read(call, path);
      if (first.kind === "avro" || first.kind === "unreadable") return first;
      await this.assertServed(call);
      if (subject === undefined || typeof id !== "number") return this.read(call, path);
      // Given the subject, the registry also looks in its other contexts.
      const second = await this.read(call, `${path}?subject=${encodeURIComponent(subject)}`);
      if (second.kind === "avro") return second;
      const latest = await this.read(call, `${subjectPath(subject)}/versions/latest`, id);
      return latest.kind === "avro" ? latest : second;
    });
  }

  /** A wrong path also says "not found", and a refused login "forbidden": neither is a record's fault. */
  private async assertServed(call: Call): Promise<void> {
    try {
      if (!Array.isArray(await call("/subjects"))) throw notARegistry(this.access.registry);
    } catch (error) {
      // To list the subjects may take a right of its own.
      if (statusOf(error) !== 403 || this.allowed === null) throw error;
      await call(...this.allowed).catch((again) => statusOf(again) === 404 || Promise.reject(again));
    }
  }

  private async read(call: Call, path: string, onlyId?: number): Promise<Lookup> {
    try {
      const entry = await this.entryAt(call, path);
      if (onlyId !== undefined && entry.id !== onlyId) return { kind: "unknown" };
      const schema = (entry.schemaType ?? "AVRO") === "AVRO" ? parseJson(entry.schema) : null;
      if (schema === null) return { kind: "unreadable" };
      const references = await this.referencesOf(call, entry, new Set());
      return { kind: "avro", schema: schema as Schema, references };
    } catch (error) {
      // Some registries call an id such as 0 a bad request.
      if ([400, 404, 422].includes(statusOf(error) ?? 0)) return { kind: "unknown" };
      if (statusOf(error) === 403) return { kind: "forbidden" };
      throw error;
    }
  }

  private async referencesOf(call: Call, { references }: Entry, seen: Set<string>): Promise<Schema[]> {
    const schemas: Schema[] = [];
    for (const { subject, version } of references ?? []) {
      const path = `${subjectPath(subject)}/versions/${version}?deleted=true`;
      if (seen.has(path)) continue;
      const entry = await this.entryAt(call, path);
      schemas.push(
        ...(await this.referencesOf(call, entry, seen.add(path))),
        parseJson(entry.schema) as Schema,
      );
    }
    return schemas;
  }

  private async entryAt(call: Call, path: string): Promise<Entry> {
    const entry = (await call(path)) as Entry | null;
    if (typeof entry?.schema !== "string") throw notARegistry(this.access.registry);
    return entry;
  }
}
