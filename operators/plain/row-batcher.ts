import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import type { WindowSpec } from "../../schemas/data/window.js";
import { horizonAt } from "../../schemas/data/window-bounds.js";
import type { BasketId, RowEvent } from "../messages.js";
import { RowBuilder } from "../state/row-builder.js";
import { idOf } from "./values.js";

const BATCH_ROWS = 8192;

/** Turns values that come one by one into batches, and passes on only the watermarks that close something. */
export class RowBatcher {
  readonly vocabulary: StringVocabulary = new StringVocabulary();
  private readonly rows: RowBuilder = new RowBuilder(this.vocabulary);
  private horizon: number = -Infinity;
  /** How many rows have been ended. */
  position: number = 0;

  constructor(private readonly spec: WindowSpec) {}

  addItem(item: unknown, label: string | null | undefined): void {
    const id = idOf(item, "an item");
    if (id !== "") this.rows.addItem(this.vocabulary.intern(id, label ?? null));
  }

  endRow(basket: BasketId, time: number | null): RowEvent[] {
    this.rows.enterBasket(basket);
    this.rows.endRow(time ?? Number.NaN);
    return ++this.position % BATCH_ROWS === 0 ? this.rows.take() : [];
  }

  advanceTo(watermark: number): RowEvent[] {
    const horizon = horizonAt(this.spec, watermark);
    if (horizon <= this.horizon) return [];
    this.horizon = horizon;
    return [...this.rows.take(), { kind: "watermark", time: horizon, offset: 0 }];
  }
}
