import { concatMap, type ObservableInput, type OperatorFunction, pipe, tap } from "rxjs";

/** Counts work that is under way, so that a source can wait for it: RxJS has no backpressure of its own. */
export class Gate {
  private inside: number = 0;
  private readonly waiting: (() => void)[] = [];

  /** Works on one value at a time. `work` must give exactly one result for each. */
  inTurn<In, Out>(work: (value: In) => ObservableInput<Out>): OperatorFunction<In, Out> {
    return pipe(
      tap(() => this.inside++),
      concatMap(work),
      tap(() => {
        if (--this.inside === 0) for (const wake of this.waiting.splice(0)) wake();
      }),
    );
  }

  async emptied(): Promise<void> {
    if (this.inside > 0) await new Promise<void>((wake) => this.waiting.push(wake));
  }

  /** Takes each value from `source` only once the work on the last is done. */
  async *pace<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
    for await (const value of source) {
      yield value;
      await this.emptied();
    }
  }
}
