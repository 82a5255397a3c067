import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { answer } from "../../mining/plans/answer.js";
import { reconcile } from "../../mining/plans/reconcile.js";
import { groupBaskets } from "../../operators/group-baskets.js";
import { shardOf } from "../../operators/hold-windows.js";
import { allPanes, proposePane } from "../../operators/pane-proposals.js";
import { propose } from "../../operators/propose-candidates.js";
import { PaneFollower } from "../../operators/state/pane-follower.js";
import { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { windowBaskets } from "../../operators/window-baskets.js";
import { decodeLists, encodeLabelledLists } from "../../pipelines/topics/lists.js";
import { contextOf, textOf } from "./harness.js";

const context = contextOf({ window: "sliding:4/1", minCount: "1" }, 1);
const spec = context.settings.window;

/** The shards of a log such as `a=Old@0 |1 a@1`: a basket of one item with a label and a time, or a watermark. */
function shardsOf(log) {
  const [vocabulary, events, shards] = [new RecyclingVocabulary(), [], []];
  const rows = new RowBuilder(vocabulary);
  for (const [offset, entry] of log.split(" ").entries()) {
    const [, id, label = null, time] = /(\w)(?:=(\w+))?@(\d+)/.exec(entry) ?? [];
    if (id === undefined) {
      events.push(...rows.take(), { kind: "watermark", time: Number(entry.slice(1)), offset });
      continue;
    }
    rows.enterBasket(offset);
    rows.addItem(vocabulary.intern(id, label, offset));
    rows.endRow(Number(time));
  }
  from([...events, ...rows.take()])
    .pipe(groupBaskets(spec, { linger: 4, onLate() {} }), windowBaskets(spec))
    .subscribe((event) => event.kind === "window" && shards.push(shardOf(event)));
  return shards;
}

const sent = async (named) => decodeLists(await encodeLabelledLists(named), true);

/** Each window's labels, and how often the follower had to ask for all of it. */
async function follow(shards) {
  const [follower, seen] = [new PaneFollower(context), { labels: [], asked: 0 }];
  for (const shard of shards) {
    const proposal = proposePane(context, 0, shard);
    const head = { window: { start: shard.end - 4, end: shard.end }, baskets: proposal.baskets };
    const askForAll = async () => ++seen.asked && [await sent(allPanes(shard, shard.end, spec))];
    const { vocabulary } = await follower.count(
      { ...head, proposals: [{ ...proposal, ...(await sent(proposal)) }] },
      askForAll,
    );
    seen.labels.push(String(await vocabulary.labels([0])));
  }
  return seen;
}

describe("panes", () => {
  it("hold each basket once, a late one with its age", () => {
    const shards = shardsOf("a@0 b@1 |2 c@0 d@2");
    expect(shards.map((shard) => textOf(proposePane(context, 0, shard)))).toEqual([
      ["a:0"],
      ["b:0"],
      ["c:2", "d:0"],
      [],
      [],
      [],
    ]);
    expect(textOf(allPanes(shards[4], 5, spec))).toEqual(["b:3", "d:2"]);
  });

  it("give an item the label that its window's rows do, wherever the reconciler began", async () => {
    const shards = shardsOf("a=Old@0 a=Zed@1 a=New@1 a=New@2 a@5");
    const labels = ["Old", "Old", "Old", "Old", "Zed", "New", "a", "a", "a"];
    expect(await follow(shards)).toEqual({ labels, asked: 0 });
    for (const first of [1, 3, 4])
      expect(await follow(shards.slice(first))).toEqual({ labels: labels.slice(first), asked: 1 });
  });

  it("are not sent of a shard that is too large, and its window then goes level by level", async () => {
    const [, shard] = shardsOf("a@0 b@0 a@1");
    expect(proposePane({ ...context, partitions: 2 ** 22 }, 0, shard)).toBe(null);
    const proposals = [proposePane(context, 0, shard), await propose(context, 1, shard)];
    expect(await new PaneFollower(context).count({ proposals }, null)).toBe(null);
    const ask = async (request) => [0, 1].map(() => answer(shard.load().baskets, request));
    const { found, summary } = await reconcile(proposals, context.settings.mining, ask);
    expect([summary.plan, textOf({ ...shard.load(), lists: found.itemsets })]).toEqual([
      "levelwise",
      ["a:4", "b:2"],
    ]);
  });
});
