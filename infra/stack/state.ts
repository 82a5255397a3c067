import { readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BasketflowError } from "../../schemas/errors.js";
import { homeFolder } from "./folders.js";
import { isRunning, type JavaProcess } from "./java-process.js";

export interface StackAddresses {
  readonly brokers: string;
  readonly registry: string;
}

/** What was last started. It stays after `stack down`, so that the next start tries the same ports. */
export interface StackState {
  ports: { kafka: number; controller: number; registry: number };
  kafka?: JavaProcess;
  registry?: JavaProcess;
}

const USUAL_PORTS = { kafka: 9092, controller: 9093, registry: 8081 };

export function addressesOf({ ports }: StackState): StackAddresses {
  return {
    brokers: `127.0.0.1:${ports.kafka}`,
    registry: `http://127.0.0.1:${ports.registry}/apis/ccompat/v6`,
  };
}

export async function readState(home: string): Promise<StackState> {
  const file = join(home, "stack.json");
  try {
    const state: StackState = JSON.parse(await readFile(file, "utf8"));
    return { ...state, ports: { ...USUAL_PORTS, ...state.ports } };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return { ports: { ...USUAL_PORTS } };
    throw new BasketflowError(
      "STACK_FAILED",
      `Cannot read ${file} (${code ?? "it is damaged"}): delete it, and stop any Kafka left running by hand.`,
      { cause: error },
    );
  }
}

export async function writeState(home: string, state: StackState): Promise<void> {
  const file = join(home, "stack.json");
  await writeFile(`${file}.new`, `${JSON.stringify(state, null, 2)}\n`);
  await rename(`${file}.new`, file);
}

/** The local stack's addresses, if its broker is running. */
export async function runningStack(home = homeFolder()): Promise<StackAddresses | null> {
  const state = await readState(home);
  return (await isRunning(state.kafka)) ? addressesOf(state) : null;
}
