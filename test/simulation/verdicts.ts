import { from } from "rxjs";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { screenFuture } from "../../operators/screen-future.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { checkOptions } from "../../schemas/options/check.js";
import { JOB_OPTIONS, jobSettingsOf } from "../../schemas/options/job-settings.js";
import { decoded } from "./describe.js";

const START = { offset: 0, watermark: -Infinity };

/**
 * A partition's records up to its end, with the watermarks and the `future` verdicts of one undisturbed reading.
 * These two rules are the operators' own: the checks hold them to their promises, and the job to this reading.
 */
export function judged(history, { options, edition }) {
  const settings = jobSettingsOf(checkOptions(JOB_OPTIONS, options), edition);
  const builder = new RowBuilder(new StringVocabulary());
  const [events, entries, rows] = [[], [], new Map()];
  for (const record of history) {
    const { offset, timestamp } = record;
    const row = decoded("row", record);
    if (row === null) entries.push({ offset, verdict: "undecodable" });
    else if (row.kind === "ROW") {
      builder.enterBasket(row.basket);
      builder.endRow(row.time ?? Number.NaN, offset, timestamp);
      rows.set(offset, { offset, timestamp, row });
    } else
      events.push(...builder.take((at) => rows.get(at)), {
        kind: "watermark",
        time: row.time ?? Infinity,
        offset,
        by: row.job ? "clock" : "feed",
      });
    if (row?.kind === "END") break;
  }
  events.push(...builder.take((at) => rows.get(at)));
  from(events)
    .pipe(
      screenFuture(settings, START, ({ origins }, run) =>
        entries.push({ ...origins.recordAt(origins.offsets[run]), verdict: "future" }),
      ),
      deriveWatermarks(settings, START),
    )
    .subscribe((event) =>
      entries.push(
        ...(event.kind === "rows"
          ? Array.from(event.origins.offsets, event.origins.recordAt)
          : [{ watermark: event.time, by: event.by ?? "rows", offset: event.offset }]),
      ),
    );
  return entries;
}
