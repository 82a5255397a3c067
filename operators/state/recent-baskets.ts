import type { RecentTimes } from "../messages.js";
import { idOfRun, keyOfRun, type RunBaskets } from "./basket-ids.js";

/** How many baskets have a say in a partition's time, and how many it takes to have one. */
export const RUN_LENGTH = 32;
export const SHORTEST_RUN = 8;

const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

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

  /** Adds the run's basket, and returns whether that changed anything. An id has a say in each `spell`. */
  add(batch: RunBaskets, run: number, time: number, spell: number = 0): boolean {
    const { ids, times } = this;
    const id = hashOf(batch, run) ^ (Math.imul(spell, FNV_PRIME) >>> 2);
    let known = ids.length - 1;
    while (known >= 0 && ids[known] !== id) known--;
    if (known >= 0 && known === ids.length - 1 && times[known] === time) return false;
    const last = known < 0 && ids.length < this.length ? ids.length : ids.length - 1;
    for (let at = last === ids.length ? last : Math.max(known, 0); at < last; at++) {
      ids[at] = ids[at + 1];
      times[at] = times[at + 1];
    }
    ids[last] = id;
    times[last] = time;
    return true;
  }

  copy(): Pick<RecentTimes, "ids" | "times"> {
    return { ids: [...this.ids], times: [...this.times] };
  }
}

/** Of the id's UTF-16, since commits store it. Where that is ASCII, the key's bytes give the same with no string. */
function hashOf(batch: RunBaskets, run: number): number {
  const { bytes, start, end } = keyOfRun(batch, run);
  let [hash, at] = [FNV_OFFSET, start];
  for (; at < end && bytes[at] < 0x80; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  const rest = at === end ? "" : String(idOfRun(batch, run)).slice(at - start);
  for (let n = 0; n < rest.length; n++) hash = Math.imul(hash ^ rest.charCodeAt(n), FNV_PRIME);
  return hash >>> 2;
}
