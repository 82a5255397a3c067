import { describe, expect, it } from "vitest";
import { gatherBaskets } from "../../operators/gather-baskets.js";
import { ListBuilder, listAt } from "../../schemas/data/item-lists.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { drive, itKeepsTheRxContract } from "./harness.js";

function rows(...runs) {
  const lists = new ListBuilder();
  for (const [, ...items] of runs) lists.add(items);
  return {
    kind: "rows",
    ...lists.build(),
    baskets: Int32Array.from(runs, ([basket]) => basket),
    vocabulary: new StringVocabulary(),
  };
}

describe("gatherBaskets", () => {
  itKeepsTheRxContract(gatherBaskets, () => [rows([0, 1])]);

  it("joins each basket's runs at the end, and keeps an empty one", async () => {
    const { send, source } = drive(gatherBaskets());
    expect(await send(rows([0, 1, 2], [1]), rows([3, 4], [0, 3]))).toEqual([]);
    source.complete();
    const [batch] = await send();
    expect([0, 1, 2].map((index) => [batch.ids.at(index), ...listAt(batch, index)])).toEqual([
      [0, 1, 2, 3],
      [1],
      [3, 4],
    ]);
  });
});
