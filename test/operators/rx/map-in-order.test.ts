import { lastValueFrom, of, range, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { mapInOrder } from "../../../operators/rx/map-in-order.js";

const turn = () => new Promise(setImmediate);

describe("mapInOrder", () => {
  it("emits in the order of the values, and works on only so many at once", async () => {
    const finish = [];
    const work = (value) => new Promise((resolve) => finish.push(() => resolve(value)));
    const results = [];
    range(0, 3)
      .pipe(mapInOrder(work, 2))
      .subscribe((value) => results.push(value));
    expect(finish).toHaveLength(2);
    finish[1]();
    await turn();
    finish[2]();
    await turn();
    expect(results).toEqual([]);
    finish[0]();
    await turn();
    expect(results).toEqual([0, 1, 2]);
  });

  it("fails when the work does", async () => {
    const results = of(1).pipe(
      mapInOrder(() => Promise.reject(new Error("no")), 2),
      toArray(),
    );
    await expect(lastValueFrom(results)).rejects.toThrow("no");
  });

  it("starts no more work after an unsubscribe", async () => {
    const started = [];
    range(0, 9)
      .pipe(mapInOrder(async (value) => started.push(value), 2))
      .subscribe()
      .unsubscribe();
    await turn();
    expect(started).toEqual([0, 1]);
  });
});
