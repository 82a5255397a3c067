import { expect, it } from "vitest";
import { ResultsIndex } from "../../../pipelines/topics/results-index.js";

/** Keys in order of offset. Each window follows the one that ends 1 earlier, and has two itemsets. */
function indexOf(keys, more = {}) {
  const index = new ResultsIndex();
  for (const [offset, key] of keys.split(" ").entries())
    index.add(key, offset, () => ({
      previous: String(key - 1),
      totals: { itemsets: 2, failure: null },
      ...more,
    }));
  return index;
}
const chainOf = (index) => index.chain().map(({ key, isWhole }) => `${key}${isWhole ? "" : " changes"}`);

it("leaves out a window that has lost a record, however often the others come", () => {
  const index = indexOf("1/itemset/1 1/itemset/1 1 2/itemset/0 2 2/itemset/1 stray 3/itemset/0");
  expect([chainOf(index), index.offsetAfter("1"), index.hasClosed("3")]).toEqual([["2"], 3, false]);
});

it("does not reach over a gap to an old window that was written again", () => {
  expect(chainOf(indexOf("5/itemset/0 5/itemset/1 5 3/itemset/0 3/itemset/1 3"))).toEqual(["5"]);
});

it("tells the whole windows of a changelog from its changes", () => {
  const keys = "1/whole/1/2 1 2/changes/0/1 2 3/whole/0/2 3/changes/0/1 3 4/whole/1/2 4/whole/0/2 4";
  expect(chainOf(indexOf(keys, { parts: 0 }))).toEqual(["2 changes", "3 changes", "4"]);
});
