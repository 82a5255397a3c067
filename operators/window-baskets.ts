import { map, type OperatorFunction } from "rxjs";
import type { WindowSpec } from "../schemas/data/window.js";
import type { BasketBatch, BasketEvent, BasketWindow, Looks, WindowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { SetMaker } from "./state/set-maker.js";
import { WindowCutter } from "./state/window-cutter.js";

/**
 * Emits each window that holds a basket, in order, as soon as it has closed. `onLeftOut` is told how many
 * baskets are in no window.
 */
export function windowBaskets(
  spec: WindowSpec,
  onLeftOut: (baskets: number) => void = () => {},
  looks: Looks = {},
): OperatorFunction<BasketEvent, WindowEvent> {
  if (spec.kind === "all") {
    looks.openWindows = (more) => more.map(onlyWindow);
    return map((event) => (event.kind === "progress" ? event : onlyWindow(event)));
  }
  return stateful(() => {
    const cutter = new WindowCutter(spec);
    looks.openWindows = (more) => {
      const copy = cutter.copy();
      for (const batch of more) copy.take(batch);
      return [...copy.cutUpTo(Infinity)];
    };
    return {
      *next(event: BasketEvent): Generator<WindowEvent> {
        if (event.kind === "progress") {
          yield* cutter.cutUpTo(event.closedUpTo);
          return yield event;
        }
        const leftOut = cutter.take(event);
        if (leftOut > 0) onLeftOut(leftOut);
      },
    };
  });
}

/** With no window to close early, every basket arrives in one batch, at the end. */
function onlyWindow(batch: Omit<BasketBatch, "ids">): BasketWindow {
  return { kind: "window", window: null, load: () => new SetMaker().make(batch, batch.vocabulary) };
}
