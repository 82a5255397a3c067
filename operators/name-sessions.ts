import type { MonoTypeOperatorFunction } from "rxjs";
import { ByteWriter } from "../schemas/data/byte-writer.js";
import { sortByTime } from "../schemas/data/sort-by-time.js";
import type { WindowSpec } from "../schemas/data/window.js";
import { horizonAt } from "../schemas/data/window-bounds.js";
import type { BasketId, Lateness, Looks, ResumePoint, RowBatch, RowEvent, Watermark } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { idIn, type Key, keyOfRun } from "./state/basket-ids.js";
import { BasketSlots } from "./state/basket-slots.js";
import { RowBuilder } from "./state/row-builder.js";

export interface SessionOptions {
  readonly resume: ResumePoint;
  readonly looks?: Looks;
  /** Takes each row that is timed before the watermark. It counts in nothing. */
  readonly onLate: (batch: RowBatch, run: number, lateness: Lateness) => void;
  /** Told at each watermark of the open session that began first, which holds the windows back. */
  readonly onOldest?: (
    watermark: number,
    session: { readonly id: BasketId; readonly start: number } | null,
  ) => void;
}

/**
 * Cuts the rows of each basket id into sessions, wherever they are more than `gap` apart, and passes them on with
 * their session for a basket and its start for a time. A window closes once every session that began in it is over.
 */
export function nameSessions(
  spec: WindowSpec,
  gap: number,
  { resume, onLate, onOldest, looks = {} }: SessionOptions,
): MonoTypeOperatorFunction<RowEvent> {
  return stateful(() => {
    /** For each id, the first and last times of its latest session. */
    const open = new BasketSlots();
    const sessionKey = new ByteWriter();
    /** The watermarks that the rows could be read again from, each with the latest time of a row before it. */
    const points: { readonly from: Omit<ResumePoint, "watermark">; readonly latest: number }[] = [
      { from: resume, latest: -Infinity },
    ];
    let builders: { readonly held: RowBuilder; readonly named: RowBuilder } | null = null;
    let [watermark, horizon, latest] = [resume.merged?.upTo ?? resume.watermark, resume.watermark, -Infinity];

    function hold(batch: RowBatch): void {
      builders ??= { held: new RowBuilder(batch.vocabulary), named: new RowBuilder(batch.vocabulary) };
      for (const [run, time] of (batch.times as Float64Array).entries()) {
        if (time < watermark || watermark === Infinity) onLate(batch, run, { time, isCounted: false });
        else copyRow(batch, run, builders.held, keyOfRun(batch, run), time);
        if (time > latest) latest = time;
      }
    }

    function startOfSession(open: BasketSlots, { bytes, start, end }: Key, time: number): number {
      let slot = open.ids.find(bytes, start, end);
      if (slot < 0) slot = open.set(open.ids.addMissed(bytes, start, end), time, time, 0);
      if (time - open.latest[slot] > gap) open.earliest[slot] = time;
      open.latest[slot] = time;
      return open.earliest[slot];
    }

    /** No row before `upTo` is still to come, so these can be taken in order of time. */
    function nameDueRows(
      held: RowBuilder,
      named: RowBuilder,
      sessions: BasketSlots,
      upTo: number,
    ): RowBatch[] {
      for (const batch of held.take()) {
        const times = (batch.times as Float64Array).map((time) => (Number.isNaN(time) ? -Infinity : time));
        for (const run of sortByTime(
          batch.baskets.map((_, run) => run),
          times,
        )) {
          const [key, time] = [keyOfRun(batch, run), times[run]];
          if (time >= upTo) {
            copyRow(batch, run, held, key, time);
            continue;
          }
          // The rows of an id that have no time make one basket, which has none.
          const start = time === -Infinity ? Number.NaN : startOfSession(sessions, key, time);
          // It began in a window that is finished, and its first rows may not have been read again.
          if (start < resume.watermark) continue;
          if (Number.isNaN(start)) sessionKey.clear().text("?");
          else sessionKey.clear().text("@").varint(start);
          const { bytes, length } = sessionKey.copy(key.bytes, key.start, key.end);
          copyRow(batch, run, named, { bytes, start: 0, end: length }, start);
        }
      }
      return named.take();
    }

    /** Forgets the sessions that are over, and returns the start of the oldest that is not. */
    function closeSessions(): number {
      const slots = Int32Array.from({ length: open.size }, (_, slot) => slot);
      open.keepOnly(
        slots.filter((slot) => open.latest[slot] + gap >= watermark),
        true,
      );
      let oldest = 0;
      for (let slot = 1; slot < open.size; slot++)
        if (open.earliest[slot] < open.earliest[oldest]) oldest = slot;
      const session = open.size === 0 ? null : { id: idIn(open.ids, oldest), start: open.earliest[oldest] };
      onOldest?.(watermark, session);
      return session?.start ?? Infinity;
    }

    function* advance({ time, offset, merged }: Watermark): Generator<RowEvent> {
      if (time <= watermark) return;
      watermark = time;
      points.push({ from: { offset, merged }, latest });
      if (builders !== null) yield* nameDueRows(builders.held, builders.named, open, watermark);
      const reached = horizonAt(spec, Math.min(watermark, closeSessions()));
      if (reached <= horizon) return;
      horizon = reached;
      // A session that begins from the horizon on is known to be new only by the rows of the gap before it.
      while (points[1]?.latest < horizon - gap) points.shift();
      yield {
        kind: "watermark",
        time: horizon,
        offset: points[0].from.offset,
        merged: points[0].from.merged,
      };
    }

    looks.inSessions = (more) => {
      const own = builders?.held.take() ?? [];
      for (const batch of own) copyRows(batch, builders?.held as RowBuilder);
      const batches = [...own, ...more];
      if (batches.length === 0) return [];
      const [held, named] = [0, 1].map(() => new RowBuilder(batches[0].vocabulary));
      for (const batch of batches) copyRows(batch, held);
      return nameDueRows(held, named, open.copy(), Infinity);
    };

    return {
      next(event: RowEvent): Iterable<RowEvent> {
        if (event.kind === "watermark") return advance(event);
        hold(event);
        return [];
      },
    };
  });
}

function copyRows(batch: RowBatch, to: RowBuilder): void {
  for (const [run, time] of (batch.times as Float64Array).entries())
    copyRow(batch, run, to, keyOfRun(batch, run), time);
}

function copyRow(
  { starts, items }: RowBatch,
  run: number,
  to: RowBuilder,
  { bytes, start, end }: Key,
  time: number,
): void {
  to.enterKey(bytes, start, end);
  for (let at = starts[run]; at < starts[run + 1]; at++) to.addItem(items[at]);
  to.endRow(time);
}
