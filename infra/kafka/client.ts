import kafkajs, {
  type Kafka,
  type KafkaConfig,
  type LogEntry,
  type RetryOptions,
  type SASLOptions,
} from "kafkajs";
import type { Sasl } from "../connection/security.js";
import { type Connection, safeLine } from "../connection.js";
import { bearerLogin } from "./bearer-login.js";
import { installKafkajsFixes } from "./kafkajs-fixes.js";
import { asSeed, dial } from "./network/dial.js";

export interface KafkaOptions {
  /** Hears kafkajs's warnings and errors, most of which it goes on to retry. Without it they are dropped. */
  onLog?: (level: "warn" | "error" | "debug", message: string) => void;
  /** Replaces any of the settings below. */
  config?: Partial<KafkaConfig>;
}

/** About two minutes in all, to outlast a broker's restart. Spelled out, as kafkajs's own change with NODE_ENV. */
const RETRY = {
  initialRetryTime: 100,
  maxRetryTime: 1000,
  multiplier: 2,
  factor: 0.2,
  retries: 120,
} as const satisfies RetryOptions;

function forwardLog(
  { level, namespace, log }: LogEntry,
  connection: Connection,
  { onLog }: KafkaOptions,
): void {
  const { ERROR, WARN } = kafkajs.logLevel;
  const text = [namespace, log.message, log.error].filter(Boolean).join(": ");
  onLog?.(level === ERROR ? "error" : level === WARN ? "warn" : "debug", safeLine(text, connection));
}

function loginOf(sasl: Sasl): KafkaConfig["sasl"] {
  if (sasl.mechanism === "oauthbearer") return bearerLogin(sasl.tokens);
  return { ...sasl, password: sasl.password.reveal() } as SASLOptions;
}

/** A client that is patient with outages. Call `checkReachable` first, so that a wrong address fails at once. */
export function createKafka(connection: Connection, options: KafkaOptions = {}): Kafka {
  installKafkajsFixes();
  const { brokers, tls, sasl } = connection;
  const kafka = new kafkajs.Kafka({
    clientId: "basketflow",
    brokers: brokers.map(asSeed),
    socketFactory: dial,
    ssl: tls ? { ca: tls.ca, cert: tls.cert, key: tls.key?.reveal() } : false,
    sasl: sasl ? loginOf(sasl) : undefined,
    connectionTimeout: 10_000,
    requestTimeout: 30_000,
    retry: RETRY,
    // Never DEBUG: it formats two entries for every request.
    logLevel: options.onLog ? kafkajs.logLevel.INFO : kafkajs.logLevel.NOTHING,
    logCreator: () => (entry) => forwardLog(entry, connection, options),
    ...options.config,
  });
  // kafkajs warns about its 1.x partitioner unless the default one is asked for by name.
  const producer = kafka.producer.bind(kafka);
  kafka.producer = (config) =>
    producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner, ...config });
  return kafka;
}
