import { once } from "node:events";
import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { text } from "node:stream/consumers";
import { rootCertificates } from "node:tls";
import type { Registry } from "../connection/addresses.js";

/** An answer other than success. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    words: string,
    /** How long the registry asked to be left alone. */
    readonly retryAfterMs: number,
  ) {
    super(`HTTP ${status}${words === "" ? "" : `: ${words}`}`);
  }
}

export function statusOf(error: unknown): number | null {
  return error instanceof Refusal ? error.status : null;
}

/** Null for what is not JSON. */
export function parseJson(json: unknown): unknown {
  try {
    return JSON.parse(json as string);
  } catch {
    return null;
  }
}

/** The header holds seconds, or a date. */
function retryAfterMs(header: string = ""): number {
  return (/^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now()) || 0;
}

/** One GET, or with a `body` one POST. Gives the answer's JSON. */
export async function requestJson(
  { url, credentials, ca }: Registry,
  path: string,
  body: object | undefined,
  signal: AbortSignal,
): Promise<unknown> {
  const request = (url.startsWith("https:") ? secureRequest : plainRequest)(url + path, {
    method: body === undefined ? "GET" : "POST",
    headers: { "content-type": "application/vnd.schemaregistry.v1+json", "user-agent": "basketflow" },
    auth: credentials && `${credentials.username}:${credentials.password.reveal()}`,
    ca: ca === undefined ? undefined : [...rootCertificates, ca],
    agent: false,
    signal,
  });
  // A failure after the answer has begun also ends the answer's stream, and is heard there.
  const [response] = await once(request.on("error", () => {}).end(JSON.stringify(body)), "response");
  const answer = parseJson(await text(response));
  if (response.statusCode < 300) return answer;
  const words = String((answer as { message?: unknown } | null)?.message ?? "");
  throw new Refusal(response.statusCode, words, retryAfterMs(response.headers["retry-after"]));
}
