import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { open, readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { BasketflowError } from "../../schemas/errors.js";

/** A server that we started. Its token is on its command line, so a reused pid is never taken for it. */
export interface JavaProcess {
  readonly pid: number;
  readonly token: string;
}

/** A quick start and a small footprint matter more to a local server than peak speed does. */
export const JVM_OPTIONS = [
  "-XX:TieredStopAtLevel=1",
  "-XX:+UseSerialGC",
  "-XX:-UsePerfData",
  "-XX:+ExitOnOutOfMemoryError",
  "-Djava.awt.headless=true",
  "-Djava.net.preferIPv4Stack=true",
];

const STOP_PATIENCE_MS = 30_000;

/** Starts a JVM that outlives this process, with its output in `logFile`. */
export async function startJava(
  java: string,
  args: readonly string[],
  cwd: string,
  logFile: string,
): Promise<JavaProcess> {
  const token = randomUUID();
  const log = await open(logFile, "w");
  try {
    const child = spawn(java, [`-Dbasketflow.token=${token}`, ...JVM_OPTIONS, ...args], {
      cwd,
      // Servers also read settings from variables, which could open them to the network or move their data.
      env: Object.fromEntries(
        Object.entries(process.env).filter(([name]) => !/^(QUARKUS|REGISTRY)_/.test(name)),
      ),
      detached: true,
      stdio: ["ignore", log.fd, log.fd],
    });
    await once(child, "spawn");
    child.unref();
    return { pid: child.pid as number, token };
  } finally {
    await log.close();
  }
}

async function commandLineOf(pid: number): Promise<string> {
  if (process.platform === "linux") return readFile(`/proc/${pid}/cmdline`, "utf8");
  return (await promisify(execFile)("ps", ["-ww", "-o", "args=", "-p", String(pid)])).stdout;
}

export async function isRunning(server: JavaProcess | undefined): Promise<boolean> {
  if (server === undefined) return false;
  const commandLine = await commandLineOf(server.pid).catch(() => "");
  return commandLine.includes(`-Dbasketflow.token=${server.token}`);
}

/** Returns once the process is gone, and says whether it was running. One that ignores the signal is killed. */
export async function stopJava(
  server: JavaProcess | undefined,
  signal: NodeJS.Signals = "SIGTERM",
): Promise<boolean> {
  if (server === undefined || !(await isRunning(server))) return false;
  try {
    process.kill(server.pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return true;
    throw new BasketflowError(
      "STACK_FAILED",
      `Not allowed to stop process ${server.pid}: run this as the user who started the stack.`,
    );
  }
  const deadline = Date.now() + STOP_PATIENCE_MS;
  while (await isRunning(server)) {
    if (signal !== "SIGKILL" && Date.now() > deadline) return stopJava(server, "SIGKILL");
    await sleep(50);
  }
  return true;
}
