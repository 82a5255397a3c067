import type { InputSummary, Source, SourceBatch } from "../../schemas/data/input.js";
import { ListBuilder } from "../../schemas/data/item-lists.js";
import { sortByTime } from "../../schemas/data/sort-by-time.js";
import { formatSpan } from "../../schemas/data/window.js";

/**
 * `source` with each basket cut wherever its rows, in order of time, are more than `gap` apart. A file's rows
 * may be in any order, so all are read first. The rows of a basket that have no time stay together.
 */
export function splitSessions(source: Source, gap: number): Source {
  const owners: number[] = [];
  const starts: number[] = [];

  async function* batches(): AsyncGenerator<SourceBatch> {
    const [read, baskets] = [new ListBuilder(), new ListBuilder()];
    let basketCount = 0;
    for await (const batch of source.batches) {
      for (const [run, basket] of batch.baskets.entries()) {
        const time = batch.times?.[run] ?? Number.NaN;
        for (let at = batch.starts[run]; at < batch.starts[run + 1]; at++) read.push(batch.items[at]);
        read.close(Number.isNaN(time) ? Infinity : time);
        baskets.push(basket);
        basketCount = Math.max(basketCount, basket + 1);
      }
      // An empty batch lets the caller show progress.
      yield { ...new ListBuilder().build(), baskets: new Int32Array(0), times: null, whole: false };
    }
    baskets.close();
    const [runs, ownerOf] = [read.build(), baskets.build().items];
    const sessionOf = new Int32Array(basketCount);
    const lastTime = new Float64Array(basketCount).fill(-Infinity);
    const order = sortByTime(
      ownerOf.map((_, run) => run),
      runs.counts,
    );
    const sorted = new ListBuilder();
    const sessions = order.map((run) => {
      const [owner, time] = [ownerOf[run], runs.counts[run]];
      if (time - lastTime[owner] > gap) {
        sessionOf[owner] = owners.push(owner) - 1;
        starts.push(time);
      }
      lastTime[owner] = time;
      for (let at = runs.starts[run]; at < runs.starts[run + 1]; at++) sorted.push(runs.items[at]);
      sorted.close(time === Infinity ? Number.NaN : time);
      return sessionOf[owner];
    });
    const { counts: times, ...lists } = sorted.build();
    yield { ...lists, baskets: sessions, times, whole: false };
  }

  return {
    batches: batches(),
    vocabulary: source.vocabulary,
    clock: source.clock,
    basketId: (session) =>
      `${source.basketId(owners[session])}@${starts[session] < Infinity ? starts[session] : "untimed"}`,
    summary(): InputSummary {
      const summary = source.summary();
      const sessions = `sessions that end after ${formatSpan({ length: gap, isDuration: true })} of silence`;
      return { ...summary, description: `${summary.description}, ${sessions}` };
    },
    close: () => source.close(),
  };
}
