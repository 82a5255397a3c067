import { defer, endWith, mergeMap, type OperatorFunction } from "rxjs";

export interface Stage<In, Out> {
  next(value: In): Iterable<Out>;
  end?(): Iterable<Out>;
}

const END = Symbol("end");

/** An operator that makes its stage anew for each subscription, and emits whatever the stage returns. */
export function stateful<In, Out>(createStage: () => Stage<In, Out>): OperatorFunction<In, Out> {
  return (source) =>
    defer(() => {
      const stage = createStage();
      return source.pipe(
        endWith(END),
        mergeMap((value) => (value === END ? (stage.end?.() ?? []) : stage.next(value))),
      );
    });
}
