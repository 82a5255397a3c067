import { NEVER, Subject } from "rxjs";
import { describe, expect, it } from "vitest";
import { reconcileCounts } from "../../operators/reconcile-counts.js";
import { checkpoint, contextOf, drive, itKeepsTheRxContract, listsOf, textOf, windowAt } from "./harness.js";

const CONTEXT = contextOf({ minCount: "4" });
const idOf = (round) => `${round.question} ${textOf(round)}`;

function aligned(end, ...texts) {
  const proposals = texts.map((text, partition) => {
    return {
      partition,
      upTo: end,
      baskets: 5,
      localMinCount: 2,
      miner: "eclat",
      declined: null,
      ...listsOf(text),
    };
  });
  return { kind: "aligned", window: windowAt(end), baskets: 5 * texts.length, proposals };
}

function reconciling() {
  const replies = new Subject();
  const driven = drive(reconcileCounts(CONTEXT, replies, idOf));
  const reply = (...messages) => {
    for (const message of messages) replies.next(message);
    return driven.send();
  };
  return { driven, replies, reply };
}

const answerTo = (request, ...counts) => {
  return { ...request, kind: "answer", ...listsOf(counts.map((count) => `:${count}`).join("|")) };
};
const foundIn = ({ found, vocabulary }) => textOf({ lists: found.itemsets, vocabulary });

describe("reconcileCounts", () => {
  itKeepsTheRxContract(
    () => reconcileCounts(CONTEXT, NEVER, idOf),
    () => [aligned(10, "a:2", "a:2")],
  );

  it("asks nothing when the proposals settle every count", async () => {
    const [counted] = await reconciling().driven.send(aligned(10, "a:2 | b:2", "a:3"));
    expect([counted.kind, counted.baskets, foundIn(counted)]).toEqual(["counted", 10, ["a:5"]]);
  });

  it("has every partition count the candidates in doubt, and takes a resent answer once", async () => {
    const { driven, reply } = reconciling();
    const requests = await driven.send(aligned(10, "a:2 | b:3", "a:3"));
    expect(requests.map(({ partition, id }) => `${partition} ${id}`)).toEqual(["0 count b", "1 count b"]);
    const [first, second] = [answerTo(requests[0], 3), answerTo(requests[1], 1)];
    expect(await reply(first, first, { ...second, id: "another's" }, { ...second, upTo: 20 })).toEqual([]);
    expect((await reply(second, second)).map(foundIn)).toEqual([["a:5", "b:4"]]);
  });

  it("keeps windows and checkpoints in order, though a later window is ready first", async () => {
    const { driven, reply } = reconciling();
    const [request] = await driven.send(aligned(10, "b:3", ""), checkpoint(10), aligned(20, "a:2", "a:2"));
    const out = await reply(answerTo(request, 3), answerTo({ ...request, partition: 1 }, 1));
    expect(out.map(({ window, kind }) => window?.end ?? kind)).toEqual([10, "checkpoint", 20]);
  });

  it("gives up on every window up to one that is gone", async () => {
    const { driven, reply } = reconciling();
    await driven.send(...[10, 20, 30].map((end) => aligned(end, "b:3", "")));
    const out = await reply({ kind: "gone", upTo: 20 });
    expect(out.map(({ kind, window }) => `${kind} ${window.end}`)).toEqual(["published 10", "published 20"]);
  });

  it("fails with its replies, and lets go of them when it ends", () => {
    const [failing, leaving, error] = [reconciling(), reconciling(), new Error("no")];
    failing.replies.error(error);
    leaving.driven.subscription.unsubscribe();
    expect([failing.driven.ending, leaving.replies.observed]).toEqual([error, false]);
  });
});
