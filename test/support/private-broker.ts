import { randomInt } from "node:crypto";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fetchKafka } from "../../infra/stack/download.js";
import { cacheFolder } from "../../infra/stack/folders.js";
import { isRunning, type JavaProcess, stopJava } from "../../infra/stack/java-process.js";
import { type KafkaServer, kafkaReady, startKafka } from "../../infra/stack/kafka-server.js";
import { freePorts } from "../../infra/stack/ports.js";
import { findJava } from "../../infra/stack/programs.js";
import { killOnExit } from "./kill-on-exit.js";

export interface BrokerExtras extends Pick<KafkaServer, "properties" | "formatArgs" | "javaOptions"> {
  /** One for each listener, where others must know them beforehand. */
  ports?: number[];
  /** More listeners beside the plain one, as names and their security protocols. */
  listeners?: Record<string, string>;
  /** Names of those that listen on `[::1]`. */
  ipv6?: string[];
  /** Makes it node 2 in the cluster of this one, which stays the controller. */
  joins?: { readonly secondNode: () => Promise<Pick<KafkaServer, "properties" | "formatArgs">> };
}

export type PrivateBroker = Awaited<ReturnType<typeof startPrivateBroker>>;

/** Below the range that the system hands out by itself, so that no port is lost while a broker is down. */
export const lastingPorts = (count: number) =>
  freePorts(Array.from({ length: count }, () => randomInt(20_000, 32_000)));

/** A real broker for one test file to stop, kill and start again, with the same ports and data throughout. */
export async function startPrivateBroker({
  listeners = {},
  ipv6 = [],
  properties,
  formatArgs,
  javaOptions = [],
  ports: givenPorts,
  joins,
}: BrokerExtras = {}) {
  const joining = await joins?.secondNode();
  const protocols = Object.entries({ PLAINTEXT: "PLAINTEXT", CONTROLLER: "PLAINTEXT", ...listeners });
  const ports = givenPorts ?? (await lastingPorts(protocols.length));
  const hostOf = (name) => (ipv6.includes(name) ? "[::1]" : "127.0.0.1");
  const addresses = Object.fromEntries(protocols.map(([name], n) => [name, `${hostOf(name)}:${ports[n]}`]));
  const server: KafkaServer = {
    java: await findJava(),
    classPath: await fetchKafka(cacheFolder()),
    folder: await mkdtemp(join(tmpdir(), "basketflow-test-broker-")),
    port: ports[0],
    controllerPort: ports[1],
    javaOptions: [...(ipv6.length > 0 ? ["-Djava.net.preferIPv4Stack=false"] : []), ...javaOptions],
    formatArgs: joining?.formatArgs ?? formatArgs,
    properties: {
      listeners: protocols
        .filter(([name]) => !joins || name !== "CONTROLLER")
        .map(([name]) => `${name}://${addresses[name]}`)
        .join(),
      "listener.security.protocol.map": protocols.map((pair) => pair.join(":")).join(),
      ...joining?.properties,
      ...properties,
    },
  };
  let running: JavaProcess | undefined;
  let releaseGuard = () => {};

  async function start() {
    if (!(await isRunning(running))) {
      running = await startKafka(server);
      releaseGuard = killOnExit(running);
    }
    await kafkaReady(running, server.folder, server.port);
  }

  async function end(signal: NodeJS.Signals) {
    await stopJava(running, signal);
    releaseGuard();
  }

  async function dispose() {
    await end("SIGKILL");
    await rm(server.folder, { recursive: true, force: true });
  }

  async function secondNode() {
    const meta = await readFile(join(server.folder, "data", "meta.properties"), "utf8");
    const voters = `1@${addresses.CONTROLLER}`;
    return {
      formatArgs: [`--cluster-id=${/^cluster\.id=(.*)$/m.exec(meta)?.[1]}`],
      properties: { "process.roles": "broker", "node.id": 2, "controller.quorum.voters": voters },
    };
  }

  await start();
  return {
    secondNode,
    brokers: addresses.PLAINTEXT,
    addresses,
    logFile: join(server.folder, "kafka.log"),
    start,
    stop: () => end("SIGTERM"),
    kill: () => end("SIGKILL"),
    /** It keeps its connections open, and answers nothing until it is thawed. */
    freeze: () => process.kill(running.pid, "SIGSTOP"),
    thaw: () => process.kill(running.pid, "SIGCONT"),
    dispose,
  };
}
