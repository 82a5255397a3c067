import { fromEvent, type Observable, takeUntil } from "rxjs";

/** Runs a chain for its effects, until it ends or `signal` aborts. */
export async function runUntilAborted(chain: Observable<unknown>, signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await chain.pipe(takeUntil(fromEvent(signal, "abort"))).forEach(() => {});
}
