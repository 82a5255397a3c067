import { existsSync } from "node:fs";
import { join } from "node:path";
import { BasketflowError } from "../../schemas/errors.js";
import { fetchKafka, fetchRegistry, type OnProgress } from "./download.js";
import { cacheFolder, homeFolder } from "./folders.js";
import { isRunning, type JavaProcess, stopJava } from "./java-process.js";
import { kafkaReady, startKafka } from "./kafka-server.js";
import { withLock } from "./lock.js";
import { freePorts } from "./ports.js";
import { findJava } from "./programs.js";
import { registryReady, startRegistry } from "./registry-server.js";
import { addressesOf, readState, type StackAddresses, type StackState, writeState } from "./state.js";

export type { StackAddresses };

export interface StackOptions {
  /** For state, logs and data; BASKETFLOW_HOME when absent. */
  home?: string;
  /** For downloads; BASKETFLOW_CACHE when absent. */
  cache?: string;
  /** Leaves the usual ports alone, and takes any free ones. */
  anyPorts?: boolean;
  onProgress?: OnProgress;
}

const PORT_ATTEMPTS = 3;

/** Starts whichever server is not running, recording each at once so that `down` finds it after an interrupt. */
async function startMissing(
  home: string,
  state: StackState,
  options: StackOptions,
  started: JavaProcess[],
): Promise<void> {
  const needsKafka = !(await isRunning(state.kafka));
  const needsRegistry = !(await isRunning(state.registry));
  if (!needsKafka && !needsRegistry) return;
  const { onProgress, anyPorts } = options;
  const java = await findJava();
  const classPath = await fetchKafka(cacheFolder(options.cache), onProgress);
  const jar = await fetchRegistry(cacheFolder(options.cache), onProgress);
  const wanted = [state.ports.registry, state.ports.kafka, state.ports.controller];
  const [registryPort, port, controllerPort] = await freePorts(wanted.map((last) => (anyPorts ? 0 : last)));
  if (needsRegistry) {
    onProgress?.("Starting the schema registry");
    state.ports.registry = registryPort;
    state.registry = await startRegistry({ java, jar, folder: join(home, "registry"), port: registryPort });
    started.push(state.registry);
    await writeState(home, state);
  }
  if (needsKafka) {
    onProgress?.("Starting Kafka");
    state.ports = { ...state.ports, kafka: port, controller: controllerPort };
    state.kafka = await startKafka({ java, classPath, folder: join(home, "kafka"), port, controllerPort });
    started.push(state.kafka);
    await writeState(home, state);
  }
}

async function bringUp(home: string, options: StackOptions, attempt = 1): Promise<StackAddresses> {
  const state = await readState(home);
  const started: JavaProcess[] = [];
  try {
    await startMissing(home, state, options, started);
    const addresses = addressesOf(state);
    await kafkaReady(state.kafka as JavaProcess, join(home, "kafka"), state.ports.kafka);
    await registryReady(state.registry as JavaProcess, join(home, "registry"), addresses.registry);
    return addresses;
  } catch (error) {
    await Promise.all(started.map((server) => stopJava(server)));
    // A port that was free when chosen can be taken in the seconds that a JVM needs to bind it.
    const lostPort = error instanceof BasketflowError && error.code === "PORT_UNAVAILABLE";
    if (lostPort && attempt < PORT_ATTEMPTS) return bringUp(home, options, attempt + 1);
    throw error;
  }
}

/** Starts Kafka and a schema registry in the background, unless they are running, and returns when both are ready. */
export async function stackUp(options: StackOptions = {}): Promise<StackAddresses> {
  if (process.platform === "win32") {
    throw new BasketflowError(
      "STACK_FAILED",
      "The local stack does not run on Windows: use WSL, or your own cluster with --brokers.",
    );
  }
  const home = homeFolder(options.home);
  return withLock(home, "BASKETFLOW_HOME", () => bringUp(home, options));
}

/** Stops what `stackUp` started, and says whether anything was running. Topics and schemas are kept. */
export async function stackDown(options: StackOptions = {}): Promise<boolean> {
  const home = homeFolder(options.home);
  if (!existsSync(home)) return false;
  return withLock(home, "BASKETFLOW_HOME", async () => {
    const { kafka, registry } = await readState(home);
    if ((await isRunning(kafka)) || (await isRunning(registry)))
      options.onProgress?.("Stopping Kafka and the schema registry");
    return (await Promise.all([stopJava(kafka), stopJava(registry)])).includes(true);
  });
}
