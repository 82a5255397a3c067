import { identity, type MonoTypeOperatorFunction } from "rxjs";
import { listAt } from "../schemas/data/item-lists.js";
import { longest } from "../schemas/data/window-bounds.js";
import { graceInEventTime, type JobSettings } from "../schemas/options/job-settings.js";
import type { BasketId, Origins, ResumePoint, RowBatch, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { idOfRun } from "./state/basket-ids.js";
import { agreedTime, RUN_LENGTH } from "./state/recent-baskets.js";
import { RowBuilder, sliceRows } from "./state/row-builder.js";

// It takes this many baskets in a row to show that a stream has left the present, and is not one bad producer.
const BASKETS_TO_LEAP = 256;
const FEWEST_TO_AGREE = 3;
const MOST_HELD_ROWS = 20_000;

interface Held {
  readonly batch: RowBatch;
  readonly run: number;
  readonly time: number;
  readonly offset: number;
  readonly timestamp: number;
}

/**
 * Sets aside each row that is timed more than `maxAhead` after both its record's timestamp and the rows around
 * it. Such a row is held until what follows shows whether the stream's time has really moved: an ordinary row, a
 * watermark, or a long run of rows like it.
 */
export function screenFuture(
  settings: JobSettings,
  resume: ResumePoint,
  onFuture: (batch: RowBatch, run: number) => void,
): MonoTypeOperatorFunction<RowEvent> {
  const { maxAhead, window } = settings;
  if (maxAhead === Infinity || window.kind === "all") return identity;
  const grace = graceInEventTime(settings) ?? 0;
  // A watermark is at the end of a window, and the rows may be this far past it.
  const watermarkLag = grace + longest(window, window.step);
  return stateful(() => {
    let highest = resume.recent?.highest ?? -Infinity;
    const held: Held[] = [];
    const heldTimes = new Map<BasketId, number>();

    /** A stream that lies wholly in the future may also be out of order by its grace. */
    function isFuture(time: number, timestamp: number, around: number): boolean {
      const reach = around > timestamp + maxAhead ? maxAhead + grace : maxAhead;
      return time > timestamp + maxAhead && time > around + reach;
    }

    function* judge(around: number): Generator<RowEvent> {
      const rows = new RowBuilder(held[0].batch.vocabulary);
      const heldUpTo = held[held.length - 1].offset + 1;
      const originsOf = new Map(held.map(({ offset, batch }) => [offset, batch.origins]));
      heldTimes.clear();
      for (const { batch, run, time, offset, timestamp } of held.splice(0)) {
        if (around > -Infinity && isFuture(time, timestamp, around)) {
          onFuture(batch, run);
          continue;
        }
        rows.enterBasket(idOfRun(batch, run));
        for (const item of listAt(batch, run)) rows.addItem(item);
        rows.endRow(time, offset, timestamp);
        if (time > highest) highest = time;
      }
      for (const batch of rows.take((offset) => originsOf.get(offset)?.recordAt(offset)))
        yield { ...batch, heldUpTo };
    }

    /** With no ordinary row to go by, the held baskets speak for each other. */
    function judgeTogether(known: number): Iterable<RowEvent> {
      const times = [...heldTimes.values()];
      const agreed = times.length < FEWEST_TO_AGREE ? -Infinity : agreedTime(times, maxAhead + grace, 8);
      return judge(Math.max(highest, known, agreed));
    }

    return {
      *next(event: RowEvent): Generator<RowEvent> {
        if (event.kind === "watermark") {
          if (held.length > 0 && event.isCheckpoint) return;
          if (held.length > 0)
            yield* judgeTogether(event.time < Infinity ? event.time + watermarkLag : -Infinity);
          return yield event;
        }
        const [times, { offsets, timestamps }] = [event.times as Float64Array, event.origins as Origins];
        let from = 0;
        for (let run = 0; run < times.length; run++) {
          const time = times[run];
          const timestamp = timestamps[run];
          // A row with no time waits its turn, so that rows stay in order.
          if (Number.isNaN(time) ? held.length === 0 : !isFuture(time, timestamp, highest)) {
            if (held.length > 0) yield* judge(Math.max(highest, time));
            if (time > highest) highest = time;
            continue;
          }
          if (from < run) yield sliceRows(event, from, run);
          from = run + 1;
          held.push({ batch: event, run, time, offset: offsets[run], timestamp });
          if (!Number.isNaN(time)) heldTimes.set(idOfRun(event, run), time);
          const isInThePresent = highest > -Infinity && highest <= timestamp + maxAhead;
          if (
            heldTimes.size >= (isInThePresent ? BASKETS_TO_LEAP : RUN_LENGTH) ||
            held.length >= MOST_HELD_ROWS
          )
            yield* judgeTogether(-Infinity);
        }
        if (from < times.length) yield sliceRows(event, from, times.length);
      },
    };
  });
}
