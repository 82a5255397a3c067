import { itemsIn, listCount, type PanedLists } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { TimeWindowSpec } from "../../schemas/data/window.js";
import { endAfter, neededFrom, openSince, paneAt } from "../../schemas/data/window-bounds.js";
import type { BasketBatch, BasketWindow } from "../messages.js";
import { BasketQueue } from "./basket-queue.js";
import { inPanes, joinTimed } from "./panes.js";
import { SetMaker } from "./set-maker.js";

/** A window of fewer panes gains and loses so much with each step that it is better taken whole. */
const FEWEST_PANES_TO_SLIDE = 4;

/** Holds closed baskets for as long as a window needs them, and cuts the windows out. */
export class WindowCutter {
  private readonly queue: BasketQueue = new BasketQueue();
  /** Baskets of steps that had closed, which the next window gains. They are in `queue` too. */
  private readonly late: BasketQueue = new BasketQueue();
  private vocabulary: Vocabulary | null = null;
  private lastEnd: number = -Infinity;
  private windows: number = 0;

  constructor(
    private readonly spec: TimeWindowSpec,
    private readonly sets: SetMaker = new SetMaker(),
  ) {}

  /** Returns how many of the baskets are in no window. */
  take(batch: Omit<BasketBatch, "ids">): number {
    const { spec, lastEnd } = this;
    const untimedFrom = batch.times.indexOf(Infinity);
    const timed = untimedFrom < 0 ? batch.times.length : untimedFrom;
    this.vocabulary = batch.vocabulary;
    // In a cumulative window, a late basket is one that the next step gains.
    const times =
      spec.kind === "cumulative" ? batch.times.map((time) => Math.max(time, lastEnd)) : batch.times;
    this.queue.push({ ...batch, times }, timed);
    const firstInTime = times.findIndex((time) => time >= lastEnd);
    this.late.push(batch, firstInTime < 0 ? timed : firstInTime);
    return batch.times.length - timed + countInGaps(spec, batch.times.subarray(0, timed));
  }

  /** Each window that ends by `closedUpTo` and holds a basket. */
  *cutUpTo(closedUpTo: number): Generator<BasketWindow> {
    for (let end = this.nextEnd(); end < Infinity && end <= closedUpTo; end = this.nextEnd()) {
      const window = this.windowAt(end);
      this.moveTo(end);
      if (window !== null) yield window;
    }
    this.moveTo(closedUpTo);
  }

  /** Good for its windows' baskets, and not for their slides. */
  copy(): WindowCutter {
    const copy = new WindowCutter(this.spec, this.sets);
    const baskets = this.queue.slice(-Infinity, Infinity);
    copy.queue.push(baskets, listCount(baskets));
    [copy.vocabulary, copy.lastEnd] = [this.vocabulary, this.lastEnd];
    return copy;
  }

  /** Jumps over stretches of time with no basket, however long. */
  private nextEnd(): number {
    const { spec, lastEnd } = this;
    const time = this.queue.firstTimeFrom(spec.kind === "sliding" ? openSince(spec, lastEnd) : lastEnd);
    return endAfter(spec, Math.max(time, lastEnd));
  }

  private moveTo(end: number): void {
    this.lastEnd = end;
    this.late.dropBefore(Infinity);
    this.queue.dropBefore(neededFrom(this.spec, end));
  }

  private windowAt(end: number): BasketWindow | null {
    const { spec, queue, sets } = this;
    const vocabulary = this.vocabulary as Vocabulary;
    const start = openSince(spec, end - 1);
    const lists = queue.slice(start, end);
    if (listCount(lists) === 0) return null;
    const window = { start: spec.kind === "sliding" ? start : null, end };
    const plain = {
      kind: "window",
      window,
      rows: itemsIn(lists),
      load: () => sets.make(lists, vocabulary),
    } as const;
    if (spec.kind === "sliding" && spec.size < FEWEST_PANES_TO_SLIDE * spec.step) return plain;
    const [older, newer] = [this.late.slice(start, end), queue.slice(Math.max(start, this.lastEnd), end)];
    const entered = (): PanedLists => inPanes(joinTimed(older, newer), spec);
    const place = { stream: this, index: this.windows++, firstPane: paneAt(spec, start) };
    return { ...plain, slide: { ...place, entered, whole: inPanes(lists, spec), vocabulary } };
  }
}

function countInGaps(spec: TimeWindowSpec, times: Float64Array): number {
  if (spec.kind !== "sliding" || spec.step <= spec.size) return 0;
  return times.filter((time) => time < openSince(spec, time)).length;
}
