// Reads one share of a table for shared-lines.ts. What it throws ends the thread, and the share is then read again there.
import { parentPort, workerData } from "node:worker_threads";
import { workbenchFor } from "../batches/reader.js";
import { diskBytes, StoredFile } from "../files/stored-file.js";
import { readItemLines } from "./item-lines.js";
import { ItemRows } from "./item-rows.js";
import type { ShareJob } from "./shared-lines.js";

async function readShare({ path, from, to, header, columns }: ShareJob): Promise<void> {
  const bench = await workbenchFor({ encoding: "utf-8" }, { threads: 1 });
  const file = new StoredFile(path, to - from, null, (chunkBytes) => diskBytes(path, chunkBytes, from, to));
  const rows = new ItemRows(bench);
  // Any of its baskets may turn out to be among the file's first.
  if (columns.days >= 0) rows.reuse.watched = Infinity;
  for await (const _ of readItemLines({ file, head: "", header, ownHeader: false }, columns, rows, bench));
  if (bench.reading.warnings.size > 0) throw new Error("the share has a warning");
  const share = rows.toShare();
  const { starts, items, baskets } = share.runs;
  parentPort?.postMessage(share, [starts.buffer, items.buffer, baskets.buffer] as ArrayBuffer[]);
}

void readShare(workerData);
