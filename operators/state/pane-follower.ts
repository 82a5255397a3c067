import { listCount } from "../../schemas/data/item-lists.js";
import type { Window } from "../../schemas/data/results.js";
import type { AlignedWindow } from "../align-proposals.js";
import type { MiningContext } from "../context.js";
import { endOf } from "../messages.js";
import type { NamedLists } from "../protocol.js";
import type { CountedWindow } from "../reconcile-counts.js";
import { headOf } from "../rx/each-window.js";
import { JointWindow } from "./joint-window.js";
import { INCREMENTAL, WindowCounter } from "./window-counter.js";

/** Counts the windows whose partitions have sent the baskets that entered, in place of proposals. */
export class PaneFollower {
  private readonly counter: WindowCounter;
  private joint: JointWindow | null = null;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: MiningContext) {
    this.counter = new WindowCounter(context);
  }

  /** Null for a window that is not of that kind. `askForAll` gets every basket of each shard. */
  count(aligned: AlignedWindow, askForAll: () => Promise<NamedLists[]>): Promise<CountedWindow | null> {
    const counting = this.turn.then(() => this.countInTurn(aligned, askForAll));
    this.turn = counting.then(
      () => {},
      () => {},
    );
    return counting;
  }

  private async countInTurn(
    aligned: AlignedWindow,
    askForAll: () => Promise<NamedLists[]>,
  ): Promise<CountedWindow | null> {
    const { window: spec } = this.context.settings;
    const [window, known] = [aligned.window as Window, this.joint];
    this.joint = null;
    if (spec.kind === "all" || aligned.proposals.some(({ declined }) => declined !== "panes")) return null;
    return this.context.inStage("reconcile", async () => {
      let joint = known === null || known.isStale ? new JointWindow(spec) : known;
      const entered = aligned.proposals.filter(({ upTo }) => upTo === endOf(window));
      let whole = await joint.moveTo(window, entered);
      // Whatever was missed, as by a reconciler that has just taken over, shows as too few baskets.
      if (listCount(whole.slide.whole) !== aligned.baskets) {
        joint = new JointWindow(spec);
        whole = await joint.moveTo(window, await askForAll());
      }
      const counted = await this.counter.count(whole);
      this.joint = joint;
      // The same whichever way was cheaper, so that a window which is published twice has the same bytes.
      return { ...counted, ...headOf(aligned), summary: INCREMENTAL };
    });
  }
}
