import { describe, expect, it } from "vitest";
import { proposeCandidates } from "../../operators/propose-candidates.js";
import { contextOf, drive, holdingOf, itKeepsTheRxContract, textOf } from "./harness.js";

const make = (context = contextOf({ minCount: "4" })) => proposeCandidates(context, 1);
const said = (messages) => messages.map(({ kind, upTo }) => `${kind} ${upTo}`);

describe("proposeCandidates", () => {
  itKeepsTheRxContract(make, () => [holdingOf({ 10: "a" })]);

  it("proposes what is frequent in the shard, at its part of the threshold", async () => {
    const [proposal] = await drive(make()).send(holdingOf({ 10: "a b | a b | a c" }));
    expect(proposal).toMatchObject({ partition: 1, upTo: 10, baskets: 3, localMinCount: 2, declined: null });
    expect(textOf(proposal)).toEqual(["a b:2", "a:3", "b:2"]);
  });

  it("proposes each shard once and in order, and then says how far it has got", async () => {
    const { send } = drive(make());
    expect(
      said(await send(holdingOf({ 10: "a" }), holdingOf({ 10: "a", 20: "b" }, { readyUpTo: 40 }))),
    ).toEqual(["proposal 10", "proposal 20", "proposedUpTo 40"]);
    expect(await send(holdingOf({ 20: "b" }, { readyUpTo: 40, finishedUpTo: 10 }))).toEqual([]);
  });

  it("passes over a shard that is finished while an earlier one is mined", async () => {
    const holdings = [holdingOf({ 10: "a", 20: "b", 30: "c" }), holdingOf({ 30: "c" }, { finishedUpTo: 20 })];
    expect(said(await drive(make()).send(...holdings))).toEqual(["proposal 10", "proposal 30"]);
  });

  it("fails when the mining does", async () => {
    const error = new Error("no thread");
    const driven = drive(make({ ...contextOf(), compute: { run: () => Promise.reject(error) } }));
    await driven.send(holdingOf({ 10: "a" }));
    expect(driven.ending).toBe(error);
  });
});
