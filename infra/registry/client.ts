import { Agent } from "node:http";
import { Agent as SecureAgent } from "node:https";
import { rootCertificates } from "node:tls";
import type { SchemaRegistry } from "@kafkajs/confluent-schema-registry";
import type { Registry } from "../connection/addresses.js";
import { notARegistry, Refusal } from "./failures.js";

type Middleware = NonNullable<ConstructorParameters<typeof SchemaRegistry>[0]["middlewares"]>[number];

interface Answer {
  status(): number;
  header(name: string): unknown;
  data(): unknown;
  /** Null unless the network failed. */
  error(): Error | null;
}

/** What the route's path has no place for goes in the query. */
type Route = (parameters?: object) => Promise<Answer>;

/**
 * The library's routes, for where its methods do too much: `register` insists on a compatibility level, and
 * `getSchema` refuses some valid schemas and drops logical types.
 */
interface Api {
  readonly Schema: Record<"find", Route>;
  readonly Subject: Record<"all" | "register" | "version" | "latestVersion", Route>;
  readonly _manifest: { middleware: Middleware[] };
}

export type Client = Pick<SchemaRegistry, "getRegistryIdBySchema"> & { readonly api: Api };

/** One retries before Retry-After allows. The other hides an answer's headers from every later middleware. */
const UNWANTED = /^(RetryMiddleware|errorMiddleware)/;

/** The header holds seconds, or a date. */
function retryAfterMs(header: string): number {
  return (/^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now()) || 0;
}

function failureIn(answer: Answer): Error {
  const words = String((answer.data() as { message?: unknown } | null)?.message ?? "");
  // The library gives a network failure the status 400, which no server sent.
  return (
    answer.error() ?? new Refusal(answer.status(), words, retryAfterMs(String(answer.header("retry-after"))))
  );
}

function checking(registry: Registry, signal: AbortSignal): Middleware {
  return () => ({
    prepareRequest: async (next) => (await next()).enhance({ signal }),
    async response(next) {
      const answer = await next().catch((failed: Answer) => Promise.reject(failureIn(failed)));
      if (answer.status() >= 300) throw failureIn(answer);
      if (!(answer.data<unknown>() instanceof Object)) throw notARegistry(registry);
      return answer;
    },
  });
}

/** The client's requests end when `signal` aborts. It remembers nothing, as a registry may give an id out again. */
export async function openClient(registry: Registry, signal: AbortSignal): Promise<Client> {
  // Loaded late: it brings Protobuf and JSON Schema libraries with it.
  const { SchemaRegistry } = await import("@kafkajs/confluent-schema-registry");
  const { url, credentials, ca } = registry;
  const client = new SchemaRegistry({
    host: url,
    clientId: "basketflow",
    auth: credentials
      ? { username: credentials.username, password: credentials.password.reveal() }
      : undefined,
    agent: url.startsWith("https:") ? new SecureAgent({ ca: ca && [...rootCertificates, ca] }) : new Agent(),
    middlewares: [checking(registry, signal)],
  }) as unknown as Client;
  // Its `retry` option would not do: that changes every other client in the process too.
  const manifest = client.api._manifest;
  manifest.middleware = manifest.middleware.filter(({ name }) => !UNWANTED.test(name));
  return client;
}
