import { BasketflowError, type ErrorCode, messageOf } from "../../schemas/errors.js";
import { type Connection, safeLine } from "../connection.js";
import { faultsIn } from "./faults.js";
import { readableAddress } from "./network/dial.js";

interface Context {
  readonly connection: Connection;
  readonly broker: string;
  /** `topic "x"` where it is known which, else `a topic`. */
  readonly topic: string;
  /** The same for a consumer group. */
  readonly group: string;
  readonly right: string | undefined;
  /** The broker's own words in brackets, after a space. Empty if it gave none. */
  readonly reason: string;
  /** The innermost error's own words. */
  readonly detail: string;
}

type Explanation = readonly [sign: RegExp, code: ErrorCode, explain: (context: Context) => string];

const START_IT = "check --brokers and that Kafka is running (`basketflow stack up` starts a local one)";

function denied(resource: string, right: string | undefined): string {
  const missing = right === undefined ? "the rights" : `the right ${right} on it, one of those`;
  return `Kafka denied access to ${resource}: give this user ${missing} that docs/connecting.md lists.`;
}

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
  [/No token: /, "AUTHENTICATION_FAILED", ({ detail }) => detail.replace(/^.*?No token: /, "")],
  [
    /SASL_AUTHENTICATION_FAILED|SASLAuthenticationError/,
    "AUTHENTICATION_FAILED",
    ({ broker, detail, connection: { sasl } }) =>
      sasl?.mechanism === "oauthbearer"
        ? `Kafka at ${broker} refused the token from ${sasl.tokens.source} (${detail}): check that it is for this cluster and has not expired.`
        : `Kafka at ${broker} refused the password of user ${JSON.stringify(sasl?.username)} (SASL ${sasl?.mechanism}): check --sasl-username, and BASKETFLOW_SASL_PASSWORD or --sasl-password-file.`,
  ],
  [/TOPIC_AUTHORIZATION_FAILED/, "AUTHENTICATION_FAILED", ({ topic, right }) => denied(topic, right)],
  [/GROUP_AUTHORIZATION_FAILED/, "AUTHENTICATION_FAILED", ({ group, right }) => denied(group, right)],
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
    ({ reason, connection: { replicationFactor } }) =>
      `Kafka refused ${replicationFactor > 0 ? `a replication factor of ${replicationFactor}` : "its default replication factor"}${reason}: pass a lower --replication-factor, or the one that the cluster asks for.`,
  ],
  [
    /NOT_ENOUGH_REPLICAS/,
    "KAFKA_FAILED",
    ({ reason }) =>
      `Kafka has too few replicas in sync to accept writes${reason}: bring its brokers back, or use a --replication-factor of at least its min.insync.replicas.`,
  ],
  [
    /INVALID_TOPIC_EXCEPTION/,
    "BAD_OPTION",
    ({ topic, reason }) =>
      `Kafka refused the name of ${topic}${reason}: use one that differs from every other topic's by more than "." for "_".`,
  ],
  [
    /INVALID_SESSION_TIMEOUT/,
    "BAD_OPTION",
    () =>
      "Kafka refused --session-timeout: give one between the broker's group.min.session.timeout.ms and group.max.session.timeout.ms, by default 6s and 30m.",
  ],
  [
    /POLICY_VIOLATION|INVALID_CONFIG|INVALID_PARTITIONS/,
    "KAFKA_FAILED",
    ({ topic, reason }) =>
      `The cluster's policy forbids what was asked of ${topic}${reason}: try another --replication-factor or --partitions, or have its administrator make the topics.`,
  ],
  [
    /OFFSET_METADATA_TOO_LARGE|INVALID_COMMIT_OFFSET_SIZE/,
    "KAFKA_FAILED",
    ({ group }) =>
      `Kafka refused a commit of ${group} as too large, so the job could not resume: raise the brokers' offset.metadata.max.bytes to at least its default of 4096.`,
  ],
  [
    /INVALID_RECORD|INVALID_TIMESTAMP/,
    "KAFKA_FAILED",
    ({ topic, reason }) =>
      `Kafka refused records for ${topic}${reason}: hold the topic's settings against docs/topics.md, and check this machine's clock.`,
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
    ({ topic, reason }) =>
      `Kafka refused a batch for ${topic} as too large${reason}: raise the topic's max.message.bytes to at least its default of 1 MiB.`,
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

/** Turns whatever kafkajs threw into one line with the cause and the cure. Our own errors pass through. */
export function explainKafkaError(error: unknown, connection: Connection): BasketflowError {
  const faults = faultsIn(error);
  const ours = faults.find((fault) => fault instanceof BasketflowError);
  if (ours) return ours;

  const said = (field: "topic" | "group" | "right" | "reason" | "broker"): string | undefined =>
    faults.find((fault) => fault[field])?.[field];
  const [topic, group, broker] = [said("topic"), said("group"), said("broker")];
  const reason = safeLine(said("reason") ?? "", connection);
  const context: Context = {
    connection,
    broker: broker ? readableAddress(broker) : connection.brokers.join(","),
    topic: topic ? `topic ${JSON.stringify(topic)}` : "a topic",
    group: group ? `consumer group ${JSON.stringify(group)}` : "a consumer group",
    right: said("right"),
    reason: reason && ` (${reason})`,
    detail: reason || safeLine(messageOf(faults.at(-1) ?? error), connection),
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
    `Kafka at ${context.broker} failed${topic ? ` on ${context.topic}` : ""} (${context.detail}): see the broker's log, then run this again.`,
  );
}
