import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { StackAddresses } from "../../infra/stack/stack.js";
import { packageFile } from "../../schemas/package-file.js";
import { flagsOf, freshName } from "../broker.js";
import { driftingBaskets, jsonOrders } from "../inputs.js";
import { kcatProduce } from "../kcat.js";
import { basketflow } from "../measure.js";
import { figure, goal, type Row } from "../rows.js";

const SETTLING_MS = 15_000;
const WATCHED_MS = 30_000;
const TICK_MS = 10;

/** Of all its threads, in user and system mode. */
function cpuMs(pid: number | undefined): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return TICK_MS * (Number(user) + Number(system));
}

/** Jobs that have mined what there was, and wait for more. */
export async function* idle(_rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [rows, { topic: own }] = [freshName(), await kcatProduce(stack, await jsonOrders(20_000))];
  await basketflow(
    "replay",
    await driftingBaskets(20_000),
    "--topic",
    rows,
    "--keep-open",
    ...flagsOf(stack),
  );
  const jobs = {
    "on a topic of rows": ["--topic", rows, "--window", "tumbling:5000"],
    "on a user's topic": ["--topic", own, "--window", "tumbling:1h", "--item-column", "lines[].sku"],
  };
  for (const [where, flags] of Object.entries(jobs)) {
    const args = ["run", "--job", freshName(), "--min-support", "1%", ...flags, ...flagsOf(stack)];
    const child = spawn(process.execPath, [packageFile("dist/bundles/basketflow.cjs"), ...args], {
      stdio: "ignore",
    });
    const closed = once(child, "close");
    await sleep(SETTLING_MS);
    const before = cpuMs(child.pid);
    await sleep(WATCHED_MS);
    const percent = (100 * (cpuMs(child.pid) - before)) / WATCHED_MS;
    child.kill();
    await closed;
    yield {
      work: `an idle job ${where}`,
      ours: `${figure(percent)}% of a core`,
      peer: "",
      result: "",
      goal: goal("under 2%", percent < 2),
    };
  }
}
