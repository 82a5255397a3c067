import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { packageFile } from "../../schemas/package-file.js";
import { ask, connectTo, requestsASecond, startServer } from "../http.js";
import { driftingBaskets, realData } from "../inputs.js";
import { basketflow, quantile } from "../measure.js";
import { figure, goal, type Row } from "../rows.js";

const COMMAND = [packageFile("dist/bundles/basketflow.cjs"), "serve", "--port", 0];
const [CONNECTIONS, ROUND_MS] = [32, 5000];
const [LISTENERS, WARMING_MS, LISTENING_MS] = [500, 15_000, 45_000];

export async function* serve(rounds: number): AsyncGenerator<Row> {
  yield await predicting(rounds);
  yield await listening();
}

/** Each request is another of the file's own baskets. */
async function predicting(rounds: number): Promise<Row> {
  const file = await realData("retail/groceries.csv");
  const mining = [file, "--min-count", 5, "--min-confidence", 0.2, "--max-consequent", 1];
  const { rules } = JSON.parse((await basketflow("rules", ...mining, "--output", "count")).answer);
  const paths = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map(
      (basket) =>
        `/api/predict?${new URLSearchParams(basket.split(",").map((item): [string, string] => ["item", item]))}`,
    );
  const servers = [
    await startServer(...COMMAND, ...mining),
    await startServer(fileURLToPath(new URL("../peers/constant.js", import.meta.url))),
  ];
  const rates: number[][] = [[], []];
  // The first round warms them up.
  for (let round = 0; round <= rounds; round++)
    for (const [at, { url }] of servers.entries())
      rates[at].push(await requestsASecond(url, paths, CONNECTIONS, ROUND_MS));
  await Promise.all(servers.map((server) => server.stop()));
  const [ours, constant] = rates.map((all) => all.slice(1));
  const ratio = quantile(
    ours.map((rate, round) => rate / constant[round]),
    0.5,
  );
  return {
    work: `\`/api/predict\` on ${figure(rules)} rules of Groceries, for its own baskets`,
    ours: `${figure(quantile(ours, 0.5))} a second`,
    peer: `Fastify, with a constant: ${figure(quantile(constant, 0.5))} a second`,
    result: `${figure(ratio)} × the rate`,
    goal: goal("at least 0.5", ratio >= 0.5),
  };
}

async function listening(): Promise<Row> {
  const mining = ["--window", "tumbling:20", "--min-count", 3, "--max-size", 2, "--rate", 30_000];
  const server = await startServer(...COMMAND, await driftingBaskets(500_000), ...mining);
  let bytes = 0;
  const sockets = Array.from({ length: LISTENERS }, () => connectTo(server.url).on("error", () => {}));
  for (const socket of sockets) ask(socket, "/api/events");
  // The first is never read.
  for (const socket of sockets.slice(1)) socket.on("data", (chunk) => (bytes += chunk.length));
  await sleep(WARMING_MS);
  const before = server.residentMiB();
  await sleep(LISTENING_MS);
  const after = server.residentMiB();
  for (const socket of sockets) socket.destroy();
  await server.stop();
  return {
    work: `${LISTENERS} listeners, one of which reads nothing, each sent ${figure(bytes / (LISTENERS - 1) / 1e6)} MB in a minute`,
    ours: `${figure(after)} MiB at its end`,
    peer: `after ${WARMING_MS / 1000} s: ${figure(before)} MiB`,
    result: `${figure(after / before)} × the memory`,
    goal: goal("at most 1.1", after / before <= 1.1),
  };
}
