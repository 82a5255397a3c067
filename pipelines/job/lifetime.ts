import { from, Observable, type ObservableInput } from "rxjs";

/** The resources of one run, which end together: when it completes, fails, is aborted or loses its subscriber. */
export class Lifetime {
  private readonly controller: AbortController = new AbortController();
  private readonly releases: (() => unknown)[] = [];
  private released: Promise<void> = Promise.resolve();
  readonly signal: AbortSignal = this.controller.signal;

  /** Releases run last first. One that is added after the end runs at once. */
  onEnd(release: () => unknown): void {
    this.releases.push(release);
    if (this.signal.aborted) void this.end();
  }

  own<T extends { close(): unknown }>(resource: T): T {
    this.onEnd(() => resource.close());
    this.signal.throwIfAborted();
    return resource;
  }

  /** A release that fails is passed over: the run's outcome is already settled. */
  end(): Promise<void> {
    this.controller.abort();
    for (const release of this.releases.splice(0).reverse()) {
      this.released = this.released.then(release).then(ignore, ignore);
    }
    return this.released;
  }
}

function ignore(): void {}

/** An Observable that sets itself up for each subscriber, and has released everything by the time it ends. */
export function withLifetime<T>(
  signal: AbortSignal | undefined,
  start: (lifetime: Lifetime) => Observable<T> | Promise<ObservableInput<T>>,
): Observable<T> {
  return new Observable<T>((subscriber) => {
    const lifetime = new Lifetime();
    const endWith = (notify: () => void): void => {
      if (!lifetime.signal.aborted) void lifetime.end().then(notify);
    };
    const fail = (error: unknown): void => endWith(() => subscriber.error(error));
    const abort = (): void => fail(signal?.reason);
    if (signal instanceof AbortSignal) {
      if (signal.aborted) return abort();
      signal.addEventListener("abort", abort);
      lifetime.onEnd(() => signal.removeEventListener("abort", abort));
    }
    const follow = (input: ObservableInput<T>): void => {
      if (lifetime.signal.aborted) return;
      const subscription = from(input).subscribe({
        next: (value) => subscriber.next(value),
        error: fail,
        complete: () => endWith(() => subscriber.complete()),
      });
      lifetime.onEnd(() => subscription.unsubscribe());
    };
    try {
      // An Observable is followed at once, so that nothing of a hot source is missed.
      const started = start(lifetime);
      if (started instanceof Promise) started.then(follow, fail);
      else follow(started);
    } catch (error) {
      fail(error);
    }
    return () => void lifetime.end();
  });
}
