import { describe, expect, it } from "vitest";
import { groupBaskets } from "../../operators/group-baskets.js";
import { parseWindow } from "../../schemas/data/window.js";
import { itKeepsTheRxContract } from "./harness.js";
import { read } from "./partition-chain.js";
import { eventsOf, jobOf } from "./rows.js";

/** A log from text: `x3a` puts item a into basket x at time 3, and `|10` is a watermark. */
const logOf = (text) =>
  text.split(" ").map((entry) => {
    const [, basket, time, item] = /^(.)(\d+)(.?)$/.exec(entry);
    return basket === "|" ? { watermark: Number(time) } : { basket, item, time: Number(time) };
  });

function outcomeOf(window, text, edition = 2) {
  const { windows, late } = read(logOf(text), jobOf({ window }, edition));
  return [
    windows.map(({ end, lists }) => `${end}: ${lists.map((list) => list.join("")).join(" ")}`).join(", "),
    late,
  ];
}

describe("groupBaskets", () => {
  itKeepsTheRxContract(
    () => groupBaskets(parseWindow("tumbling:10")),
    () => eventsOf(logOf("x3a |10")),
  );

  it("does not split a basket whose last row comes just after its window has closed", () => {
    expect(outcomeOf("tumbling:10", "x9a |10 x11b y12c")).toEqual(["10: a, 20: c", [2]]);
  });

  it("does not make half a basket of one whose first row was late", () => {
    expect(outcomeOf("tumbling:10", "|10 x9a x11b y12c")).toEqual(["20: c", [1, 2]]);
  });

  it("forgets a basket a window after its last row, so that its id can be used again", () => {
    expect(outcomeOf("tumbling:10", "x9a |10 |20 x21b")).toEqual(["10: a, 30: b", []]);
  });

  it("counts a late basket in the sliding windows that are still open, and reports it", () => {
    expect(outcomeOf("sliding:30/10", "x9a |10 y3b y4c z15d |30 w2e")).toEqual([
      "10: a, 20: bc a d, 30: bc a d, 40: d",
      [2, 3, 6],
    ]);
  });

  it("counts a late basket in every later cumulative window, the next being one that gained a basket", () => {
    expect(outcomeOf("cumulative:10", "x9a |20 y3b |30 z45c")).toEqual(["10: a, 30: a b, 50: a b c", [2]]);
  });

  it.each(["sliding:30/10", "cumulative:10"])(
    "counts a row that is sent again after its close once, in %s",
    (window) => {
      expect(outcomeOf(window, "x9a |10 x9a |20 x9a")[0]).toBe(outcomeOf(window, "x9a |10 |20")[0]);
    },
  );

  it("keeps the first edition's rules for its jobs", () => {
    expect(outcomeOf("tumbling:10", "x9a |10 x11b", 1)).toEqual(["10: a, 20: b", []]);
    expect(outcomeOf("sliding:20/10", "x9a |10 y3b", 1)).toEqual(["10: a, 20: a", [2]]);
  });
});
