import { BasketflowError, type ErrorCode, messageOf } from "../../schemas/errors.js";
import { type Connection, safeLine } from "../connection.js";

/** What kafkajs adds to its errors. */
interface Fault extends Error {
  readonly type?: string;
  readonly code?: string | number;
  readonly broker?: string;
  readonly topic?: string;
  readonly errors?: readonly unknown[];
}

interface Context {
  readonly connection: Connection;
  readonly broker: string;
  /** `topic "x"` where kafkajs says which, else `a topic`. */
  readonly topic: string;
  /** The innermost error's own words. */
  readonly detail: string;
}

type Explanation = readonly [sign: RegExp, code: ErrorCode, explain: (context: Context) => string];

const START_IT = "check --brokers and that Kafka is running (`basketflow stack up` starts a local one)";

/** The first whose sign is in an error's names, types, codes or messages explains it. */
const EXPLANATIONS: readonly Explanation[] = [
  [
    /UNSUPPORTED_SASL_MECHANISM|mechanism is not supported/,
    "AUTHENTICATION_FAILED",
    ({ broker, connection }) =>
      `Kafka at ${broker} does not offer SASL ${connection.sasl?.mechanism}: pass the --sasl-mechanism that it uses.`,
  ],
  [
    /ILLEGAL_SASL_STATE/,
    "AUTHENTICATION_FAILED",
    ({ broker, connection }) =>
      connection.sasl
        ? `Kafka at ${broker} does not use SASL on this port: drop the SASL settings, or name its SASL port in --brokers.`
        : saslRequired(broker).message,
  ],
  [
    /SASL_AUTHENTICATION_FAILED|SASLAuthenticationError/,
    "AUTHENTICATION_FAILED",
    ({ broker, connection: { sasl } }) =>
      `Kafka at ${broker} refused the password of user ${JSON.stringify(sasl?.username)} (SASL ${sasl?.mechanism}): check --sasl-username, and BASKETFLOW_SASL_PASSWORD or --sasl-password-file.`,
  ],
  [
    /TOPIC_AUTHORIZATION_FAILED/,
    "AUTHENTICATION_FAILED",
    ({ topic }) =>
      `Kafka denied access to ${topic}: have this user allowed to create, describe, read and write the rows topic and the job's topics.`,
  ],
  [
    /GROUP_AUTHORIZATION_FAILED/,
    "AUTHENTICATION_FAILED",
    () =>
      "Kafka denied access to a consumer group: have this user allowed to read and describe the job's groups.",
  ],
  [
    /AUTHORIZATION_FAILED/,
    "AUTHENTICATION_FAILED",
    ({ detail }) =>
      `Kafka denied an operation (${detail}): ask the cluster's administrator to allow it for this user.`,
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "AUTHENTICATION_FAILED",
    ({ broker }) =>
      `The certificate of Kafka at ${broker} is for another host: use a name from the certificate in --brokers.`,
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    "AUTHENTICATION_FAILED",
    ({ broker }) =>
      `The certificate of Kafka at ${broker} is out of date: have it renewed, or check this machine's clock.`,
  ],
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|CERT_UNTRUSTED|CERT_SIGNATURE_FAILURE/,
    "AUTHENTICATION_FAILED",
    ({ broker }) =>
      `The certificate of Kafka at ${broker} is not trusted: pass its authority's PEM file with --tls-ca.`,
  ],
  [
    /alert (bad certificate|certificate|unknown ca)/,
    "AUTHENTICATION_FAILED",
    ({ broker }) =>
      `Kafka at ${broker} wants a client certificate that it trusts: pass one with --tls-cert and --tls-key.`,
  ],
  [
    /WRONG_VERSION_NUMBER|wrong version number|before secure TLS connection/,
    "BROKER_UNREACHABLE",
    ({ broker }) =>
      `Kafka at ${broker} did not answer in TLS: drop the TLS settings, or name its TLS port in --brokers.`,
  ],
  [
    /INVALID_REPLICATION_FACTOR/,
    "BAD_OPTION",
    ({ connection: { replicationFactor } }) =>
      `The cluster has too few brokers for ${replicationFactor > 0 ? `a replication factor of ${replicationFactor}` : "its default replication factor"}: pass a lower --replication-factor.`,
  ],
  [
    /NOT_ENOUGH_REPLICAS/,
    "KAFKA_FAILED",
    () =>
      "Kafka has too few replicas in sync to accept writes: bring its brokers back, or use a --replication-factor of at least its min.insync.replicas.",
  ],
  [
    /INVALID_TOPIC_EXCEPTION/,
    "BAD_OPTION",
    ({ topic }) =>
      `Kafka refused the name of ${topic}: use one that differs from every other topic's by more than "." for "_".`,
  ],
  [
    /INVALID_SESSION_TIMEOUT/,
    "BAD_OPTION",
    () =>
      "Kafka refused --session-timeout: give one between the broker's group.min.session.timeout.ms and group.max.session.timeout.ms, by default 6s and 30m.",
  ],
  [
    /POLICY_VIOLATION/,
    "KAFKA_FAILED",
    ({ topic }) =>
      `The cluster's policy forbids ${topic} as asked for: try another --replication-factor or --partitions.`,
  ],
  [
    /UNKNOWN_TOPIC_OR_PARTITION/,
    "KAFKA_FAILED",
    ({ broker, topic }) =>
      `Kafka at ${broker} is missing ${topic}: check --topic and --job, and that no topic was deleted.`,
  ],
  [
    /MESSAGE_TOO_LARGE|RECORD_LIST_TOO_LARGE/,
    "KAFKA_FAILED",
    () =>
      "Kafka refused a batch as too large: raise the topic's max.message.bytes to at least its default of 1 MiB.",
  ],
  [
    /ENOTFOUND|EAI_AGAIN/,
    "BROKER_UNREACHABLE",
    ({ broker }) => `Cannot find the host of Kafka at ${broker}: check its spelling in --brokers.`,
  ],
  [
    /ECONNREFUSED/,
    "BROKER_UNREACHABLE",
    ({ broker }) => `Cannot reach Kafka at ${broker} (connection refused): ${START_IT}.`,
  ],
  [
    /Connection timeout|RequestTimeoutError|LockTimeout|ETIMEDOUT/,
    "BROKER_UNREACHABLE",
    ({ broker }) => `Cannot reach Kafka at ${broker} (no answer in time): ${START_IT}.`,
  ],
  [
    /ConnectionClosedError|ECONNRESET|EPIPE/,
    "BROKER_UNREACHABLE",
    ({ broker }) =>
      `Kafka at ${broker} closed the connection: check that it is running, and whether it needs --tls or --sasl-username.`,
  ],
  [
    /KafkaJS(ConnectionError|BrokerNotFound|NoBrokerAvailable)/,
    "BROKER_UNREACHABLE",
    ({ broker, detail }) => `Cannot reach Kafka at ${broker} (${detail}): ${START_IT}.`,
  ],
];

