import { first, mergeMap, type Observable, type OperatorFunction } from "rxjs";
import { type ItemLists, ListBuilder } from "../schemas/data/item-lists.js";
import type { WindowSpec } from "../schemas/data/window.js";
import type { MiningContext } from "./context.js";
import type { Holding, Shard } from "./hold-windows.js";
import type { NamedBaskets } from "./messages.js";
import { allPanes } from "./pane-proposals.js";
import type { Answer, Reply, Request } from "./protocol.js";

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
  const { partition, upTo, id } = request;
  if (upTo <= held.finishedUpTo) return { kind: "gone", partition, upTo, id };
  const shard = shardFor(upTo, held, context.settings.window);
  if (shard === null) throw new Error("asked about a window that was never proposed");
  return answer(context, request, shard);
}

export async function answer(context: MiningContext, request: Request, shard: Shard): Promise<Answer> {
  const { compute, inStage, settings } = context;
  const { partition, upTo, id, question } = request;
  const about = { kind: "answer", partition, upTo, id } as const;
  if (question === "panes") return { ...about, ...allPanes(shard, upTo, settings.window) };
  const named = shard.load();
  const found = await inStage("count", () =>
    compute.run("answer", named.baskets, { kind: question, lists: inNumbersOf(named, request) }),
  );
  // The reconciler knows what it asked to have counted.
  const lists = question === "count" ? { ...new ListBuilder().build(), counts: found.counts } : found;
  return { ...about, lists, vocabulary: named.vocabulary };
}

/** Of a window that has closed. Null if the partition has no basket in it. */
export function shardFor(upTo: number, { shards, standing }: Holding, spec: WindowSpec): Shard | null {
  const shard = shards.findLast(({ end }) => end <= upTo) ?? standing;
  return shard?.end === upTo || spec.kind === "cumulative" ? shard : null;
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
