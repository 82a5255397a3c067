import { BasketflowError, messageOf } from "../../schemas/errors.js";
import type { Registry } from "../connection/addresses.js";
import { safeLine } from "../connection.js";

const UNTRUSTED = /self[- ]signed|unable to (verify|get)|certificate has expired|altnames/i;
const NOT_TLS = /wrong version number/;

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

export function detailOf(error: unknown, registry: Registry): string {
  // A host with several addresses fails with one error for each, and no words of its own.
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  return safeLine(messageOf(cause), { sasl: null, registry }).slice(0, 200);
}

export function registryFailed(registry: Registry, rest: string): BasketflowError {
  return new BasketflowError("REGISTRY_FAILED", `The schema registry at ${registry.url} ${rest}`);
}

export function notARegistry(registry: Registry): BasketflowError {
  return registryFailed(
    registry,
    "does not answer as Confluent's API does: check the port and path in --registry.",
  );
}

function loginRefused({ url, credentials }: Registry, status: number): BasketflowError {
  const login = "--registry-username, and BASKETFLOW_REGISTRY_PASSWORD or --registry-password-file";
  const rights = status === 403 ? "that user's rights, " : "";
  const problem = credentials
    ? `refused user ${JSON.stringify(credentials.username)} (HTTP ${status}): check ${rights}`
    : "requires a login: give ";
  return new BasketflowError("AUTHENTICATION_FAILED", `The schema registry at ${url} ${problem}${login}.`);
}

/** The explanation of a failure that waiting cannot mend. */
export function lastingFailure(error: unknown, registry: Registry): BasketflowError | null {
  if (error instanceof BasketflowError) return error;
  const status = statusOf(error);
  if (status === 401 || status === 403) return loginRefused(registry, status);
  if (status !== null)
    return status >= 500 || [408, 409, 429].includes(status) ? null : notARegistry(registry);
  if (UNTRUSTED.test(messageOf(error))) {
    return registryFailed(
      registry,
      `has a certificate that is not trusted (${detailOf(error, registry)}): pass its authority's PEM file with --registry-ca.`,
    );
  }
  if (NOT_TLS.test(messageOf(error)))
    return registryFailed(registry, "does not speak TLS: use http:// in --registry.");
  return messageOf(error).startsWith("Parse Error") ? notARegistry(registry) : null;
}
