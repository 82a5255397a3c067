import { EMPTY, Subject } from "rxjs";
import { describe, expect, it, vi } from "vitest";
import { holdWindows, WINDOWS_AHEAD } from "../../operators/hold-windows.js";
import { parseWindow } from "../../schemas/data/window.js";
import { drive, itKeepsTheRxContract, shardOf, windowAt } from "./harness.js";

const START = { resume: { offset: 0, watermark: -Infinity }, finishedUpTo: -Infinity, finishedOffset: 0 };

/** The events that close a window at each end. */
const closing = (...ends) =>
  ends.flatMap((end) => [
    { kind: "window", window: windowAt(end), load: () => shardOf("a") },
    { kind: "progress", closedUpTo: end, resume: { offset: 100 * end, watermark: end } },
  ]);

function hold(window = "tumbling:10", start = START) {
  const finished = new Subject();
  const driven = drive(holdWindows(parseWindow(window), start, finished));
  const close = async (...ends) => (await driven.send(...closing(...ends))).at(-1);
  const finish = (upTo, offset = 0) => finished.next({ kind: "finished", upTo, offset }) ?? close();
  return { close, finish, finished, driven };
}
const endsOf = ({ shards }) => shards.map(({ end }) => end);

describe("holdWindows", () => {
  itKeepsTheRxContract(
    () => holdWindows(parseWindow("tumbling:10"), START, EMPTY),
    () => closing(10),
  );

  it("moves the commit only past windows that the reconciler has finished, and frees them", async () => {
    const { close, finish } = hold();
    const before = await close(10, 20, 30);
    expect(before).toMatchObject({ count: 3, readyUpTo: 30, resume: START.resume });
    await finish(25, 7);
    const after = await finish(10, 8);
    expect(after).toMatchObject({ count: 1, finishedUpTo: 25, finishedOffset: 7, standing: null });
    expect([after.resume, endsOf(after), endsOf(before)]).toEqual([
      { offset: 2000, watermark: 20 },
      [30],
      [10, 20, 30],
    ]);
  });

  it("drops finished windows that a restart builds again", async () => {
    const held = await hold("tumbling:10", { ...START, finishedUpTo: 20 }).close(10, 20, 30);
    expect([endsOf(held), held.resume.offset]).toEqual([[30], 2000]);
  });

  it("offers only so many windows at once", async () => {
    const { close, finish } = hold();
    const ends = Array.from({ length: WINDOWS_AHEAD + 2 }, (_, index) => index + 1);
    expect(await close(...ends)).toMatchObject({ count: WINDOWS_AHEAD + 2, readyUpTo: WINDOWS_AHEAD });
    expect(endsOf(await finish(1))).toEqual(ends.slice(1, -1));
    expect((await finish(2)).readyUpTo).toBe(WINDOWS_AHEAD + 2);
  });

  it("keeps a cumulative window's last finished shard, until the end", async () => {
    const { close, finish } = hold("cumulative:10");
    await close(10, 20, 40);
    expect([(await finish(30)).standing.end, (await finish(Infinity)).standing]).toEqual([20, null]);
  });

  it("copies a shard's baskets out once, and only when asked", async () => {
    const [window, progress] = closing(10);
    const load = vi.fn(window.load);
    const { shards } = (await hold().driven.send({ ...window, load }, progress)).at(-1);
    expect(load).not.toHaveBeenCalled();
    expect(shards[0].load()).toBe(shards[0].load());
  });

  it("stops listening to the reconciler when it is unsubscribed", () => {
    const { finished, driven } = hold();
    driven.subscription.unsubscribe();
    expect(finished.observed).toBe(false);
  });
});
