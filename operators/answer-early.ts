import { defer, mergeMap, type OperatorFunction } from "rxjs";
import { ListBuilder } from "../schemas/data/item-lists.js";
import { StringVocabulary } from "../schemas/data/vocabulary.js";
import { endAfter } from "../schemas/data/window-bounds.js";
import { answer, shardFor } from "./answer-requests.js";
import type { MiningContext } from "./context.js";
import { type EarlyReply, type EarlyRequest, type InRound, nearestTo, type Seen } from "./early-protocol.js";
import { type Holding, type Shard, shardOf } from "./hold-windows.js";
import type { Looks } from "./messages.js";
import { propose } from "./propose-candidates.js";

/** A partition at work. */
export interface Watched {
  readonly looks: Looks;
  readonly holding: () => Holding;
  /** Calls back between two fetches, with the offset reached, or with null while rows are being read again. */
  readonly betweenFetches: <T>(look: (offset: number | null) => T) => Promise<T>;
}

interface View {
  readonly offset: number;
  /** With the open windows after those that have closed. */
  readonly holding: Holding;
  readonly seen: Omit<Seen, "partition">;
}

const NO_BASKETS = {
  baskets: { ...new ListBuilder().build(), itemCount: 0 },
  vocabulary: new StringVocabulary(),
};

/** A worker's side of early results. It keeps one view, so that all the rounds of a window count the same baskets. */
export function answerEarly(
  context: MiningContext,
  watched: Watched,
): OperatorFunction<InRound<EarlyRequest>, InRound<EarlyReply>> {
  return (requests) =>
    defer(() => {
      let view: View | null = null;

      async function reply({
        round,
        view: offset,
        message,
      }: InRound<EarlyRequest>): Promise<InRound<EarlyReply>> {
        const { partition } = message;
        const gone = { round, view: offset, message: { kind: "gone", partition, upTo: 0, id: "" } } as const;
        if (message.kind === "peek") {
          const taken = await watched.betweenFetches(
            (now) => (view = now === view?.offset ? view : viewAt(now, context, watched)),
          );
          return taken === null ? gone : { round, view: taken.offset, message: { ...taken.seen, partition } };
        }
        const { upTo } = message;
        // The items of a window that is finished may have lost their names.
        if (view?.offset !== offset || upTo <= watched.holding().finishedUpTo) return gone;
        const shard: Shard = shardFor(upTo, view.holding, context.settings.window) ?? {
          end: upTo,
          load: () => NO_BASKETS,
        };
        const found = await (message.kind === "wanted"
          ? propose(context, partition, shard)
          : answer(context, message, shard));
        return { round, view: offset, message: { ...found, upTo } };
      }

      return requests.pipe(mergeMap(reply));
    });
}

function viewAt(
  offset: number | null,
  { settings }: MiningContext,
  { looks, holding }: Watched,
): View | null {
  const held = holding();
  if (offset === null || held.count > held.shards.length) return null;
  const rows = looks.waitingRows?.() ?? [];
  const baskets = looks.openBaskets?.(looks.inSessions?.(rows) ?? rows) ?? [];
  const shards = [...held.shards, ...(looks.openWindows?.(baskets) ?? []).map(shardOf)];
  const { window: spec } = settings;
  const latest = Math.max(held.closedUpTo, baskets[0]?.times.findLast(Number.isFinite) ?? -Infinity);
  const presentEnd = spec.kind === "all" ? Infinity : endAfter(spec, latest);
  const ends = nearestTo(
    presentEnd,
    shards.map(({ end }) => end),
  );
  return {
    offset,
    holding: { ...held, shards },
    seen: { kind: "seen", closedUpTo: held.closedUpTo, ends, presentEnd },
  };
}
