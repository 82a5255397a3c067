import type { Reader, Workbench } from "../batches/reader.js";
import { BasketValues } from "./basket-values.js";

const BATCH_BASKETS = 8192;
/** The longest that a basket from a slow iterable waits for others to share its batch. */
const LINGER_MS = 20;

/** Baskets that a program hands over, from an array, an iterable or an async iterable. */
export function givenBasketsReader(
  input: Iterable<unknown> | AsyncIterable<unknown>,
  bench: Workbench,
): Reader {
  const { reading } = bench;
  const values = new BasketValues(bench, true);
  let wake: (nothing: null) => void = () => {};
  const interrupt = (): void => wake(null);

  /** Returns whether that filled a batch. */
  function add(basket: unknown): boolean {
    reading.rows++;
    try {
      values.add(basket);
    } catch (fault) {
      reading.reject(`basket ${reading.rows}`, fault);
    }
    return reading.rows % BATCH_BASKETS === 0;
  }

  async function* readSync(baskets: Iterable<unknown>): AsyncGenerator<void> {
    for (const basket of baskets) {
      if (!add(basket)) continue;
      yield;
      // An endless iterable would otherwise keep timers, and so an abort, from ever running.
      await new Promise(setImmediate);
    }
  }

  async function* readAsync(baskets: AsyncIterable<unknown>): AsyncGenerator<void> {
    const iterator = baskets[Symbol.asyncIterator]();
    let pending: Promise<IteratorResult<unknown>> | null = null;
    let timer: NodeJS.Timeout | undefined;
    reading.signal?.addEventListener("abort", interrupt);
    try {
      for (;;) {
        reading.throwIfStopped();
        const asked: Promise<IteratorResult<unknown>> = pending ?? Promise.resolve(iterator.next());
        pending = asked;
        const next = await new Promise<IteratorResult<unknown> | null>((resolve, reject) => {
          wake = resolve;
          asked.then(resolve, reject);
        });
        if (next?.done) return;
        if (next !== null) {
          pending = null;
          timer ??= setTimeout(interrupt, LINGER_MS);
          if (!add(next.value)) continue;
        }
        clearTimeout(timer);
        timer = undefined;
        yield;
        await new Promise(setImmediate);
      }
    } finally {
      clearTimeout(timer);
      reading.signal?.removeEventListener("abort", interrupt);
      // A generator that is waiting cannot return until its wait ends, which may be never.
      const returned = Promise.resolve(iterator.return?.());
      if (pending === null) await returned;
      else returned.catch(() => {});
    }
  }

  return {
    format: "jsonl",
    vocabulary: values.vocabulary,
    whole: true,
    details: (): string[] => ["given by a program"],
    basketId: (ordinal: number): string | null => values.basketId(ordinal),
    interrupt,
    read: (): AsyncIterable<void> => (Symbol.asyncIterator in input ? readAsync(input) : readSync(input)),
  };
}