export function saslRequired(broker: string): BasketflowError {
  return new BasketflowError(
    "AUTHENTICATION_FAILED",
    `Kafka at ${broker} requires a SASL login: pass --sasl-mechanism and --sasl-username, and set BASKETFLOW_SASL_PASSWORD.`,
  );
}

/** The error and all that it wraps, outermost first. */
function faultsIn(error: unknown, found = new Set<Fault>()): Fault[] {
  if (error instanceof Error && !found.has(error)) {
    found.add(error);
    for (const inner of [error.cause, ...((error as Fault).errors ?? [])]) faultsIn(inner, found);
  }
  return [...found];
}

/** Turns whatever kafkajs threw into one line with the cause and the cure. Our own errors pass through. */
export function explainKafkaError(error: unknown, connection: Connection): BasketflowError {
  const faults = faultsIn(error);
  const ours = faults.find((fault) => fault instanceof BasketflowError);
  if (ours) return ours;

  const topic = faults.find((fault) => fault.topic)?.topic;
  const context: Context = {
    connection,
    broker: faults.find((fault) => fault.broker)?.broker ?? connection.brokers.join(","),
    topic: topic ? `topic ${JSON.stringify(topic)}` : "a topic",
    detail: safeLine(messageOf(faults.at(-1) ?? error), connection),
  };
  const signs = faults
    .map(({ name, type, code, message }) => `${name} ${type} ${code} ${message}`)
    .join("\n");
  // No `cause` is attached: it would print a server's words with no password hidden.
  for (const [sign, code, explain] of EXPLANATIONS) {
    if (sign.test(signs)) return new BasketflowError(code, explain(context));
  }
  return new BasketflowError(
    "KAFKA_FAILED",
    `Kafka at ${context.broker} failed (${context.detail}): see the broker's log, then run this again.`,
  );
}
