import { identity, type MonoTypeOperatorFunction, tap } from "rxjs";
import { type MemoryGuard, MemoryShortage } from "../../infra/memory-guard.js";
import type { WallClock } from "../../infra/ports.js";
import { countItems } from "../../mining/item-counts.js";
import { minCountOf } from "../../mining/threshold.js";
import type { Compute } from "../../operators/context.js";
import type { AtStage } from "../../operators/protocol.js";
import type { CountedWindow } from "../../operators/reconcile-counts.js";
import type { ItemLists } from "../../schemas/data/item-lists.js";
import type { Job } from "./job.js";
import { repeat } from "./waiting.js";

const [SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 1000];
/** More than a thread can touch in a millisecond. */
const FASTEST_GROWTH_BYTES = 4_000_000;
/** A thread gets a copy of its lists, and builds about as much again from them. */
const COPIES_IN_A_THREAD = 2;
/** The heap that choosing a window's frequent items takes for each, and that sorting them by id takes. */
const BYTES_TO_CHOOSE = 20;
const BYTES_TO_SORT = 120;

/** Catches what grows bit by bit, in this thread or another. It looks more often the less room there is. */
export function watchMemory(memory: MemoryGuard, clock: WallClock, signal: AbortSignal): Promise<void> {
  const pauseMs = (): number =>
    Math.min(Math.max(memory.room() / FASTEST_GROWTH_BYTES, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
  return repeat(clock, pauseMs, signal, async () => {
    memory.needHeap(0);
    memory.need(0);
  });
}

/** Hands lists to a thread only if there is room for them. */
export function guardCompute(compute: Compute, memory: MemoryGuard): Compute {
  const check = ({ starts, items }: Partial<ItemLists>): void =>
    memory.need(COPIES_IN_A_THREAD * ((starts?.byteLength ?? 0) + (items?.byteLength ?? 0)));
  return {
    async run(name, ...args) {
      check(args[0] as Partial<ItemLists>);
      return compute.run(name, ...args);
    },
    async search(search) {
      check(search.baskets);
      return compute.search(search);
    },
    pause: compute.pause,
  };
}

/** The frequent items of a window are the one thing that goes on the heap, and they go there in one step. */
export function guardMining({ memory, settings }: Job): MonoTypeOperatorFunction<AtStage<CountedWindow>> {
  if (memory === null) return identity;
  return tap((window) => {
    if (window.kind !== "counted") return;
    const { found, vocabulary } = window;
    const lists = "baskets" in found ? found.baskets : { ...found.itemsets, itemCount: vocabulary.size };
    const { threshold } = settings.mining;
    // Of itemsets, only the frequent ones have come this far.
    const least = threshold === null || "itemsets" in found ? 1 : minCountOf(threshold, window.baskets);
    const items = countItems(lists).reduce((sum, count) => sum + Number(count >= least), 0);
    memory.needHeap(items * (threshold === null ? BYTES_TO_CHOOSE : BYTES_TO_SORT));
  });
}

/** A shortage must not be published as a window's result: another process would write other bytes for it. */
export function stopAtShortage<Stage extends { kind: string }>(): MonoTypeOperatorFunction<AtStage<Stage>> {
  return tap((window) => {
    if ("error" in window && window.error instanceof MemoryShortage) throw window.error;
  });
}
