import { serveTasks } from "../../infra/thread-pool.js";
import type { Mined } from "../../mining/query.js";
import { type Search, TASKS } from "../../mining/tasks.js";
import { type Destination, searchFor } from "./destination.js";

/** Takes part in a search whose threads claim their pieces from `counter`, which is shared memory. */
function joinSearch(shared: Search, counter: Int32Array, destination?: Destination): Mined {
  return searchFor(shared, () => Atomics.add(counter, 0, 1), destination);
}

export default serveTasks({ ...TASKS, joinSearch });
