import { merge, type Observable, type OperatorFunction, startWith } from "rxjs";
import type { WindowSpec } from "../schemas/data/window.js";
import {
  type BasketWindow,
  endOf,
  type NamedBaskets,
  type Progress,
  type ResumePoint,
  type WindowEvent,
} from "./messages.js";
import type { Finished, Received } from "./protocol.js";
import { stateful } from "./rx/stateful.js";

/** How many windows a partition may be ahead of the reconciler. */
export const WINDOWS_AHEAD = 16;

/** One partition's part of the window that ends at `end`. */
export interface Shard extends Pick<BasketWindow, "load" | "slide"> {
  readonly end: number;
}

/** All that a worker needs to take a partition over. */
export interface Finishing {
  /** Enough of the rows to build every window that is not finished. */
  readonly resume: ResumePoint;
  readonly finishedUpTo: number;
  /** The offset of the message that said so. */
  readonly finishedOffset: number;
}

export interface Holding extends Finishing {
  /** The oldest shards that are closed and not finished, up to WINDOWS_AHEAD of them. */
  readonly shards: readonly Shard[];
  /** Every shard up to here is one of those, or finished. */
  readonly readyUpTo: number;
  /** The last finished shard of a cumulative window, which stands for later ones that gain no basket. */
  readonly standing: Shard | null;
  /** How many are closed and not finished, `shards` included. */
  readonly count: number;
  readonly closedUpTo: number;
}

export function emptyHolding(start: Finishing): Holding {
  const closedUpTo = start.resume.watermark;
  return { ...start, shards: [], readyUpTo: closedUpTo, standing: null, count: 0, closedUpTo };
}

/** Keeps a partition's closed windows until they are `finished`, and emits what it holds after each change. */
export function holdWindows(
  spec: WindowSpec,
  start: Finishing,
  finished: Observable<Received<Finished>>,
): OperatorFunction<WindowEvent, Holding> {
  const hold = stateful(() => {
    const held: Shard[] = [];
    const checkpoints: Progress[] = [];
    let { resume, finishedUpTo, finishedOffset, standing, closedUpTo } = emptyHolding(start);

    function freeFinished(): void {
      while (held[0]?.end <= finishedUpTo) standing = held.shift() as Shard;
      if (spec.kind !== "cumulative" || finishedUpTo === Infinity) standing = null;
      while (checkpoints[0]?.closedUpTo <= finishedUpTo) ({ resume } = checkpoints.shift() as Progress);
    }

    return {
      next(event: WindowEvent | Received<Finished>): Holding[] {
        if (event.kind === "window") {
          held.push(shardOf(event));
          return [];
        }
        if (event.kind === "progress") {
          closedUpTo = event.closedUpTo;
          checkpoints.push(event);
        } else if (event.upTo >= finishedUpTo) {
          [finishedUpTo, finishedOffset] = [event.upTo, event.offset];
        }
        freeFinished();
        const shards = held.slice(0, WINDOWS_AHEAD);
        const readyUpTo = held.length > WINDOWS_AHEAD ? shards[WINDOWS_AHEAD - 1].end : closedUpTo;
        const count = held.length;
        return [{ resume, finishedUpTo, finishedOffset, shards, readyUpTo, standing, count, closedUpTo }];
      },
    };
  });
  return (windows) => merge(finished, windows).pipe(hold, startWith(emptyHolding(start)));
}

export function shardOf({ window, load, slide }: BasketWindow): Shard {
  let loaded: NamedBaskets | undefined;
  return { end: endOf(window), load: () => (loaded ??= load()), slide };
}
