import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { BasketflowError } from "../../schemas/errors.js";
import { isRunning, type JavaProcess } from "./java-process.js";

const PATIENCE_MS = 180_000;

/** The deepest cause in a Java log, or failing that its last line. */
export function causeIn(log: string): string {
  const lines = log.trim().split("\n");
  const line =
    lines.findLast((text) => /^Caused by|Exception|\bERROR\b/.test(text) && !/^\s/.test(text)) ??
    lines.at(-1);
  return (
    (line ?? "")
      .replace(/^Caused by: /, "")
      .trim()
      .slice(0, 200) || "it wrote nothing"
  );
}

/** Polls until `probe` resolves, and fails as soon as the server dies. */
export async function waitUntilReady(
  label: string,
  server: JavaProcess,
  logFile: string,
  probe: () => Promise<unknown>,
): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const ready = await probe().then(
      () => true,
      () => false,
    );
    if (!(await isRunning(server))) {
      const log = await readFile(logFile, "utf8").catch(() => "");
      if (/Address already in use|already bound|seems to be in use/.test(log)) {
        throw new BasketflowError(
          "PORT_UNAVAILABLE",
          `Another program took the port of ${label} as it started: run this again.`,
        );
      }
      throw new BasketflowError(
        "STACK_FAILED",
        `${label} stopped as it started (${causeIn(log)}): see ${logFile}.`,
      );
    }
    if (ready) return;
    if (Date.now() > deadline) {
      throw new BasketflowError(
        "STACK_FAILED",
        `${label} is running but does not answer: see ${logFile}, then run \`basketflow stack down\` and start it again.`,
      );
    }
    await sleep(150);
  }
}
