import type { InputSummary, Source, SourceBatch } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { forEachName } from "../../schemas/data/vocabulary.js";
import { matchesNoItem } from "../formats/picked-rows.js";

/** `source` without the items that have one of these ids or labels. Their baskets stay. */
export function dropItems(source: Source, names: readonly string[]): Source {
  const { vocabulary } = source;
  const unmatched = new Set(names);
  let isDropped = new Uint8Array(0);
  let judged = 0;

  async function judgeNewItems(): Promise<void> {
    const fresh = Int32Array.from({ length: vocabulary.size - judged }, (_, index) => judged + index);
    judged += fresh.length;
    isDropped = withRoom(isDropped, judged);
    await forEachName(vocabulary, fresh, (id, label, item) => {
      for (const name of names) {
        if (name !== id && name !== label) continue;
        isDropped[item] = 1;
        unmatched.delete(name);
      }
    });
  }

  async function* batches(): AsyncGenerator<SourceBatch> {
    for await (const batch of source.batches) {
      await judgeNewItems();
      const [starts, items] = [new Int32Array(batch.starts.length), new Int32Array(batch.items.length)];
      for (let run = 1, used = 0; run < starts.length; starts[run++] = used) {
        for (let at = batch.starts[run - 1]; at < batch.starts[run]; at++)
          if (isDropped[batch.items[at]] === 0) items[used++] = batch.items[at];
      }
      yield { ...batch, starts, items: items.subarray(0, starts[starts.length - 1]) };
    }
  }

  return {
    batches: batches(),
    vocabulary,
    clock: source.clock,
    basketId: (ordinal) => source.basketId(ordinal),
    summary(): InputSummary {
      const summary = source.summary();
      return { ...summary, warnings: [...summary.warnings, ...Array.from(unmatched, matchesNoItem)] };
    },
    close: () => source.close(),
  };
}
