import { describe, expect, it } from "vitest";
import { HeldWindows } from "../../../pipelines/worker/held-windows.js";
import { StringVocabulary } from "../../../schemas/data/vocabulary.js";

const START = { position: 0, watermark: -Infinity };

/** Closes a window for each end. Its one item is named after it. */
function close(held, ...ends) {
  for (const end of ends) {
    const vocabulary = new StringVocabulary();
    const baskets = {
      offsets: Int32Array.of(0, 1),
      items: Int32Array.of(vocabulary.intern(`in ${end}`, null)),
    };
    held.add({ kind: "window", window: { start: null, end }, load: () => ({ baskets, vocabulary }) });
    held.add({ kind: "progress", closedUpTo: end, resume: { position: 100 * end, watermark: end } });
  }
  return held;
}

const itemOf = async (held, end) => (await held.shareOf(end)).vocabulary.id(0);

describe("HeldWindows", () => {
  it("moves the commit only past windows that the reconciler has finished, and frees them", async () => {
    const held = close(new HeldWindows(false, START, -Infinity), 10, 20, 30);
    expect([held.size, held.countBefore(30), held.resume]).toEqual([3, 2, START]);
    held.finish(25);
    held.finish(10);
    expect([held.size, held.finishedUpTo, held.resume]).toEqual([1, 25, { position: 2000, watermark: 20 }]);
    expect([held.shareOf(20), await itemOf(held, 30)]).toEqual([null, "in 30"]);
  });

  it("drops finished windows that a restart builds again", () => {
    const held = close(new HeldWindows(false, START, 20), 10, 20, 30);
    expect([held.size, held.shareOf(10), held.resume.position]).toEqual([1, null, 2000]);
  });

  it("answers for a cumulative window with the last one that gained a basket, though that is finished", async () => {
    const held = close(new HeldWindows(true, START, -Infinity), 10, 40);
    expect(await itemOf(held, 20)).toBe("in 10");
    held.finish(20);
    expect([await itemOf(held, 30), await itemOf(held, 50)]).toEqual(["in 10", "in 40"]);
  });

  it("has no stand-in for any other window", () => {
    expect(() => close(new HeldWindows(false, START, -Infinity), 10, 30).shareOf(20)).toThrow(
      "never proposed",
    );
  });

  it("wakes a waiting reader only once there is room", async () => {
    const held = close(new HeldWindows(false, START, -Infinity), 10, 20, 30);
    const woken = held.until(() => held.size < 2).then(() => held.finishedUpTo);
    held.finish(10);
    await new Promise(setImmediate);
    held.finish(20);
    expect(await woken).toBe(20);
  });
});
