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
}

export interface MiningContext {
  readonly settings: Settings;
  readonly partitions: number;
  readonly compute: Compute;
  readonly onStage: (stage: Stage, seconds: number) => void;
}

export async function timed<T>(
  { onStage }: Pick<MiningContext, "onStage">,
  stage: Stage,
  work: () => Promise<T>,
): Promise<T> {
  const started = performance.now();
  const result = await work();
  onStage(stage, (performance.now() - started) / 1000);
  return result;
}
