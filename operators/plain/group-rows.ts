import { mergeMap, type OperatorFunction, pipe } from "rxjs";
import { listAt } from "../../schemas/data/item-lists.js";
import type { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { EVERY_INSTANT } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions } from "../../schemas/options/check.js";
import { callback, span } from "../../schemas/options/values.js";
import { groupBaskets } from "../group-baskets.js";
import type { BasketEvent, RowBatch, RowEvent } from "../messages.js";
import { stateful } from "../rx/stateful.js";
import { idOfRun } from "../state/basket-ids.js";
import { RowBatcher } from "./row-batcher.js";
import {
  type Basket,
  idOf,
  isWatermark,
  type Row,
  timeOf,
  timeOfWatermark,
  type Watermark,
} from "./values.js";

export interface GroupOptions {
  /** Keeps the watermark about this far behind the latest row: a number, or a duration such as `"30s"`. */
  grace?: number | string;
  /** Takes each row that comes after its basket has closed. Without it, such a row is an error. */
  onLate?: (basket: Basket) => void;
}

// Each watermark scans every open basket, so the one derived from rows advances in steps, not with every row.
const STEPS_IN_A_GRACE = 16;

/** Groups rows into baskets, which come out in order of time once a watermark, or the end, has passed them. */
export function groupRows(options: GroupOptions = {}): OperatorFunction<Row | Watermark, Basket | Watermark> {
  const grace = checkOptions({ grace: span(), onLate: callback() }, options).grace?.length ?? null;
  const step = Math.max(1, Math.floor((grace ?? 0) / STEPS_IN_A_GRACE));
  return pipe(
    stateful(() => {
      const batcher = new RowBatcher(EVERY_INSTANT);
      return {
        next(row: Row | Watermark): RowEvent[] {
          if (isWatermark(row)) return batcher.advanceTo(timeOfWatermark(row));
          const basket = idOf(row?.basket, "a row's basket");
          if (basket === "") throw new BasketflowError("BAD_INPUT", "a row's basket must not be blank");
          const time = timeOf(row.time);
          batcher.addItem(row.item, row.label);
          const events = batcher.endRow(basket, time);
          if (grace === null || time === null) return events;
          return [...events, ...batcher.advanceTo(Math.floor((time - grace) / step) * step)];
        },
        end: () => batcher.advanceTo(Infinity),
      };
    }),
    groupBaskets(EVERY_INSTANT, { onLate: lateHandler(options.onLate) }),
    mergeMap(toPlain),
  );
}

export function lateHandler(
  onLate: GroupOptions["onLate"],
): ((batch: RowBatch, run: number) => void) | undefined {
  return onLate && ((batch, run) => onLate(basketAt(batch, run, idOfRun(batch, run))));
}

function* toPlain(event: BasketEvent): Generator<Basket | Watermark> {
  if (event.kind === "baskets") {
    for (let index = 0; index < event.ids.length; index++) yield basketAt(event, index, event.ids.at(index));
  } else if (event.closedUpTo < Infinity) {
    yield { watermark: event.closedUpTo };
  }
}

function basketAt(
  batch: Pick<RowBatch, "starts" | "items" | "times" | "vocabulary">,
  index: number,
  id: string | number,
): Basket {
  const vocabulary = batch.vocabulary as StringVocabulary;
  const items = [...new Set(listAt(batch, index))];
  const time = batch.times?.[index];
  return {
    id,
    items: items.map((item) => vocabulary.id(item)),
    labels: items.map((item) => vocabulary.name(item)),
    time: Number.isFinite(time) ? time : null,
  };
}
