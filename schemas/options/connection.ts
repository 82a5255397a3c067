import { type Given, option } from "./option.js";
import type { LogEntry } from "./types.js";
import * as is from "./values.js";

export const SASL_MECHANISMS = ["plain", "scram-sha-256", "scram-sha-512", "oauthbearer"] as const;

// None has a fixed default, which would hide its `BASKETFLOW_` variable.
export const CONNECTION_OPTIONS = {
  brokers: option(is.commaList<string | readonly string[]>(), {
    argument: "<list>",
    help: "host:port,...",
    defaultNote: "BASKETFLOW_BROKERS, or the local stack",
  }),
  /** A Confluent-compatible schema registry's URL, or `none`. */
  registry: option(is.text(), {
    argument: "<url>",
    help: "a schema registry, or none",
    defaultNote: "BASKETFLOW_REGISTRY",
  }),
  tls: option(is.flag(), { help: "connect over TLS" }),
  /** Paths of PEM files. */
  tlsCa: option(is.text(), { argument: "<file>", help: "certificates to trust" }),
  tlsCert: option(is.text(), { argument: "<file>", help: "the client's certificate" }),
  tlsKey: option(is.text(), { argument: "<file>", help: "the client's key" }),
  saslMechanism: option(is.oneOf(SASL_MECHANISMS), { argument: "<name>", help: SASL_MECHANISMS.join(", ") }),
  saslUsername: option(is.text(), { argument: "<name>", help: "the user to log in as" }),
  saslPasswordFile: option(is.text(), {
    argument: "<file>",
    help: "",
    defaultNote: "BASKETFLOW_SASL_PASSWORD",
  }),
  /** For `oauthbearer`: a file that holds the token, or a shell command that prints it. Used at each login. */
  saslTokenFile: option(is.text(), { argument: "<file>", help: "holds an OAuth token; read at each login" }),
  saslTokenCommand: option(is.text(), {
    argument: "<command>",
    help: "prints an OAuth token; run at each login",
  }),
  /** Path of a PEM file of authorities to trust for an `https` registry. */
  registryCa: option(is.text(), { argument: "<file>", help: "certificates to trust for the registry" }),
  registryUsername: option(is.text(), { argument: "<name>", help: "the registry's user" }),
  registryPasswordFile: option(is.text(), {
    argument: "<file>",
    help: "",
    defaultNote: "BASKETFLOW_REGISTRY_PASSWORD",
  }),
  /** For the topics that basketflow creates; the broker's default when absent. */
  replicationFactor: option(is.wholeNumber(1, 32767), {
    argument: "<n>",
    help: "for the topics that are created",
    defaultNote: "the broker's",
  }),
};

/** Where Kafka is. Each option is the command line's flag of the same name, or a `BASKETFLOW_` variable. */
export interface ConnectionOptions extends Given<typeof CONNECTION_OPTIONS> {}

export const KAFKA_OPTIONS = {
  ...CONNECTION_OPTIONS,
  signal: is.abortSignal(),
  onLog: is.callback<(entry: LogEntry) => void>(),
};

export const METRICS_OPTIONS = {
  metricsPort: option(is.wholeNumber(0, 65535), {
    argument: "<port>",
    help: "serve /metrics, /healthz and /readyz",
  }),
  metricsHost: option(is.text(), { argument: "<address>", help: "", default: "127.0.0.1" }),
};
