import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../schemas/package-file.js";
import { lineTooLong } from "../files/limits.js";
import {
  CLAIMED,
  PIECES_AHEAD,
  type Piece,
  type PieceJob,
  PieceScanner,
  pieceCount,
  TAKEN,
} from "./pieces.js";
import type { Scanned } from "./scanners.js";

/** Scans a plain file on this thread and `helpers` more, each claiming the next piece. Results keep the file's order. */
export async function* scanPieces(job: PieceJob, helpers: number): AsyncGenerator<Scanned> {
  const { counters } = job;
  const count = pieceCount(job);
  const scanner = new PieceScanner(job);
  const crew = new Crew(job, helpers);
  try {
    for (let next = 0; next < count; ) {
      const piece = crew.done.get(next);
      if (piece !== undefined) {
        crew.done.delete(next);
        Atomics.store(counters, TAKEN, ++next);
        Atomics.notify(counters, TAKEN);
        yield piece.scanned;
        if (piece.endsInLongLine) throw lineTooLong();
      } else if (Atomics.load(counters, CLAIMED) < Math.min(count, next + PIECES_AHEAD)) {
        const index = Atomics.add(counters, CLAIMED, 1);
        if (index < count) crew.done.set(index, scanner.read(index));
        await nextTurn();
      } else {
        await crew.news();
      }
    }
  } finally {
    scanner.close();
    await crew.stop();
  }
}

class Crew {
  readonly done: Map<number, Piece> = new Map();
  private readonly workers: Worker[];
  private failure: unknown = null;
  private wake: () => void = () => {};

  constructor(job: PieceJob, size: number) {
    this.workers = Array.from({ length: size }, () => {
      const worker = new Worker(packageFile("dist/bundles/reading-thread.cjs"), {
        workerData: job,
        execArgv: [],
      });
      worker.on("message", ([index, piece]: [number, Piece]) => {
        this.done.set(index, piece);
        this.wake();
      });
      worker.on("error", (error) => {
        this.failure = error;
        this.wake();
      });
      // A source that is dropped without being closed must not keep the process alive.
      worker.unref();
      return worker;
    });
  }

  /** Waits for a worker to finish a piece. */
  async news(): Promise<void> {
    if (this.failure !== null) throw this.failure;
    for (const worker of this.workers) worker.ref();
    await new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    for (const worker of this.workers) worker.unref();
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}
