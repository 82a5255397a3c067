import { totalmem } from "node:os";
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { BasketflowError, messageOf } from "../schemas/errors.js";

const MIB = 2 ** 20;
/** Garbage is collected when use passes the first share of a limit, and what is left must be under the second. */
const COLLECT_AT = 0.9;
const STOP_AT = 0.85;
const FRESH_MS = 100;
const SMALLER = "use a shorter --window or a higher threshold, or more partitions and workers";

/** A limit of this process and not of the job: with more memory, the same window would go through. */
export class MemoryShortage extends BasketflowError {
  constructor(fault: string, cure: string, options?: ErrorOptions) {
    super("INPUT_LIMIT", `${fault}: ${cure}, and the job goes on. Or, in a new job, ${SMALLER}.`, options);
  }
}

const LARGER_HEAP = "start it with a larger heap, by NODE_OPTIONS=--max-old-space-size=MIB";
const MORE_MEMORY = "give it a larger container or machine, or start more workers";

/** What Node throws when a thread's heap is full or an array is refused, as a shortage. Any other error as it is. */
export function explainShortage(error: unknown): unknown {
  if ((error as NodeJS.ErrnoException | null)?.code === "ERR_WORKER_OUT_OF_MEMORY")
    return new MemoryShortage("A mining thread's heap is full", LARGER_HEAP, { cause: error });
  if (
    /^(Array buffer allocation failed|Failed to allocate memory)$|cloned, out of memory/.test(
      messageOf(error),
    )
  )
    return new MemoryShortage("The system refused this process more memory", MORE_MEMORY, { cause: error });
  return error;
}

/** In bytes. */
export interface MemoryGauges {
  readonly heapLimit: number;
  readonly memoryLimit: number;
  heap(): number;
  /** Of the whole process, with its threads. */
  resident(): number;
  /** The most that has been resident, which is far cheaper to ask. */
  peak(): number;
  /** What this thread holds in typed arrays. */
  arrays(): number;
  collect(): void;
}

/** Throws a MemoryShortage while there is still room to say so: V8 and the kernel give no warning. */
export class MemoryGuard {
  constructor(private readonly gauges: MemoryGauges = gaugesOfProcess()) {}

  /** Checks that this many more bytes would fit on the heap. */
  needHeap(bytes: number): void {
    const { heapLimit, heap } = this.gauges;
    if (this.fits(() => heap() + bytes, heapLimit)) return;
    const fault = `The windows need more than this process's heap of ${Math.round(heapLimit / MIB)} MiB`;
    throw new MemoryShortage(fault, LARGER_HEAP);
  }

  /** Checks that this many more bytes would fit outside the heap. */
  need(bytes: number): void {
    this.needOutside(() => bytes);
  }

  /** Closing a window copies it in one step, with no chance to look in between. */
  needRoomToCopy(): void {
    this.needOutside(this.gauges.arrays);
  }

  /** How many bytes the process could grow by, at least, before it is short of either kind. */
  room(): number {
    const { memoryLimit, peak, heapLimit, heap } = this.gauges;
    return Math.min(STOP_AT * memoryLimit - peak(), STOP_AT * heapLimit - heap());
  }

  private needOutside(more: () => number): void {
    const { memoryLimit, resident, peak } = this.gauges;
    if (peak() + more() < COLLECT_AT * memoryLimit) return;
    if (this.fits(() => resident() + more(), memoryLimit)) return;
    const fault = `The windows need more than the ${Math.round(memoryLimit / MIB)} MiB of memory that this process may use`;
    throw new MemoryShortage(fault, MORE_MEMORY);
  }

  private fits(use: () => number, limit: number): boolean {
    if (use() < COLLECT_AT * limit) return true;
    this.gauges.collect();
    return use() < STOP_AT * limit;
  }
}

function gaugesOfProcess(): MemoryGauges {
  return {
    heapLimit: oldSpaceLimit(),
    memoryLimit: Math.min(process.constrainedMemory() || Infinity, totalmem()),
    heap: () =>
      getHeapSpaceStatistics()
        .filter(({ space_name: name }) => !name.startsWith("new_"))
        .reduce((sum, space) => sum + space.space_used_size, 0),
    resident: () => process.memoryUsage.rss(),
    peak: recently(() => 1024 * process.resourceUsage().maxRSS),
    arrays: () => getHeapStatistics().external_memory,
    collect: collectGarbage,
  };
}

/** A window's tasks ask dozens of times at once, and each answer costs a system call. */
function recently(read: () => number): () => number {
  let [value, staleAt] = [0, -Infinity];
  return () => {
    const now = performance.now();
    if (now >= staleAt) [value, staleAt] = [read(), now + FRESH_MS];
    return value;
  };
}

/** V8 reports its limit with the young generation's share added, which is most of a small heap's. */
function oldSpaceLimit(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ""} ${process.execArgv.join(" ")}`;
  const given = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return Math.min(Number(given) * MIB || Infinity, getHeapStatistics().heap_size_limit);
}

let gc: (() => void) | undefined = globalThis.gc;

function collectGarbage(): void {
  if (gc === undefined) {
    setFlagsFromString("--expose-gc");
    gc = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  // Arrays are freed in the background, and the second collection waits for that.
  gc();
  gc();
}
