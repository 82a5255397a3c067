import fc from "fast-check";
import { firstValueFrom, from, lastValueFrom, Observable, of, Subject, throwError, toArray } from "rxjs";
import { describe, expect, it, vi } from "vitest";
import { findItemsets, groupBaskets, trackChanges, windowBaskets } from "../../pipelines/api/operators.js";
import { anyThreshold, anyWindow, shuffledRows, thresholdOption } from "../support/arbitraries.js";
import { comparable, referenceResults } from "../support/reference-windows.js";

const all = (chain) => lastValueFrom(chain.pipe(toArray()));
const row = (basket, item, time?) => ({ basket, item, time });

function watch(operator) {
  const source = new Subject();
  const seen = [];
  source.pipe(operator).subscribe((value) => seen.push(value));
  return { source, seen };
}

describe("groupBaskets", () => {
  it("joins a basket's rows, wherever they are, into a set", async () => {
    const rows = of({ ...row(1, "a"), label: "Ann" }, row(2, " b "), row("1", 7), row(1, "a"), row(2, ""));
    expect(await all(rows.pipe(groupBaskets()))).toEqual([
      { id: "1", items: ["a", "7"], labels: ["Ann", null], time: null },
      { id: "2", items: ["b"], labels: [null], time: null },
    ]);
  });

  it("lets baskets go in order of time as watermarks pass them", () => {
    const { source, seen } = watch(groupBaskets());
    for (const value of [row("y", "a", 5), row("x", "a", new Date(3)), row("z", "a", 9)]) source.next(value);
    expect(seen).toEqual([]);
    source.next({ watermark: 9 });
    expect(seen.map(({ id, watermark }) => id ?? watermark)).toEqual(["x", "y", 9]);
  });

  it("keeps a watermark behind the latest row, with grace", () => {
    const { source, seen } = watch(groupBaskets({ grace: "2ms" }));
    for (const value of [row("x", "a", 1), row("y", "a", 3), row("x", "b", 1), row("z", "a", 4)])
      source.next(value);
    expect(seen.filter(({ id }) => id)).toMatchObject([{ id: "x", items: ["a", "b"] }]);
  });

  it("hands over a late row, and fails on one that nobody takes", async () => {
    const rows = of({ watermark: 5 }, row("x", "a", 4));
    const onLate = vi.fn();
    await all(rows.pipe(groupBaskets({ onLate })));
    expect(onLate.mock.calls).toEqual([[{ id: "x", items: ["a"], labels: [null], time: 4 }]]);
    await expect(all(rows.pipe(groupBaskets()))).rejects.toThrow(/basket "x" came after/);
  });

  it.each([
    [null, /basket must be a string or a number/],
    [row(" ", "a"), /must not be blank/],
    [row("x", {}), /an item must be/],
    [row("x", "a", "2020"), /a time must be/],
    [row("x", "a", new Date(Number.NaN)), /a time must be/],
    [{ watermark: null }, /a time must be/],
  ])("refuses %j", async (value, message) => {
    await expect(all(of(value).pipe(groupBaskets()))).rejects.toThrow(message);
  });
});

describe("windowBaskets", () => {
  it("closes a window by position with its last basket", () => {
    const { source, seen } = watch(windowBaskets({ window: "tumbling:2" }));
    source.next(["a"]);
    expect(seen).toEqual([]);
    source.next({ items: [] });
    expect(seen).toMatchObject([{ window: { start: 0, end: 2 } }]);
  });

  it("counts the baskets that have no time, and hands over late ones", async () => {
    const [onLeftOut, onLate] = [vi.fn(), vi.fn()];
    const baskets = of(
      ["a"],
      { items: ["a"], time: 1500 },
      { watermark: 2000 },
      { id: "z", items: [], time: 0 },
    );
    const windows = await all(baskets.pipe(windowBaskets({ window: "tumbling:1s", onLeftOut, onLate })));
    expect(windows).toMatchObject([{ window: { start: 1000, end: 2000 } }]);
    expect(onLeftOut.mock.calls).toEqual([[1]]);
    expect(onLate.mock.calls).toMatchObject([[{ id: "z" }]]);
  });

  it("says what is missing from a chain", async () => {
    await expect(all(of(row("x", "a")).pipe(windowBaskets()))).rejects.toThrow(/through groupBaskets/);
    await expect(all(of(["a"]).pipe(findItemsets()))).rejects.toThrow(/put windowBaskets before/);
    await expect(all(of().pipe(findItemsets({ window: "all" })))).rejects.toThrow(/to windowBaskets/);
    expect(() => windowBaskets({ window: "tumbling:5", time: "timestamp" })).toThrow(/needs a unit/);
  });
});

describe("the whole chain", () => {
  const chain = (rows, options = {}) =>
    rows.pipe(
      groupBaskets(),
      windowBaskets({ window: "tumbling:1" }),
      findItemsets({ minCount: 1, ...options }),
    );

  it("agrees with brute force", async () => {
    await fc.assert(
      fc.asyncProperty(
        shuffledRows,
        anyWindow,
        anyThreshold,
        async ({ baskets, rows }, window, threshold) => {
          const found = from(rows).pipe(
            groupBaskets(),
            windowBaskets({ window, time: "year" }),
            findItemsets({ ...thresholdOption(threshold), plan: "son" }),
          );
          expect((await all(found)).map(comparable)).toEqual(
            referenceResults(baskets, { window, ...threshold }),
          );
        },
      ),
      { seed: 6, numRuns: 100 },
    );
  });

  it("carries labels through, and finds rules", async () => {
    const rows = of({ ...row(1, "a"), label: "Ann" }, row(1, "b"));
    const [{ rules }] = await all(chain(rows, { minConfidence: 1 }));
    expect(rules.at(0)).toMatchObject({ antecedentLabels: ["Ann"], consequentLabels: ["b"], confidence: 1 });
  });

  it("misses nothing that a hot source sends right after the subscription", async () => {
    const rows = new Subject();
    const found = all(chain(rows));
    rows.next(row(1, "a"));
    rows.complete();
    expect(await found).toHaveLength(1);
  });

  it("keeps its state for each subscription", async () => {
    const found = chain(of(row(1, "a"), row(2, "b")));
    expect((await all(found)).map(comparable)).toEqual((await all(found)).map(comparable));
  });

  it("passes on an error, and completes with an empty source", async () => {
    await expect(all(chain(throwError(() => new Error("broken"))))).rejects.toThrow("broken");
    expect(await all(chain(of()))).toEqual([]);
  });

  it("lets go of its source after an early unsubscribe", async () => {
    const release = vi.fn();
    const rows = new Observable((subscriber) => {
      subscriber.next(row(1, "a", 0));
      subscriber.next({ watermark: 1 });
      return release;
    });
    await firstValueFrom(chain(rows));
    await vi.waitFor(() => expect(release).toHaveBeenCalledOnce());
  });

  it("tells what changed from one window to the next", async () => {
    const updates = await all(
      of(["a"], ["b"], ["a"], ["a", "c"]).pipe(
        windowBaskets({ window: "tumbling:2" }),
        findItemsets({ minCount: 1, maxSize: 1 }),
        trackChanges(),
      ),
    );
    expect(updates[1].changes()).toMatchObject([
      { items: ["a"], change: "changed", count: 2, previousCount: 1 },
      { items: ["c"], change: "added", previousCount: null },
      { items: ["b"], change: "removed" },
    ]);
  });
});
