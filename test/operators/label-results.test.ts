import { describe, expect, it } from "vitest";
import { labelResults } from "../../operators/label-results.js";
import { contextOf, drive, itKeepsTheRxContract, listsOf, windowAt } from "./harness.js";

const mined = (vocabulary = listsOf("a b").vocabulary) => ({
  kind: "mined",
  window: windowAt(10),
  vocabulary,
});
const UNREADABLE = { size: 1, id: () => "a", labels: () => Promise.reject(new Error("no names")) };

describe("labelResults", () => {
  itKeepsTheRxContract(
    () => labelResults(contextOf()),
    () => [mined()],
  );

  it("names each of the window's items", async () => {
    expect(await drive(labelResults(contextOf())).send(mined())).toEqual([
      { kind: "labelled", window: windowAt(10), ids: ["a", "b"], labels: ["A", "B"] },
    ]);
  });

  it("looks up no name when itemsets are only counted", async () => {
    const context = { ...contextOf(), settings: { mining: { countOnly: true } } };
    expect(await drive(labelResults(context)).send(mined(UNREADABLE))).toMatchObject([
      { ids: [], labels: [] },
    ]);
  });

  it("fails the window whose names cannot be read", async () => {
    const [failed] = await drive(labelResults(contextOf())).send(mined(UNREADABLE));
    expect([failed.kind, failed.error.message]).toEqual(["failed", "no names"]);
  });
});
