import { lastValueFrom, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { answer } from "../../operators/answer-requests.js";
import { propose } from "../../operators/propose-candidates.js";
import { openEnds, reconcileEarly } from "../../operators/reconcile-early.js";
import { contextOf, shardOf, textOf } from "./harness.js";

const context = contextOf({ window: "tumbling:10", minCount: "3" });
const SHARDS = { 10: ["a b | a b | c", "a b | c | c"], 20: ["", ""] };

function ask(request) {
  const shard = { end: request.upTo, load: () => shardOf(SHARDS[request.upTo][request.partition]) };
  return request.kind === "wanted"
    ? propose(context, request.partition, shard)
    : answer(context, request, shard);
}
const counted = (asking) =>
  lastValueFrom(reconcileEarly(context, [10, 20], asking, () => "id").pipe(toArray()));

describe("reconcileEarly", () => {
  it("counts each window that holds a basket", async () => {
    const [{ window, baskets, found, vocabulary }, ...others] = await counted(ask);
    expect([window, baskets, others]).toEqual([{ start: 0, end: 10 }, 6, []]);
    expect(textOf({ lists: found.itemsets, vocabulary })).toEqual(["a b:3", "a:3", "b:3", "c:3"]);
  });

  it("fails a window whose round breaks off", async () => {
    const error = new Error("gone");
    const breaking = (request) => (request.kind === "wanted" ? ask(request) : Promise.reject(error));
    expect(await counted(breaking)).toMatchObject([{ kind: "failed", error }]);
  });

  it("leaves out the windows that have closed everywhere", () => {
    const seen = [
      { closedUpTo: 10, ends: [10, 20], presentEnd: 20 },
      { closedUpTo: 30, ends: [10, 30, 40], presentEnd: 40 },
    ];
    expect([openEnds(seen, -Infinity), openEnds(seen, 20)]).toEqual([
      [20, 30, 40],
      [30, 40],
    ]);
  });
});
