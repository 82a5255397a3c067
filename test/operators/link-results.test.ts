import { describe, expect, it } from "vitest";
import { linkResults } from "../../operators/link-results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkpoint, contextOf, drive, itKeepsTheRxContract, listsOf, windowAt } from "./harness.js";

const make = (after = "") => linkResults(contextOf({ minSupport: "0.5" }).settings, after);
const head = (end) => ({ window: windowAt(end), baskets: 6, proposedBy: "eclat" });
const labelled = (end) => {
  const names = { ids: ["a"], labels: ["A"] };
  return {
    kind: "labelled",
    ...head(end),
    totals: head(end),
    itemsets: listsOf("a:3").lists,
    rules: null,
    ...names,
  };
};

describe("linkResults", () => {
  itKeepsTheRxContract(make, () => [labelled(10), checkpoint(10)]);

  it("links each window to the last, over steps with none and windows that another has published", async () => {
    const out = await drive(make("0")).send(
      ...[
        labelled(10),
        checkpoint(10, 1),
        checkpoint(20, 2),
        { kind: "published", ...head(30) },
        checkpoint(30, 3),
      ],
      ...[labelled(40), checkpoint(40, 4)],
    );
    expect(
      out.map((one) => [one.result?.window.end, one.previous, one.lastWindow, one.finishedUpTo, one.offset]),
    ).toEqual([
      [10, "0", "10", 10, 1],
      [undefined, "10", "10", 20, 2],
      [undefined, "10", "30", 30, 3],
      [40, "30", "40", 40, 4],
    ]);
    expect([...out[0].result.itemsets]).toEqual([{ items: ["a"], labels: ["A"], count: 3, support: 0.5 }]);
  });

  it("publishes a fault that other options would avoid as the window's result", async () => {
    const error = new BasketflowError("TOO_MANY_RESULTS", "Too many: try --top, or --output count.");
    const [{ result }] = await drive(make()).send({ kind: "failed", ...head(10), error }, checkpoint(10));
    expect(result).toMatchObject({ failure: "Too many: try --top.", baskets: 6, minCount: 3, itemsets: [] });
  });

  it("stops at any other fault", async () => {
    const [driven, error] = [drive(make()), new Error("a thread died")];
    await driven.send({ kind: "failed", ...head(10), error });
    expect(driven.ending).toBe(error);
  });
});
