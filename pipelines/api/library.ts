import { lastValueFrom, mergeAll, type Observable, toArray } from "rxjs";
import type { Input } from "../../schemas/data/input.js";
import type { FoundItemset, Predicted } from "../../schemas/data/results.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import type { Cancellable, MineOptions, PredictOptions } from "../../schemas/options/types.js";
import { holdErrors } from "../../sources/files/given-stream.js";
import type { Caller } from "../local/create-compute.js";
import { mineWindows } from "../mine.js";
import { rethrowForProgram } from "./library-errors.js";
import { predictFrom } from "./predict.js";
import { type ItemsetWindow, type RuleWindow, toPublic } from "./public-results.js";
import { mineUnsorted } from "./unsorted.js";

export interface Streaming<Window> {
  /** Takes each window as it is finished, in place of the list that is returned. Reading waits for it. */
  onWindow?: (window: Window) => void | Promise<void>;
}

/** Each itemset as it is found, in any order, with none held. Leave the loop, or abort, to stop the search. */
export function mine(input: Input, options: MineOptions & { unsorted: true }): AsyncIterable<FoundItemset>;
/** The frequent itemsets of each window that holds a basket. With no `window`, that is one window. */
export function mine(
  input: Input,
  options?: MineOptions & Streaming<ItemsetWindow> & { unsorted?: false },
): Promise<ItemsetWindow[]>;
export function mine(
  input: Input,
  given?: MineOptions & Streaming<ItemsetWindow> & { unsorted?: boolean },
): AsyncIterable<FoundItemset> | Promise<ItemsetWindow[]> {
  const { unsorted, ...options } = given ?? {};
  if (unsorted === true) return mineUnsorted(holdErrors(input), options);
  // Any other true value is left in, to be refused.
  return collect(input, unsorted ? (given ?? {}) : options, "itemsets");
}

/** Each window's association rules. Here `top` bounds the rules, and `minConfidence` is 0.5 unless given. */
export async function rules(
  input: Input,
  options: Omit<MineOptions, "countOnly"> & Streaming<RuleWindow> = {},
): Promise<RuleWindow[]> {
  return collect(
    input,
    { ...options, minConfidence: options?.minConfidence ?? CONFIDENCE.rules.default },
    "rules",
  );
}

/** What the rules expect beside `item`, or beside each of `baskets`: one entry for each window and question. */
export async function predict(input: Input, options: PredictOptions): Promise<Predicted[]> {
  holdErrors(options?.baskets);
  return flatten(predictFrom(holdErrors(input), options ?? {}, callerOf(options), (answers) => [...answers]));
}

async function collect<Window extends ItemsetWindow>(
  input: Input,
  { onWindow, ...options }: MineOptions & Streaming<Window>,
  ranked: "itemsets" | "rules",
): Promise<Window[]> {
  const windows: Window[] = [];
  await mineWindows(holdErrors(input), options, { caller: callerOf(options), ranked }, (result) => {
    const window = toPublic(result) as Window;
    return onWindow === undefined ? void windows.push(window) : onWindow(window);
  })
    .forEach(() => {})
    .catch(rethrowForProgram);
  return windows;
}

function flatten<T>(lists: Observable<T[]>): Promise<T[]> {
  return lastValueFrom(lists.pipe(mergeAll(), toArray())).catch(rethrowForProgram);
}

function callerOf(options: Cancellable | undefined): Caller {
  return options?.signal === undefined ? "may block" : "must respond";
}
