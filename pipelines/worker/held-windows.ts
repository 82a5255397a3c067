import { filter, firstValueFrom, Subject } from "rxjs";
import {
  type BasketWindow,
  endOf,
  type Progress,
  type ResumePoint,
  type WindowEvent,
} from "../../operators/messages.js";
import { loadShare, type Share } from "./share.js";

interface Held {
  readonly end: number;
  readonly window: BasketWindow;
  readonly since: number;
  share?: Promise<Share>;
}

/** A partition's closed windows, kept until the reconciler has finished them, and the commit that follows. */
export class HeldWindows {
  private readonly unfinished: Held[] = [];
  /** A cumulative window stands for every later one in which the partition gains no basket. */
  private lastFinished: Held | undefined;
  private readonly checkpoints: Progress[] = [];
  private readonly changed: Subject<void> = new Subject();
  closedUpTo: number;

  constructor(
    private readonly isCumulative: boolean,
    public resume: ResumePoint,
    public finishedUpTo: number,
  ) {
    this.closedUpTo = resume.watermark;
  }

  get size(): number {
    return this.unfinished.length;
  }

  get waitingSince(): number | undefined {
    return this.unfinished[0]?.since;
  }

  add(event: WindowEvent): void {
    if (event.kind === "window") {
      this.unfinished.push({ end: endOf(event.window), window: event, since: Date.now() });
    } else {
      this.closedUpTo = event.closedUpTo;
      this.checkpoints.push(event);
    }
    this.finish(this.finishedUpTo);
  }

  finish(upTo: number): void {
    this.finishedUpTo = Math.max(this.finishedUpTo, upTo);
    while (this.unfinished[0]?.end <= this.finishedUpTo) {
      const finished = this.unfinished.shift();
      if (this.isCumulative) this.lastFinished = finished;
    }
    if (this.finishedUpTo === Infinity) this.lastFinished = undefined;
    while (this.checkpoints[0]?.closedUpTo <= this.finishedUpTo) {
      this.resume = this.checkpoints.shift()?.resume as ResumePoint;
    }
    this.changed.next();
  }

  countBefore(end: number): number {
    const index = this.unfinished.findIndex((held) => held.end >= end);
    return index < 0 ? this.size : index;
  }

  /** This partition's share of a window that has closed here, or null if the window is finished. */
  shareOf(end: number): Promise<Share> | null {
    if (end <= this.finishedUpTo) return null;
    const next = this.countBefore(end);
    const held = this.unfinished[next]?.end === end ? this.unfinished[next] : this.standIn(next);
    held.share ??= loadShare(held.window);
    return held.share;
  }

  async until(isMet: () => boolean): Promise<void> {
    if (!isMet()) await firstValueFrom(this.changed.pipe(filter(isMet)));
  }

  private standIn(next: number): Held {
    const held = this.unfinished[next - 1] ?? this.lastFinished;
    if (!this.isCumulative || held === undefined)
      throw new Error("asked about a window that was never proposed");
    return held;
  }
}
