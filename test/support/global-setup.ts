import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { type StackAddresses, stackDown, stackUp } from "../../infra/stack/stack.js";
import { readState } from "../../infra/stack/state.js";
import { killOnExit } from "./kill-on-exit.js";
import { missingPrograms, STACK_PROGRAMS } from "./missing-programs.js";

declare module "vitest" {
  interface ProvidedContext {
    stack?: StackAddresses;
  }
}

/** Gives the broker tests one stack: the one that BASKETFLOW_TEST_BROKERS names, or a private one. */
export default async function setUp(project: TestProject) {
  const { BASKETFLOW_TEST_BROKERS: brokers, BASKETFLOW_TEST_REGISTRY: registry } = process.env;
  if (brokers && registry) return project.provide("stack", { brokers, registry });
  if (brokers || registry)
    throw new Error("Set both BASKETFLOW_TEST_BROKERS and BASKETFLOW_TEST_REGISTRY, or neither.");
  if (missingPrograms(STACK_PROGRAMS).length > 0) return;

  const home = await mkdtemp(join(tmpdir(), "basketflow-test-stack-"));
  const onProgress = (message: string) => process.stderr.write(`${message}\n`);
  project.provide("stack", await stackUp({ home, anyPorts: true, onProgress }));
  const state = await readState(home);
  const guards = [killOnExit(state.kafka), killOnExit(state.registry)];
  return async () => {
    await stackDown({ home });
    for (const release of guards) release();
    await rm(home, { recursive: true, force: true });
  };
}
