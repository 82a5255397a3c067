import { mergeMap, type OperatorFunction, pipe } from "rxjs";
import { stateful } from "./stateful.js";

/** Works on up to `concurrency` values at once, and emits the results in the order of the values. */
export function mapInOrder<In, Out>(
  work: (value: In) => Promise<Out>,
  concurrency: number,
): OperatorFunction<In, Out> {
  return pipe(
    mergeMap((value: In, index) => work(value).then((result) => ({ index, result })), concurrency),
    stateful(() => {
      const early = new Map<number, Out>();
      let nextIndex = 0;
      return {
        *next({ index, result }: { index: number; result: Out }): Generator<Out> {
          for (early.set(index, result); early.has(nextIndex); early.delete(nextIndex++)) {
            yield early.get(nextIndex) as Out;
          }
        },
      };
    }),
  );
}
