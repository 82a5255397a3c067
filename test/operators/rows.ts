import { RowBuilder } from "../../operators/state/row-builder.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { checkOptions } from "../../schemas/options/check.js";
import { JOB_OPTIONS, jobSettingsOf } from "../../schemas/options/job-settings.js";

export const START = { offset: 0, watermark: -Infinity };

export const jobOf = (options, edition = 3) => jobSettingsOf(checkOptions(JOB_OPTIONS, options), edition);

/** A log's entries from `start` on, as events. An entry is `{ basket, item, time, timestamp }` or `{ watermark }`. */
export function* eventsOf(log, start = 0, batchSize = 1000) {
  const vocabulary = new StringVocabulary();
  const rows = new RowBuilder(vocabulary);
  for (let offset = start; offset < log.length; offset++) {
    const { watermark, basket = `b${offset}`, item = "a", time, timestamp = 0 } = log[offset];
    if (watermark === undefined) {
      rows.addItem(vocabulary.intern(item));
      rows.enterBasket(basket);
      rows.endRow(time ?? Number.NaN, offset, timestamp);
    }
    if (watermark !== undefined || (offset + 1) % batchSize === 0) yield* rows.take((offset) => log[offset]);
    if (watermark !== undefined) yield { kind: "watermark", time: watermark, offset: offset + 1 };
  }
  yield* rows.take((offset) => log[offset]);
}

/** A basket at each of `count` times, `step` apart. */
export const steady = (count, from = 0, step = 1) =>
  Array.from({ length: count }, (_, index) => ({ time: from + index * step }));
