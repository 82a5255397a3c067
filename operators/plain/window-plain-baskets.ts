import { filter, map, type OperatorFunction, pipe } from "rxjs";
import type { Clock } from "../../schemas/data/input.js";
import { assertWindowFitsClock, clockImpliedBy, inZone } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions } from "../../schemas/options/check.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import { MINING_OPTIONS } from "../../schemas/options/mining.js";
import { callback } from "../../schemas/options/values.js";
import { groupBaskets } from "../group-baskets.js";
import { type BasketWindow, isWindow, type RowEvent } from "../messages.js";
import { stateful } from "../rx/stateful.js";
import { windowBaskets } from "../window-baskets.js";
import { lateHandler } from "./group-rows.js";
import { RowBatcher } from "./row-batcher.js";
import { type Basket, isWatermark, timeOf, timeOfWatermark, type Watermark } from "./values.js";

export type WindowInput = Basket | Basket["items"] | Watermark;

export interface WindowOptions {
  /** `all` (the default), `tumbling:SIZE`, `sliding:SIZE/STEP` or `cumulative:STEP`. */
  window?: string;
  /** `position`, or the baskets' own `year` or `timestamp`. A window of a duration implies the last. */
  time?: Clock;
  /** Where days and months start, such as `"Europe/Berlin"`. */
  timeZone?: string;
  /** Takes each basket that comes after its window has closed. Without it, such a basket is an error. */
  onLate?: (basket: Basket) => void;
  /** Told how many baskets are in no window: they have no time, or fall between two. */
  onLeftOut?: (baskets: number) => void;
}

const WINDOW_OPTIONS = {
  window: MINING_OPTIONS.window,
  time: INPUT_OPTIONS.time,
  timeZone: INPUT_OPTIONS.timeZone,
  onLate: callback(),
  onLeftOut: callback(),
};

/** Emits each window that holds a basket, once a watermark, a later position or the end has closed it. */
export function windowPlainBaskets(options: WindowOptions = {}): OperatorFunction<WindowInput, BasketWindow> {
  const { window = { kind: "all" }, time, timeZone } = checkOptions(WINDOW_OPTIONS, options);
  const spec = inZone(window, timeZone);
  const clock = time ?? clockImpliedBy(spec);
  assertWindowFitsClock(spec, clock);
  const isByPosition = clock === "position" || spec.kind === "all";
  return pipe(
    stateful(() => {
      const batcher = new RowBatcher(spec);
      return {
        next(value: WindowInput): RowEvent[] {
          if (isWatermark(value)) return isByPosition ? [] : batcher.advanceTo(timeOfWatermark(value));
          const basket = basketOf(value);
          const { position } = batcher;
          for (const [index, item] of basket.items.entries()) batcher.addItem(item, basket.labels?.[index]);
          const events = batcher.endRow(basket.id ?? position, isByPosition ? position : timeOf(basket.time));
          return isByPosition ? [...events, ...batcher.advanceTo(position + 1)] : events;
        },
        end: () => batcher.advanceTo(Infinity),
      };
    }),
    map((event) => (event.kind === "rows" ? { ...event, whole: true } : event)),
    groupBaskets(spec, { onLate: lateHandler(options.onLate) }),
    windowBaskets(spec, options.onLeftOut),
    filter(isWindow),
  );
}

function basketOf(value: Basket | Basket["items"]): Basket {
  if (Array.isArray(value)) return { items: value };
  if (Array.isArray((value as Basket | null)?.items)) return value as Basket;
  throw new BasketflowError(
    "BAD_INPUT",
    "a basket must be an array, or an object with an array of items: put rows through groupBaskets first",
  );
}
