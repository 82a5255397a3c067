import type { Mined } from "../mining/query.js";
import type { Search, Tasks } from "../mining/tasks.js";
import type { Stage } from "../schemas/data/results.js";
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

/** What a pipeline gives to the operators that mine. */
export interface MiningContext {
  readonly settings: Settings;
  readonly partitions: number;
  readonly compute: Compute;
  /** Runs one piece of a stage's work, so that the pipeline can time it. */
  readonly inStage: <T>(stage: Stage, work: () => Promise<T>) => Promise<T>;
}
