import { NEVER, of, Subject } from "rxjs";
import { describe, expect, it } from "vitest";
import { addEarly } from "../../operators/add-early.js";
import { drive, itKeepsTheRxContract, windowAt } from "./harness.js";

const resultAt = (end) => ({ window: windowAt(end) });

describe("addEarly", () => {
  itKeepsTheRxContract(
    () => addEarly(of(null), () => NEVER),
    () => [resultAt(10)],
  );

  it("shows results so far once it has caught up, and none after a window's final one", async () => {
    const [caughtUp, early] = [new Subject(), new Subject()];
    const driven = drive(addEarly(caughtUp, () => early));
    early.next(resultAt(30));
    driven.source.next(resultAt(10));
    caughtUp.next(null);
    for (const end of [10, 20, 30]) early.next(resultAt(end));
    driven.source.next(resultAt(20));
    early.next(resultAt(20));
    driven.source.complete();
    expect(driven.values.map(({ window, final }) => `${window.end} ${final}`)).toEqual([
      "10 true",
      "20 false",
      "30 false",
      "20 true",
    ]);
    expect([driven.ending, early.observed]).toEqual(["complete", false]);
  });
});
