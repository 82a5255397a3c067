import type { MonoTypeOperatorFunction } from "rxjs";
import type {
  Looks,
  MergePoint,
  Origins,
  ResumePoint,
  RowBatch,
  RowEvent,
  SourceMark,
  SourcesSeen,
} from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { sliceRows } from "./state/row-builder.js";

/** An offset just after a source's watermark, and what was known there. */
interface Place extends SourcesSeen {
  readonly offset: number;
}

interface Waiting {
  readonly batch: RowBatch;
  /** Its source's watermark when it came. */
  readonly epoch: number;
  /** From where it would be read again. */
  readonly place: Place;
}

/**
 * Makes one stream of the rows that ingesters have written from each partition of a user's topic. What comes twice
 * is dropped. The watermark is the lowest of the sources', and a row waits until that has reached the one that its
 * own source had. So what is late depends on each source's log alone, and not on which ingester was faster.
 *
 * The rows that it passes on have their numbers in that stream for offsets.
 */
export function mergeSources(
  sourceCount: number,
  resume: ResumePoint,
  looks: Looks = {},
): MonoTypeOperatorFunction<RowEvent> {
  return stateful(() => {
    const start: MergePoint = resume.merged ?? { ...unread(sourceCount), upTo: -Infinity, passed: 0 };
    const [offsets, watermarks] = [[...start.offsets], [...start.watermarks]];
    const waiting: Waiting[][] = offsets.map(() => []);
    let { watermark, passed } = start;
    let place: Place = { ...start, offset: resume.offset };
    looks.waitingRows = () => waiting.flat().flatMap(({ batch, epoch }) => [...rowsFrom(epoch, batch)]);

    function addSources(count: number): void {
      while (offsets.length < count) {
        offsets.push(0);
        watermarks.push(-Infinity);
        waiting.push([]);
      }
    }

    /** Rows that went before the point that this began from are read again, and passed over. */
    function* pass(batch: RowBatch): Generator<RowBatch> {
      if (watermark < start.upTo) return;
      const [first, { offsets: inSource, timestamps, recordAt }] = [passed, batch.origins as Origins];
      const numbers = inSource.map(() => passed++);
      const origins = {
        offsets: numbers,
        timestamps,
        recordAt: (number: number) => recordAt(inSource[number - first]),
      };
      yield { ...batch, origins };
    }

    function* takeRows(event: RowBatch, source: number): Generator<RowBatch> {
      addSources(source + 1);
      const inSource = (event.origins as Origins).offsets;
      for (let to = 0; to < inSource.length; ) {
        while (inSource[to] < offsets[source]) to++;
        const from = to;
        // One record may give several rows, so an equal offset is let through. A basket is a set.
        while (inSource[to] >= offsets[source]) offsets[source] = inSource[to++];
        if (from === to) return;
        const [batch, epoch] = [sliceRows(event, from, to), watermarks[source]];
        if (epoch <= watermark) yield* pass(batch);
        else waiting[source].push({ batch, epoch, place });
      }
    }

    function* takeMark(time: number, offset: number, mark: SourceMark): Generator<RowEvent> {
      const { partition } = mark;
      addSources(Math.max(partition + 1, mark.partitions));
      offsets[partition] = Math.max(offsets[partition], mark.offset);
      watermarks[partition] = Math.max(watermarks[partition], time);
      const reached = Math.max(watermark, Math.min(...watermarks));
      place = { offset, offsets: [...offsets], watermarks: [...watermarks], watermark: reached };
      while (watermark < reached) {
        const next = waiting.flatMap((queue) => queue[0] ?? []);
        watermark = Math.min(reached, ...next.map(({ epoch }) => epoch));
        const { offset, ...seen } = next.reduce(
          (first, one) => (one.place.offset < first.offset ? one.place : first),
          place,
        );
        if (watermark >= start.upTo)
          yield { kind: "watermark", time: watermark, offset, merged: { ...seen, upTo: watermark, passed } };
        for (const queue of waiting) {
          const due = queue.findIndex(({ epoch }) => epoch > watermark);
          for (const { batch } of queue.splice(0, due < 0 ? queue.length : due)) yield* pass(batch);
        }
      }
    }

    return {
      next: (event: RowEvent): Iterable<RowEvent> =>
        event.kind === "rows"
          ? takeRows(event, event.source as number)
          : takeMark(event.time, event.offset, event.source as SourceMark),
    };
  });
}

/** The rows that are not timed before `time`. */
function* rowsFrom(time: number, batch: RowBatch): Generator<RowBatch> {
  const times = batch.times as Float64Array;
  for (let from = 0, to = 0; to <= times.length; to++) {
    if (to < times.length && !(times[to] < time)) continue;
    if (from < to) yield sliceRows(batch, from, to);
    from = to + 1;
  }
}

function unread(sources: number): SourcesSeen {
  return {
    offsets: Array(sources).fill(0),
    watermarks: Array(sources).fill(-Infinity),
    watermark: -Infinity,
  };
}
