import { parentPort, workerData } from "node:worker_threads";
import { CLAIMED, PIECES_AHEAD, type PieceJob, PieceScanner, pieceCount, TAKEN } from "./pieces.js";

const job: PieceJob = workerData;
const { counters } = job;
const scanner = new PieceScanner(job);
for (;;) {
  const index = Atomics.add(counters, CLAIMED, 1);
  if (index >= pieceCount(job)) break;
  for (let taken = Atomics.load(counters, TAKEN); index >= taken + PIECES_AHEAD; ) {
    Atomics.wait(counters, TAKEN, taken);
    taken = Atomics.load(counters, TAKEN);
  }
  const piece = scanner.read(index);
  parentPort?.postMessage([index, piece], [piece.scanned.pairs.buffer as ArrayBuffer]);
}
scanner.close();
