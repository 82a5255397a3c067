import { BehaviorSubject } from "rxjs";
import { describe, expect, it } from "vitest";
import { answerRequests } from "../../operators/answer-requests.js";
import { contextOf, drive, holdingOf, itKeepsTheRxContract, listsOf, textOf } from "./harness.js";

const request = (upTo, question = "items", text = "") => {
  return { kind: "request", partition: 1, upTo, id: `q${upTo}`, question, ...listsOf(text) };
};

function answering(holding, window = "tumbling:10") {
  const holdings = new BehaviorSubject(holding);
  return { holdings, driven: drive(answerRequests(contextOf({ window }), holdings)) };
}

describe("answerRequests", () => {
  itKeepsTheRxContract(
    () => answerRequests(contextOf(), new BehaviorSubject(holdingOf({ 10: "a" }))),
    () => [request(10)],
  );

  it("counts lists that are numbered another way, and items that it does not hold", async () => {
    const { driven } = answering(holdingOf({ 10: "a b | a b c | c" }));
    const [answer] = await driven.send(request(10, "count", "z | c | b a | a z"));
    expect(answer).toMatchObject({ kind: "answer", partition: 1, upTo: 10, id: "q10" });
    expect([...answer.lists.counts]).toEqual([0, 2, 2, 0]);
  });

  it("waits for a window that has not closed yet, and answers others meanwhile", async () => {
    const { driven, holdings } = answering(holdingOf({ 10: "a" }));
    expect((await driven.send(request(20), request(10))).map(textOf)).toEqual([["a:1"]]);
    holdings.next(holdingOf({ 10: "a", 20: "b | b" }));
    expect((await driven.send()).map(textOf)).toEqual([["b:2"]]);
  });

  it("says that a finished window is gone", async () => {
    const { driven } = answering(holdingOf({}, { readyUpTo: -Infinity, finishedUpTo: 20 }));
    expect(await driven.send(request(20))).toEqual([{ kind: "gone", partition: 1, upTo: 20, id: "q20" }]);
  });

  it("answers for a cumulative window with the last shard that gained a basket, though that is finished", async () => {
    const [standing] = holdingOf({ 10: "a" }).shards;
    const held = holdingOf({ 40: "b" }, { standing, finishedUpTo: 20, readyUpTo: 50 });
    const answers = await answering(held, "cumulative:10").driven.send(request(30), request(50));
    expect(answers.map(textOf)).toEqual([["a:1"], ["b:1"]]);
  });

  it("has no stand-in for any other window", async () => {
    const { driven } = answering(holdingOf({ 10: "a", 30: "b" }));
    await driven.send(request(20));
    expect(driven.ending.message).toMatch("never proposed");
  });
});
