import { catchError, map, type OperatorFunction, pipe } from "rxjs";
import type { BasketWindow as HeldWindow } from "../../operators/messages.js";
import { type GroupOptions, groupRows } from "../../operators/plain/group-rows.js";
import type { Basket, Row, Watermark } from "../../operators/plain/values.js";
import {
  type WindowInput,
  type WindowOptions,
  windowPlainBaskets,
} from "../../operators/plain/window-plain-baskets.js";
import { toWindowResult } from "../../operators/query/window-result.js";
import type { Window } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { MiningOptions, RuleOptions } from "../../schemas/options/types.js";
import { withLifetime } from "../job/lifetime.js";
import { mineEachWindow } from "../local/mine-each-window.js";
import { prepareMining } from "../local/mining-context.js";
import { rethrowForProgram } from "./library-errors.js";
import { type ItemsetWindow, toPublic } from "./public-results.js";

// The entry point of `basketflow/operators`: the pipeline's stages, taking and giving plain values.

export type { Basket, Row, Watermark } from "../../operators/plain/values.js";
export { trackChanges } from "../../operators/track-changes.js";
export type { GroupOptions, WindowOptions };

/** A closed window, whose baskets only `findItemsets` can open. */
export interface BasketWindow {
  readonly kind: "window";
  readonly window: Window | null;
}

export type FindOptions = Omit<MiningOptions, "window" | "timeZone"> & RuleOptions;

/** Groups rows into baskets, which come out in order of time once a watermark, or the end, has passed them. */
export function groupBaskets(
  options: GroupOptions = {},
): OperatorFunction<Row | Watermark, Basket | Watermark> {
  return forProgram(() => groupRows(options));
}

/** Emits each window that holds a basket, once a watermark, a later position or the end has closed it. */
export function windowBaskets(options: WindowOptions = {}): OperatorFunction<WindowInput, BasketWindow> {
  return forProgram(() => windowPlainBaskets(options));
}

/** Mines each window in turn, with its rules if `minConfidence` is given. Large ones go to worker threads. */
export function findItemsets(options: FindOptions = {}): OperatorFunction<BasketWindow, ItemsetWindow> {
  return forProgram(
    () => (windows) =>
      withLifetime(undefined, (lifetime) => {
        if (options !== null && ("window" in options || "timeZone" in options)) {
          throw new BasketflowError("BAD_OPTION", "give the window to windowBaskets, not to findItemsets");
        }
        const { context } = prepareMining(options, { caller: "may pause" }, lifetime);
        return windows.pipe(map(opened), mineEachWindow(context), map(toWindowResult), map(toPublic));
      }),
  );
}

function forProgram<In, Out>(make: () => OperatorFunction<In, Out>): OperatorFunction<In, Out> {
  try {
    return pipe(make(), catchError(rethrowForProgram));
  } catch (error) {
    return rethrowForProgram(error);
  }
}

function opened(window: BasketWindow): HeldWindow {
  if (typeof (window as HeldWindow | null)?.load === "function") return window as HeldWindow;
  throw new BasketflowError("BAD_INPUT", "findItemsets takes windows: put windowBaskets before it");
}
