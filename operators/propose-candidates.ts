import { concatMap, defer, distinctUntilChanged, map, type OperatorFunction, tap } from "rxjs";
import type { MiningContext } from "./context.js";
import type { Holding, Shard } from "./hold-windows.js";
import { proposePane } from "./pane-proposals.js";
import type { Announcement, Proposal } from "./protocol.js";

/**
 * SON's first pass: mines each shard at a threshold scaled to it, in order, and says how far the partition has
 * got, so that the reconciler does not wait for a window in which it has no basket. With `sendsPanes`, a
 * shard that slides is not mined: the reconciler follows the whole window.
 */
export function proposeCandidates(
  context: MiningContext,
  partition: number,
  sendsPanes: boolean = false,
): OperatorFunction<Holding, Announcement> {
  return (holdings) =>
    defer(() => {
      let latest: Holding;
      let announcedUpTo = -Infinity;

      // Each shard is looked up in the latest holding, as a shard may be finished while an earlier one is mined.
      async function* announceUpTo(upTo: number): AsyncGenerator<Announcement> {
        const isNext = ({ end }: Shard): boolean => end > announcedUpTo && end <= upTo;
        for (let shard = latest.shards.find(isNext); shard; shard = latest.shards.find(isNext)) {
          announcedUpTo = shard.end;
          yield (sendsPanes ? proposePane(context, partition, shard) : null) ??
            (await propose(context, partition, shard));
        }
        if (upTo <= Math.max(announcedUpTo, latest.finishedUpTo)) return;
        announcedUpTo = upTo;
        yield { kind: "proposedUpTo", partition, upTo };
      }

      return holdings.pipe(
        tap((holding) => {
          latest = holding;
        }),
        map(({ readyUpTo }) => readyUpTo),
        distinctUntilChanged(),
        concatMap(announceUpTo),
      );
    });
}

export async function propose(
  { compute, inStage, partitions, settings }: MiningContext,
  partition: number,
  shard: Shard,
): Promise<Proposal> {
  const { baskets, vocabulary } = shard.load();
  const { itemsets, ...proposed } = await inStage("propose", () =>
    compute.run("propose", baskets, partitions, settings.mining),
  );
  return { kind: "proposal", partition, upTo: shard.end, ...proposed, lists: itemsets, vocabulary };
}
