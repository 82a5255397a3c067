import { workerData } from "node:worker_threads";
import { serveTasks } from "../../infra/thread-pool.js";
import type { Stored } from "../../schemas/wire/stored.js";
import { FetchReader, type FetchToRead } from "./fetch-reader.js";

/** A pool serves one job. */
let reader: FetchReader | undefined;

export default serveTasks({
  readFetch(stored: Stored<"jobSettings">, fetch: FetchToRead) {
    reader ??= new FetchReader(stored, workerData);
    return reader.read(fetch);
  },
});
