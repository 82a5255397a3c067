import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { ThreadPool } from "../../infra/thread-pool.js";
import type { Listed } from "../../mining/listing/listed.js";
import { mergeMined } from "../../mining/mine-itemsets.js";
import type { Mined } from "../../mining/query.js";
import { type Search, TASKS, type Tasks } from "../../mining/tasks.js";
import type { Compute } from "../../operators/context.js";
import { packageFile } from "../../schemas/package-file.js";
import { type Destination, searchFor } from "./destination.js";

/**
 * How long work may occupy the calling thread. A command or a library call may block it. An operator may
 * pause it for small work only. A call that can be cancelled, or a member of a Kafka group, must always
 * respond.
 */
export type Caller = "may block" | "may pause" | "must respond";

export interface OwnedCompute extends Compute {
  /** With a destination, the itemsets go there as they are found. */
  search(search: Search, destination?: Destination): Promise<Mined>;
  /** For a caller that will need the threads, and has a core to spare until then. */
  prepare(): void;
  close(): Promise<void>;
}

// A search runs alone for this long before other threads join. They take about as long to start, and would
// only slow a short one.
const ALONE_MS = 150;
const ITEMS_WORTH_A_THREAD = 100_000;
/** Unlike a search, these cannot take long on little input, and the way to a thread would take longer. */
const QUICK_WHEN_SMALL: readonly string[] = ["filterItemsets", "sortItemsets"];
const ITEMS_IN_A_MOMENT = 2000;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), 16);
}

export function createCompute(threads: number, caller: Caller): OwnedCompute {
  const entryFile = packageFile("dist/bundles/mining-thread.cjs");
  const pool = new ThreadPool(entryFile, threads);
  const helpers = new ThreadPool(entryFile, threads - 1);

  function staysHere(name: keyof Tasks | "search", input: unknown): boolean {
    const { items, families = [] } = input as Listed;
    const length = families.reduce((sum, { total }) => sum + total, items.length);
    if (caller === "must respond") return QUICK_WHEN_SMALL.includes(name) && length < ITEMS_IN_A_MOMENT;
    if (length < ITEMS_WORTH_A_THREAD) return true;
    // `propose` and `answer` run for several partitions at once, so they gain from threads. Other tasks run
    // alone.
    return caller === "may block" && (threads === 1 || (name !== "propose" && name !== "answer"));
  }

  return {
    run: (name, ...args) => (staysHere(name, args[0]) ? runHere : runnerOn(pool))(name, ...args),
    search: (wanted, destination) =>
      staysHere("search", wanted.baskets)
        ? searchHere({ wanted, destination, counter: sharedCounter() }, helpers, threads - 1)
        : searchOnPool({ wanted, destination, counter: sharedCounter() }, pool, threads),
    pause: async () => (caller === "may block" ? undefined : setImmediate()),
    prepare: () => pool.prepare(),
    close: async () => void (await Promise.all([pool.close(), helpers.close()])),
  };
}

const runHere: Compute["run"] = async (name, ...args) => Reflect.apply(TASKS[name], null, args);

function runnerOn(pool: ThreadPool): Compute["run"] {
  return (name, ...args) => pool.run({ name, args }) as Promise<never>;
}

interface SharedSearch {
  readonly wanted: Search;
  readonly destination: Destination | undefined;
  /** The next piece that no thread has claimed. */
  readonly counter: Int32Array;
}

function sharedCounter(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

function joinAll(
  { wanted, counter, destination }: SharedSearch,
  pool: ThreadPool,
  threads: number,
): Promise<Mined[]> {
  const parts = Promise.all(
    Array.from(
      { length: threads },
      () => pool.run({ name: "joinSearch", args: [wanted, counter, destination] }) as Promise<Mined>,
    ),
  );
  // The caller may never await these (it needed no help, or failed itself), so a rejection must not go
  // unhandled.
  parts.catch(() => {});
  return parts;
}

async function searchHere(shared: SharedSearch, pool: ThreadPool, helperCount: number): Promise<Mined> {
  const { wanted, destination, counter } = shared;
  const started = performance.now();
  let helping: Promise<Mined[]> | null = null;
  let [ownClaims, settingUp] = [0, 0];
  let wasHelped = false;
  function claim(): number {
    const spent = performance.now() - started;
    if (ownClaims < 2) settingUp = spent;
    // A helper has to lay the baskets out too, before it is of any use.
    if (helping === null && helperCount > 0 && spent > Math.max(ALONE_MS, 3 * settingUp)) {
      helping = joinAll(shared, pool, helperCount);
    }
    const piece = Atomics.add(counter, 0, 1);
    wasHelped = piece !== ownClaims++;
    return piece;
  }
  const own = searchFor(wanted, claim, destination);
  return mergeMined([own, ...((wasHelped && (await helping)) || [])], wanted.query);
}

async function searchOnPool(shared: SharedSearch, pool: ThreadPool, threads: number): Promise<Mined> {
  let helping: Promise<Mined[]> = Promise.resolve([]);
  const timer = setTimeout(() => {
    helping = joinAll(shared, pool, threads - 1);
  }, ALONE_MS);
  const first = await joinAll(shared, pool, 1).finally(() => clearTimeout(timer));
  return mergeMined([...first, ...(await helping)], shared.wanted.query);
}
