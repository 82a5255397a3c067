import { first, mergeMap, type Observable, type OperatorFunction } from "rxjs";
import { type ItemLists, ListBuilder } from "../schemas/data/item-lists.js";
import type { MiningContext } from "./context.js";
import type { Holding } from "./hold-windows.js";
import type { NamedBaskets } from "./messages.js";
import type { Reply, Request } from "./protocol.js";

/** A worker's side of the rounds. `holdings` must give its latest value to each new subscriber. */
export function answerRequests(
  context: MiningContext,
  holdings: Observable<Holding>,
): OperatorFunction<Request, Reply> {
  return mergeMap((request) =>
    holdings.pipe(
      // After a restart, a request may be read before the rows that it is about.
      first(({ readyUpTo, finishedUpTo }) => Math.max(readyUpTo, finishedUpTo) >= request.upTo),
      mergeMap((holding) => reply(context, request, holding)),
    ),
  );
}

async function reply(context: MiningContext, request: Request, held: Holding): Promise<Reply> {
  const { compute, inStage, settings } = context;
  const { partition, upTo, id, question } = request;
  if (upTo <= held.finishedUpTo) return { kind: "gone", partition, upTo, id };
  const shard = shardFor(upTo, held, settings.window.kind === "cumulative");
  const answer = await inStage("count", () =>
    compute.run("answer", shard.baskets, { kind: question, lists: inNumbersOf(shard, request) }),
  );
  // The reconciler knows what it asked to have counted.
  const lists = question === "count" ? { ...new ListBuilder().build(), counts: answer.counts } : answer;
  return { kind: "answer", partition, upTo, id, lists, vocabulary: shard.vocabulary };
}

function shardFor(upTo: number, { shards, standing }: Holding, isCumulative: boolean): NamedBaskets {
  const shard = shards.findLast(({ end }) => end <= upTo) ?? standing;
  if (shard === null || (shard.end < upTo && !isCumulative))
    throw new Error("asked about a window that was never proposed");
  return shard.load();
}

/** An item that the shard does not hold gets a number past its own. */
function inNumbersOf(shard: NamedBaskets, { lists, vocabulary }: Request): ItemLists {
  if (vocabulary === shard.vocabulary) return lists;
  let unknown = shard.baskets.itemCount;
  const numbers = new Int32Array(vocabulary.size).map(
    (_, item) => shard.vocabulary.find?.(vocabulary.id(item)) ?? unknown++,
  );
  return { starts: lists.starts, items: lists.items.map((item) => numbers[item]) };
}
