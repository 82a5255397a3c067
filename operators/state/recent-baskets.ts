import type { BasketId, RecentTimes } from "../messages.js";

/** How many baskets have a say in a partition's time, and how many it takes to have one. */
export const RUN_LENGTH = 32;
export const SHORTEST_RUN = 8;

/**
 * The latest time that a run of baskets agrees on. It starts from a time that three in four of a full run have
 * reached, and follows the later ones up to the first jump: a step of more than `slack`, and more than `paces`
 * times the run's usual step.
 */
export function agreedTime(times: readonly number[], slack: number, paces: number = 3): number {
  const sorted = Float64Array.from(times).sort();
  const steps = sorted.map((time, index) => time - sorted[index - 1]).subarray(1);
  const usual = steps.length < 2 ? 0 : steps.slice().sort()[(steps.length - 1) >> 1];
  const longest = Math.max(1, slack, paces * usual);
  let index = Math.floor(Math.max(0, sorted.length - SHORTEST_RUN) / 3);
  while (steps[index] <= longest) index++;
  return sorted[index] ?? -Infinity;
}

/** The last few baskets to get a row, oldest first. A basket has one say, however many rows it has. */
export class RecentBaskets {
  /** Hashes, which keep a commit small. Two baskets with one hash only share their say. */
  private readonly ids: number[];
  readonly times: number[];

  constructor(
    private readonly length: number,
    { ids, times }: Pick<RecentTimes, "ids" | "times"> = { ids: [], times: [] },
  ) {
    [this.ids, this.times] = [[...ids], [...times]];
  }

  /** Returns whether that changed anything. */
  add(basket: BasketId, time: number): boolean {
    const { ids, times } = this;
    const id = hashOf(String(basket));
    const known = ids.lastIndexOf(id);
    if (known >= 0 && known === ids.length - 1 && times[known] === time) return false;
    if (known >= 0 || ids.length === this.length)
      for (const list of [ids, times]) list.splice(Math.max(known, 0), 1);
    ids.push(id);
    times.push(time);
    return true;
  }

  copy(): Pick<RecentTimes, "ids" | "times"> {
    return { ids: [...this.ids], times: [...this.times] };
  }
}

function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 2;
}
