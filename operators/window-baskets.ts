import { map, type OperatorFunction } from "rxjs";
import { type ItemLists, listCount } from "../schemas/data/item-lists.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import { horizonAt, neededFrom, type WindowSpec } from "../schemas/data/window.js";
import type { BasketBatch, BasketEvent, WindowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { BasketQueue } from "./state/basket-queue.js";
import { SetMaker } from "./state/set-maker.js";

type TimeWindowSpec = Exclude<WindowSpec, { kind: "all" }>;

/**
 * Emits each window that holds a basket, in order, as soon as it has closed. `onLeftOut` is told how many
 * baskets are in no window.
 */
export function windowBaskets(
  spec: WindowSpec,
  onLeftOut: (baskets: number) => void = () => {},
): OperatorFunction<BasketEvent, WindowEvent> {
  return spec.kind === "all" ? oneWindow() : timeWindows(spec, onLeftOut);
}

/** With no window to close early, every basket arrives in one batch, at the end. */
function oneWindow(): OperatorFunction<BasketEvent, WindowEvent> {
  return map((event) =>
    event.kind === "progress"
      ? event
      : { kind: "window", window: null, load: () => new SetMaker().make(event, event.vocabulary) },
  );
}

function timeWindows(
  spec: TimeWindowSpec,
  onLeftOut: (baskets: number) => void,
): OperatorFunction<BasketEvent, WindowEvent> {
  return stateful(() => {
    const queue = new BasketQueue();
    const sets = new SetMaker();
    let vocabulary: Vocabulary;
    let lastEnd = -Infinity;

    function take(batch: BasketBatch): void {
      const untimedFrom = batch.times.indexOf(Infinity);
      const timed = untimedFrom < 0 ? batch.times.length : untimedFrom;
      const leftOut = batch.times.length - timed + countInGaps(spec, batch.times.subarray(0, timed));
      if (leftOut > 0) onLeftOut(leftOut);
      vocabulary = batch.vocabulary;
      // In a cumulative window, a late basket is one that the next step gains.
      const times =
        spec.kind === "cumulative" ? batch.times.map((time) => Math.max(time, lastEnd)) : batch.times;
      queue.push({ ...batch, times }, timed);
    }

    /** Jumps over stretches of time with no basket, however long. */
    function nextEnd(): number {
      const time = queue.firstTimeFrom(spec.kind === "sliding" ? lastEnd + spec.step - spec.size : lastEnd);
      return Math.max(horizonAt(spec, time), lastEnd) + spec.step;
    }

    return {
      *next(event: BasketEvent): Generator<WindowEvent> {
        if (event.kind === "baskets") return take(event);
        for (let end = nextEnd(); end < Infinity && end <= event.closedUpTo; end = nextEnd()) {
          const start = spec.kind === "sliding" ? end - spec.size : null;
          const lists: ItemLists = queue.slice(start ?? -Infinity, end);
          lastEnd = end;
          queue.dropBefore(neededFrom(spec, end));
          if (listCount(lists) === 0) continue;
          yield { kind: "window", window: { start, end }, load: () => sets.make(lists, vocabulary) };
        }
        lastEnd = event.closedUpTo;
        queue.dropBefore(neededFrom(spec, lastEnd));
        yield event;
      },
    };
  });
}

function countInGaps(spec: TimeWindowSpec, times: Float64Array): number {
  if (spec.kind !== "sliding" || spec.step <= spec.size) return 0;
  return times.filter((time) => time - Math.floor(time / spec.step) * spec.step >= spec.size).length;
}
