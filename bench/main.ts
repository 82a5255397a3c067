// Runs basketflow beside its peers: see docs/performance.md.

import { spawnSync } from "node:child_process";
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { messageOf } from "../schemas/errors.js";
import { onStack } from "./broker.js";
import { MissingData } from "./inputs.js";
import { PEER_VERSIONS } from "./peers.js";
import { formatRow, HEADER, type Suite } from "./rows.js";
import { duckdb, gzip, spark, tenfold } from "./suites/dump.js";
import { fimi, threads } from "./suites/fimi.js";
import { idle } from "./suites/idle.js";
import { codecs, kafka, streams } from "./suites/kafka.js";
import { lcm } from "./suites/lcm.js";
import { lines } from "./suites/lines.js";
import { listing } from "./suites/listing.js";
import { orders } from "./suites/orders.js";
import { serve } from "./suites/serve.js";
import { changes, early, sliding } from "./suites/sliding.js";
import { latency, memory } from "./suites/stream.js";
import { tweets } from "./suites/tweets.js";

const SUITES: Record<string, Suite> = {
  ...{ duckdb, gzip, spark, lines, fimi, listing, lcm, tweets },
  kafka: onStack(kafka),
  codecs: onStack(codecs),
  streams: onStack(streams),
  orders: onStack(orders),
  ...{ tenfold, threads, sliding },
  changes: onStack(changes),
  early: onStack(early),
  serve,
  memory: onStack(memory),
  latency: onStack(latency),
  idle: onStack(idle),
};

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "3" } },
  allowPositionals: true,
  strict: false,
});
const rounds = Number(values.rounds);
if (
  !(rounds >= 1) ||
  Object.keys(values).length > 1 ||
  positionals.some((name) => !Object.hasOwn(SUITES, name))
) {
  refuse(`Usage: npm run bench -- [--rounds N] [${Object.keys(SUITES).join(" ")}]`);
}
if (spawnSync("time", ["--version"]).status !== 0)
  refuse("Peak memory is read from GNU time: install the package time.");

const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(
  `${machine}, Node ${process.version}, medians of ${rounds} rounds\n${PEER_VERSIONS.join(", ")}\n\n${HEADER}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  try {
    for await (const row of SUITES[name](rounds)) console.log(formatRow(row));
  } catch (error) {
    const isSkipped = error instanceof MissingData;
    console.error(`${isSkipped ? "SKIPPED" : "FAILED"} ${name}: ${messageOf(error)}`);
    if (!isSkipped) process.exitCode = 1;
  }
}
