import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BasketflowError } from "../../schemas/errors.js";
import type { Connection } from "../connection.js";
import { createKafka } from "../kafka/client.js";
import { type JavaProcess, JVM_OPTIONS, startJava } from "./java-process.js";
import { runProgram } from "./programs.js";
import { causeIn, waitUntilReady } from "./wait-until-ready.js";

export interface KafkaServer {
  readonly java: string;
  readonly classPath: string;
  /** Takes its settings, its log and its data. */
  readonly folder: string;
  readonly port: number;
  readonly controllerPort: number;
  /** Broker settings that add to or replace those below. */
  readonly properties?: Readonly<Record<string, string | number>>;
  /** More arguments for formatting new storage, such as SCRAM users. */
  readonly formatArgs?: readonly string[];
  /** Options for Java that add to or replace the usual ones. */
  readonly javaOptions?: readonly string[];
}

const SETTINGS_FILE = "server.properties";
const LOG_FILE = "kafka.log";

function settingsOf({ port, controllerPort, properties }: KafkaServer): string {
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    listeners: `PLAINTEXT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controllerPort}`,
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": `1@127.0.0.1:${controllerPort}`,
    "log.dirs": "data",
    "auto.create.topics.enable": "false",
    // With one broker, internal topics that want three replicas are never made, and groups never form.
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    // A start waits for a heartbeat, and after a crash for the last session to lapse.
    "broker.heartbeat.interval.ms": 250,
    "broker.session.timeout.ms": 6000,
    "log.cleaner.dedupe.buffer.size": 32 << 20,
    ...properties,
  };
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${value}\n`)
    .join("");
}

async function formatStorage({ java, classPath, folder, formatArgs = [] }: KafkaServer): Promise<void> {
  const clusterId = randomBytes(16).toString("base64url");
  const tool = ["kafka.tools.StorageTool", "format", `--cluster-id=${clusterId}`, "--config", SETTINGS_FILE];
  const { ok, output } = await runProgram(
    java,
    [...JVM_OPTIONS, "-cp", classPath, ...tool, ...formatArgs],
    folder,
  );
  if (!ok)
    throw new BasketflowError(
      "STACK_FAILED",
      `Kafka could not prepare its storage (${causeIn(output)}): delete ${folder} and run this again.`,
    );
}

export async function startKafka(server: KafkaServer): Promise<JavaProcess> {
  const { java, classPath, folder } = server;
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, SETTINGS_FILE), settingsOf(server));
  if (!existsSync(join(folder, "data", "meta.properties"))) await formatStorage(server);
  const logging = ["defaultLogLevel=warn", "showDateTime=true", "dateTimeFormat=yyyy-MM-dd HH:mm:ss"];
  const options = [
    "-Xms128m",
    "-Xmx768m",
    ...logging.map((setting) => `-Dorg.slf4j.simpleLogger.${setting}`),
    ...(server.javaOptions ?? []),
  ];
  return startJava(
    java,
    [...options, "-cp", classPath, "kafka.Kafka", SETTINGS_FILE],
    folder,
    join(folder, LOG_FILE),
  );
}

/** Asking after a group makes Kafka create and load its offsets topic, which the first consumer would wait for. */
async function probeCoordinator(port: number, folder: string): Promise<void> {
  const connection: Connection = {
    brokers: [`127.0.0.1:${port}`],
    registry: null,
    tls: null,
    sasl: null,
    replicationFactor: -1,
  };
  const config = { retry: { retries: 0 }, connectionTimeout: 3000, requestTimeout: 3000 };
  const admin = createKafka(connection, { config }).admin();
  try {
    await admin.connect();
    // Two stacks that start at once can choose one port, and the loser must not take the winner for itself.
    const { clusterId } = await admin.describeCluster();
    const ours = await readFile(join(folder, "data", "meta.properties"), "utf8");
    if (!ours.includes(`cluster.id=${clusterId}`)) throw new Error("Another cluster has this port.");
    await admin.describeGroups(["basketflow-stack"]);
  } finally {
    await admin.disconnect();
  }
}

export function kafkaReady(server: JavaProcess, folder: string, port: number): Promise<void> {
  return waitUntilReady("Kafka", server, join(folder, LOG_FILE), () => probeCoordinator(port, folder));
}
