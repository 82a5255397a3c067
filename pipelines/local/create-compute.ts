import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { ThreadPool } from "../../infra/thread-pool.js";
import { mergeMined } from "../../mining/mine-itemsets.js";
import type { Mined } from "../../mining/query.js";
import { type Search, search, TASKS, type Tasks } from "../../mining/tasks.js";
import type { Compute } from "../../operators/context.js";
import type { ItemLists } from "../../schemas/data/item-lists.js";
import { packageFile } from "../../schemas/package-file.js";

/**
 * How long work may occupy the calling thread. A command or a library call may block it. An operator may
 * pause it for small work only. A call that can be cancelled, or a member of a Kafka group, must always
 * respond.
 */
export type Caller = "may block" | "may pause" | "must respond";

export interface OwnedCompute extends Compute {
  /** For a caller that will need the threads, and has a core to spare until then. */
  prepare(): void;
  close(): Promise<void>;
}

// A search runs alone for this long before other threads join. They take about as long to start, and would
// only slow a short one.
const ALONE_MS = 150;
const ITEMS_WORTH_A_THREAD = 100_000;
/** Unlike a search, these cannot take long on little input, and the way to a thread would take longer. */
const QUICK_WHEN_SMALL: readonly (keyof Tasks)[] = ["filterItemsets", "sortItemsets"];
const ITEMS_IN_A_MOMENT = 2000;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), 16);
}

export function createCompute(threads: number, caller: Caller): OwnedCompute {
  const entryFile = packageFile("dist/bundles/mining-thread.cjs");
  const pool = new ThreadPool(entryFile, threads);
  const helpers = new ThreadPool(entryFile, threads - 1);

  function staysHere(name: keyof Tasks, input: unknown): boolean {
    const { length } = (input as ItemLists).items;
    if (caller === "must respond") return QUICK_WHEN_SMALL.includes(name) && length < ITEMS_IN_A_MOMENT;
    if (length < ITEMS_WORTH_A_THREAD) return true;
    // `propose` and `answer` run for several partitions at once, so they gain from threads. Other tasks run
    // alone.
    return caller === "may block" && (threads === 1 || (name !== "propose" && name !== "answer"));
  }

  return {
    run: (name, ...args) => (staysHere(name, args[0]) ? runHere : runnerOn(pool))(name, ...args),
    search: (wanted) =>
      staysHere("joinSearch", wanted.baskets)
        ? searchHere(wanted, helpers, threads - 1)
        : searchOnPool(wanted, pool, threads),
    pause: async () => (caller === "may block" ? undefined : setImmediate()),
    prepare: () => pool.prepare(),
    close: async () => void (await Promise.all([pool.close(), helpers.close()])),
  };
}

const runHere: Compute["run"] = async (name, ...args) => Reflect.apply(TASKS[name], null, args);

function runnerOn(pool: ThreadPool): Compute["run"] {
  return (name, ...args) => pool.run({ name, args }) as Promise<never>;
}

function sharedCounter(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

function joinAll(wanted: Search, counter: Int32Array, pool: ThreadPool, threads: number): Promise<Mined[]> {
  const parts = Promise.all(
    Array.from({ length: threads }, () => runnerOn(pool)("joinSearch", wanted, counter)),
  );
  // The caller may never await these (it needed no help, or failed itself), so a rejection must not go
  // unhandled.
  parts.catch(() => {});
  return parts;
}

async function searchHere(wanted: Search, pool: ThreadPool, helperCount: number): Promise<Mined> {
  const counter = sharedCounter();
  const started = performance.now();
  let helping: Promise<Mined[]> | null = null;
  let [ownClaims, settingUp] = [0, 0];
  let wasHelped = false;
  const own = search(wanted, () => {
    const spent = performance.now() - started;
    if (ownClaims < 2) settingUp = spent;
    // A helper has to lay the baskets out too, before it is of any use.
    if (helping === null && helperCount > 0 && spent > Math.max(ALONE_MS, 3 * settingUp)) {
      helping = joinAll(wanted, counter, pool, helperCount);
    }
    const piece = Atomics.add(counter, 0, 1);
    wasHelped = piece !== ownClaims++;
    return piece;
  });
  return mergeMined([own, ...((wasHelped && (await helping)) || [])], wanted.query);
}

async function searchOnPool(wanted: Search, pool: ThreadPool, threads: number): Promise<Mined> {
  const counter = sharedCounter();
  let helping: Promise<Mined[]> = Promise.resolve([]);
  const timer = setTimeout(() => {
    helping = joinAll(wanted, counter, pool, threads - 1);
  }, ALONE_MS);
  const first = await joinAll(wanted, counter, pool, 1).finally(() => clearTimeout(timer));
  return mergeMined([...first, ...(await helping)], wanted.query);
}
