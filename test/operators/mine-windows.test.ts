import { describe, expect, it } from "vitest";
import { mineWindows } from "../../operators/mine-windows.js";
import { checkpoint, contextOf, countedWindow, drive, itKeepsTheRxContract, textOf } from "./harness.js";

describe("mineWindows", () => {
  itKeepsTheRxContract(
    () => mineWindows(contextOf()),
    () => [countedWindow(10, "a | a")],
  );

  it("finds the itemsets and rules that the settings ask for", async () => {
    const context = contextOf({ minCount: "2", kind: "closed", minConfidence: "1" });
    const [mined] = await drive(mineWindows(context)).send(countedWindow(10, "b a | a b | a c"));
    expect(textOf({ ...mined, lists: mined.itemsets })).toEqual(["a b:2", "a:3"]);
    expect(textOf({ ...mined, lists: mined.rules.antecedents })).toEqual(["b"]);
    expect(mined.totals).toMatchObject({ baskets: 3, minCount: 2, highestCount: 3 });
  });

  it("fails one window alone, and lets other messages pass in order", async () => {
    const { send } = drive(mineWindows(contextOf({ minCount: "1", maxItemsets: "2" })));
    const out = await send(countedWindow(10, "a b"), checkpoint(10), countedWindow(20, "a"));
    expect(out.map(({ kind }) => kind)).toEqual(["failed", "checkpoint", "mined"]);
    expect(out[0]).toMatchObject({ window: { end: 10 }, baskets: 1, error: { code: "TOO_MANY_RESULTS" } });
  });
});
