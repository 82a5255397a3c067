import {
  connect,
  endWith,
  filter,
  first,
  ignoreElements,
  type MonoTypeOperatorFunction,
  map,
  merge,
  mergeMap,
  type Observable,
  type ObservableInput,
  takeUntil,
} from "rxjs";
import type { WindowResult } from "../schemas/data/results.js";
import { endOf } from "./messages.js";

/**
 * Marks a job's windows as final, and puts the results so far among them. Those begin once `caughtUp` says that the
 * older windows have been given, and none comes after its window's final result.
 */
export function addEarly(
  caughtUp: Observable<unknown>,
  follow: (finalUpTo: () => number) => ObservableInput<WindowResult>,
): MonoTypeOperatorFunction<WindowResult> {
  return connect((finals) => {
    let finalUpTo = -Infinity;
    const early = caughtUp.pipe(
      first(),
      mergeMap(() => follow(() => finalUpTo)),
      filter(({ window }) => endOf(window) > finalUpTo),
      map((result) => ({ ...result, final: false })),
      takeUntil(finals.pipe(ignoreElements(), endWith(null))),
    );
    const marked = finals.pipe(
      map((result) => {
        finalUpTo = endOf(result.window);
        return { ...result, final: true };
      }),
    );
    return merge(marked, early);
  });
}
