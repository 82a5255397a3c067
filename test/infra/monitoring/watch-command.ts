import { vi } from "vitest";
import { startCommand } from "../../support/command.js";
import { testStack } from "../../support/stack.js";

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 500 });

export const stackEnv = () => ({
  BASKETFLOW_BROKERS: testStack().brokers,
  BASKETFLOW_REGISTRY: testStack().registry,
});

/** Starts `replay` or `run` with metrics on a free port, and waits until it says which. */
export async function startWatched(args: string, options = {}) {
  const command = startCommand(`${args} --metrics-port 0`, { env: stackEnv(), ...options });
  const host = await eventually(() => {
    const found = /"url":"http:\/\/([^/]+)\/metrics"/.exec(command.output.stderr);
    if (!found) throw new Error(`No metrics yet: ${command.output.stderr}`);
    return found[1];
  });
  const get = (path) => fetch(`http://${host}${path}`);
  const scrape = async () => (await get("/metrics")).text();
  /** The values of a metric's series. */
  const valuesOf = async (name) =>
    (await scrape())
      .split("\n")
      .filter((line) => line.startsWith(`basketflow_${name}{`))
      .map((line) => Number(line.split(" ").at(-1)));
  return { ...command, host, get, scrape, valuesOf };
}
