import { from, Subject } from "rxjs";
import { describe, expect, it } from "vitest";
import { answerEarly } from "../../operators/answer-early.js";
import { groupBaskets } from "../../operators/group-baskets.js";
import { holdWindows } from "../../operators/hold-windows.js";
import { windowBaskets } from "../../operators/window-baskets.js";
import { contextOf, drive, itKeepsTheRxContract, textOf } from "./harness.js";
import { eventsOf, START, steady } from "./rows.js";

const PEEK = { round: 1, view: -1, message: { kind: "peek", partition: 0 } };
const wanted = (view, upTo) => ({ round: 1, view, message: { kind: "wanted", partition: 0, upTo } });

/** A partition that reads a log, a row at a time, as far as the test says. */
function partitionOf(window, log) {
  const context = contextOf({ window, minCount: "1" }, 1);
  const [spec, looks, rows, events] = [context.settings.window, {}, new Subject(), [...eventsOf(log, 0, 1)]];
  const state = { offset: 0, holding: null };
  const start = { resume: START, finishedUpTo: -Infinity, finishedOffset: 0 };
  rows
    .pipe(
      groupBaskets(spec, { looks }),
      windowBaskets(spec, undefined, looks),
      holdWindows(spec, start, from([])),
    )
    .subscribe((holding) => Object.assign(state, { holding }));
  const watched = { looks, holding: () => state.holding, betweenFetches: async (look) => look(state.offset) };
  const read = (count) => {
    for (let left = count; left > 0; left--) rows.next(events[state.offset++]);
  };
  return { read, state, operator: answerEarly(context, watched) };
}

describe("answerEarly", () => {
  itKeepsTheRxContract(
    () => partitionOf("all", []).operator,
    () => [PEEK],
  );

  it("answers from the view that was set aside, whatever has been read since", async () => {
    const { read, operator } = partitionOf(
      "all",
      ["a", "b", "c"].map((item) => ({ basket: "one", item })),
    );
    const driven = drive(operator);
    read(2);
    expect(await driven.send(PEEK)).toMatchObject([{ view: 2, message: { kind: "seen", ends: [Infinity] } }]);
    read(1);
    expect(textOf((await driven.send(wanted(2, Infinity)))[0].message)).toEqual(["a b:1", "a:1", "b:1"]);
    await driven.send(PEEK);
    expect(await driven.send(wanted(2, Infinity))).toMatchObject([{ view: 2, message: { kind: "gone" } }]);
  });

  it("has the windows that closed here, as another partition may still hold them open", async () => {
    const { read, operator } = partitionOf("sliding:10/5", [...steady(7), { watermark: 5 }]);
    const driven = drive(operator);
    read(8);
    expect((await driven.send(PEEK))[0].message).toMatchObject({
      closedUpTo: 5,
      ends: [5, 10, 15],
      presentEnd: 10,
    });
    const proposals = await driven.send(...[5, 10, 15, 20].map((end) => wanted(8, end)));
    expect(proposals.map(({ message }) => message.baskets)).toEqual([5, 7, 2, 0]);
  });

  it("names the 16 windows that are nearest to the latest basket", async () => {
    const { read, operator } = partitionOf("sliding:100/1", steady(40));
    read(40);
    expect((await drive(operator).send(PEEK))[0].message.ends).toEqual(
      steady(16, 25).map(({ time }) => time),
    );
  });

  it("shows nothing while rows are being read again", async () => {
    const { state, operator } = partitionOf("all", []);
    state.offset = null;
    expect(await drive(operator).send(PEEK)).toMatchObject([{ message: { kind: "gone" } }]);
  });
});
