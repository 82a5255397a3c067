import type { Listed } from "../mining/listing/listed.js";
import type { Mined } from "../mining/query.js";
import type { Search, Tasks } from "../mining/tasks.js";
import type { Stage } from "../schemas/data/results.js";
import type { LineContext } from "../schemas/lines/itemset-lines.js";
import type { Settings } from "../schemas/options/settings.js";

/** Where the long work is done: on this thread, or on others. */
export interface Compute {
  run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<ReturnType<Tasks[Name]>>;
  /** Runs a search on as many threads as help. */
  search(search: Search): Promise<Mined>;
  /** Lets this thread see to other things, in the middle of work that cannot leave it. */
  pause(): Promise<void>;
}

/** A window whose itemsets are about to be given out, with the names of its items. */
export interface NamedWindow extends LineContext {
  readonly ids: readonly string[];
  readonly labels: readonly string[];
}

/** Takes a window's itemsets in place of its result, which then has only their totals. */
export interface Outlet {
  /** Runs the search, and sends each itemset on as it is found. */
  search(search: Search, window: NamedWindow): Promise<Mined>;
  /** Sends on itemsets that were held. Without it, they are left in the result. */
  pour?(listed: Listed, window: NamedWindow): void;
}

/** What a pipeline gives to the operators that mine. */
export interface MiningContext {
  readonly settings: Settings;
  readonly partitions: number;
  readonly compute: Compute;
  readonly outlet?: Outlet;
  /** Runs one piece of a stage's work, so that the pipeline can time it. */
  readonly inStage: <T>(stage: Stage, work: () => Promise<T>) => Promise<T>;
}
