import { expect, it } from "vitest";
import { statusLines } from "../../../cli/output/status-lines.js";

it("lays out a job's overview and its partitions", () => {
  const status = {
    job: "casts",
    topic: "rows",
    settings: { minCount: "2", dropRedundant: true },
    clock: "position",
    members: [{ role: "worker", client: "w\x1b", host: "here", partitions: [0] }],
    partitions: [
      { partition: 0, lag: 12_345, watermark: 40, hasEnded: false },
      { partition: 1, lag: 0, watermark: null, hasEnded: false },
    ],
    holdingBack: [1],
    lastWindow: null,
    warnings: [],
    deadLetters: 0,
    hasEnded: false,
  };
  expect(statusLines(status)).toEqual([
    "Job           casts, on topic rows",
    "Settings      --min-count 2 --drop-redundant",
    "State         stopped: no reconciler is running; 12,345 records to read; held back by partition 1",
    "Last window   none yet",
    "Dead letters  0",
    "Worker        w\\u001b at here",
    "",
    "Partition     Lag  Watermark  Worker",
    "        0  12,345         40  w\\u001b",
    "        1       0       none  none  <- holds the next window back",
  ]);
});
