import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../schemas/package-file.js";
import type { Workbench } from "../batches/reader.js";
import type { Header } from "../detect/header.js";
import { HEAD_BYTES } from "../files/head.js";
import { CHUNK_BYTES } from "../files/input-file.js";
import { diskBytes } from "../files/stored-file.js";
import type { HeadedFile } from "./headed-files.js";
import { readItemLines } from "./item-lines.js";
import type { ItemRows, ReadShare } from "./item-rows.js";
import type { LineColumns } from "./table-columns.js";

/** A thread takes about as long to start and to compile its loops as to read this. */
const LEAST_SHARE_BYTES = 16 * CHUNK_BYTES;
/** Past this, the first thread would be left with most of the work, which is to join the shares. */
const MOST_SHARES = 4;

/** The whole lines of a file between two of its bytes. */
export interface ShareJob {
  readonly path: string;
  readonly from: number;
  readonly to: number;
  readonly header: Header;
  readonly columns: LineColumns;
}

/**
 * As `readItemLines`, while other threads read the later shares of a large file. They take on only what is sound: at
 * any fault or warning this thread reads on by itself, so what is said about a file never depends on the threads.
 */
export async function* readInShares(
  headed: HeadedFile,
  columns: LineColumns,
  rows: ItemRows,
  bench: Workbench,
): AsyncGenerator<void> {
  const { file, header } = headed;
  const { path, size } = file;
  // One row's time may say how to read the others'.
  const isShared = path !== null && bench.times === null && bench.options.encoding === undefined;
  const count = isShared
    ? Math.min(bench.threads, MOST_SHARES, Math.floor((size ?? 0) / LEAST_SHARE_BYTES))
    : 1;
  const cuts = await lineStarts(path as string, size as number, count);
  if (path === null || size === null || cuts.length === 0) {
    for await (const _ of readItemLines(headed, columns, rows, bench)) yield;
    return;
  }

  const helpers: Worker[] = [];
  async function readShare(index: number, days: number): Promise<ReadShare> {
    const [from, to] = [cuts[index], cuts[index + 1] ?? size];
    const workerData: ShareJob = { path: path as string, from, to, header, columns: { ...columns, days } };
    const helper = new Worker(packageFile("dist/bundles/lines-thread.cjs"), { workerData, execArgv: [] });
    helpers.push(helper);
    return (await once(helper, "message"))[0];
  }
  async function addShares(shares: readonly ReadShare[]): Promise<void> {
    const { reuse } = rows;
    await Promise.all(
      shares.map(async (share, index) => {
        const baskets = rows.addShare(share, file.name);
        // The file's first baskets seldom go on so far, so only then is a share read again for their days.
        if (reuse.watchesAny(baskets)) reuse.addAll((await readShare(index, columns.days)).days, baskets);
      }),
    );
  }

  const helping = Promise.all(cuts.map((_, index) => readShare(index, -1))).catch(() => null);
  let isBetweenRows = true;
  async function* chunks(): AsyncGenerator<Buffer> {
    let left = cuts[0];
    for await (const chunk of file.chunks()) {
      const own = left > 0 ? chunk.subarray(0, left) : chunk;
      yield own;
      left -= own.length;
      if (left !== 0) continue;
      // A cut may have fallen inside a quoted cell.
      const shares = isBetweenRows && bench.reading.encodings.size === 0 ? await helping : null;
      if (shares !== null) return await addShares(shares);
      yield chunk.subarray(own.length);
    }
  }
  try {
    const first = { ...headed, file: Object.assign(Object.create(file), { chunks }) };
    for await (isBetweenRows of readItemLines(first, columns, rows, bench)) yield;
  } finally {
    await Promise.all(helpers.map((helper) => helper.terminate()));
  }
}

/** Where the shares after the first begin. There are none if a cut finds no line feed nearby. */
async function lineStarts(path: string, size: number, count: number): Promise<number[]> {
  const starts: number[] = [];
  for (let share = 1; share < count; share++) {
    // This thread reads on while the others start.
    const cut = LEAST_SHARE_BYTES + Math.floor((share * (size - LEAST_SHARE_BYTES)) / count);
    for await (const bytes of diskBytes(path, HEAD_BYTES, cut, cut + HEAD_BYTES))
      if (bytes.includes(10)) starts.push(cut + bytes.indexOf(10) + 1);
  }
  return starts.length === count - 1 ? starts : [];
}
