// What `npm run simulate` runs: see docs/architecture.md.
import { EventEmitter, once } from "node:events";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { simulate } from "./simulate.js";

const USAGE =
  "Usage: npm run simulate -- [--seed N | --seeds N [--from N] [--threads N] [--bail]] [--break NAME]";

function readFlags() {
  const text = { type: "string" };
  const options = {
    seed: text,
    seeds: text,
    from: text,
    threads: text,
    break: text,
    bail: { type: "boolean" },
  };
  try {
    const { bail, break: _, ...given } = parseArgs({ options }).values;
    const numbers = Object.entries(given).map(([name, value]) => [
      name,
      /^\d+$/.test(value) && Number(value),
    ]);
    if (numbers.every(([name, value]) => value || (value === 0 && /^(seed|from)$/.test(name))))
      return { seeds: 1000, from: 1, threads: availableParallelism(), bail, ...Object.fromEntries(numbers) };
  } catch {}
  console.error(USAGE);
  process.exit(2);
}

/** Threads take the seeds in turn. Outcomes are told in order of seed, so that a run's output is always the same. */
async function* outcomes({ seeds, from, threads }) {
  const done = new Map();
  const news = new EventEmitter();
  for (let thread = 0; thread < Math.min(threads, seeds); thread++) {
    const share = { first: from + thread, end: from + seeds, step: threads };
    new Worker(new URL(import.meta.url), {
      workerData: share,
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    }).on("message", (outcome) => news.emit("outcome", done.set(outcome.seed, outcome)));
  }
  for (let seed = from; seed < from + seeds; done.delete(seed++)) {
    while (!done.has(seed)) await once(news, "outcome");
    yield done.get(seed);
  }
}

async function runMany(flags) {
  const sums = { passed: 0, failed: 0, faults: 0, windows: 0 };
  for await (const { seed, violation, faults, windows } of outcomes(flags)) {
    sums[violation === null ? "passed" : "failed"]++;
    sums.faults += faults.length;
    sums.windows += windows;
    if (violation !== null) console.log(`seed ${seed}: ${violation}`);
    if (violation !== null && flags.bail) break;
  }
  console.log(
    `${sums.faults} faults, ${sums.windows} windows\nseeds: ${sums.passed} passed, ${sums.failed} failed`,
  );
  return sums.failed === 0;
}

async function runOne(seed) {
  const { violation } = await simulate(seed, console.log);
  console.log(`seed ${seed}: ${violation ?? "every check held"}`);
  return violation === null;
}

if (isMainThread) {
  const flags = readFlags();
  const hasPassed = await (flags.seed === undefined ? runMany(flags) : runOne(flags.seed));
  process.stdout.write("", () => process.exit(hasPassed ? 0 : 1));
} else {
  for (let seed = workerData.first; seed < workerData.end; seed += workerData.step)
    parentPort.postMessage(await simulate(seed));
}
