import { lastValueFrom, of } from "rxjs";
import { expect, it } from "vitest";
import { explainShortage, MemoryGuard, MemoryShortage } from "../../infra/memory-guard.js";
import { stopAtShortage } from "../../pipelines/job/guard-memory.js";
import { roomFor } from "../../schemas/data/item-lists.js";
import { BasketflowError } from "../../schemas/errors.js";

function guardOf({ live, garbage = 0, arrays = 0 }) {
  const seen = { collections: 0 };
  const use = () => live + (seen.collections === 0 ? garbage : 0);
  const gauges = { heapLimit: 100, memoryLimit: 100, heap: use, resident: use, arrays: () => arrays };
  return {
    seen,
    guard: new MemoryGuard({ ...gauges, peak: () => live + garbage, collect: () => seen.collections++ }),
  };
}

it.each(["need", "needHeap"])("%s collects only near the limit, and does not count garbage", (need) => {
  const [roomy, littered] = [guardOf({ live: 50, garbage: 20 }), guardOf({ live: 50, garbage: 45 })];
  for (const { guard } of [roomy, littered]) guard[need](10);
  expect([roomy.seen.collections, littered.seen.collections]).toEqual([0, 1]);
  expect(() => guardOf({ live: 50 }).guard[need](45)).toThrow(MemoryShortage);
});

it("keeps room to copy the arrays", () => {
  guardOf({ live: 50, arrays: 30 }).guard.needRoomToCopy();
  expect(() => guardOf({ live: 50, arrays: 45 }).guard.needRoomToCopy()).toThrow(/larger container/);
});

it("explains a thread's full heap and a refused array, and leaves other errors alone", () => {
  const full = Object.assign(new Error("terminated"), { code: "ERR_WORKER_OUT_OF_MEMORY" });
  for (const error of [full, new RangeError("Array buffer allocation failed")])
    expect(explainShortage(error)).toMatchObject({ code: "INPUT_LIMIT", cause: error });
  const other = new Error("no");
  expect(explainShortage(other)).toBe(other);
});

it("stops at a shortage, but lets a window fail for a limit that every process has", async () => {
  const through = (error) => lastValueFrom(of({ kind: "failed", error }).pipe(stopAtShortage()));
  await expect(through(new MemoryShortage("full", "grow"))).rejects.toThrow(/^full: grow/);
  await expect(through(new BasketflowError("INPUT_LIMIT", "long"))).resolves.toMatchObject({
    kind: "failed",
  });
});

it("grows an array up to what 32 bits can index, and names the cure past that", () => {
  expect([roomFor(11, 10), roomFor(2 ** 30 + 1, 2 ** 30)]).toEqual([20, 2 ** 31 - 1]);
  expect(() => roomFor(2 ** 31, 2 ** 30)).toThrow(/2\^31 rows.*more partitions/);
});
