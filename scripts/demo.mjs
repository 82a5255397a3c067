// The main job on a small synthetic dump. Arguments replace its flags: npm start -- --min-support 0.1%
// With "serve" first, as npm run live gives it, it serves the live page.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** @type {(...args: string[]) => number} */
function basketflow(...args) {
  console.error(`> basketflow ${args.join(" ")}`);
  return (
    spawnSync(process.execPath, ["dist/bundles/basketflow.cjs", ...args], { stdio: "inherit" }).status ?? 1
  );
}

const [first, ...rest] = process.argv.slice(2);
const isLive = first === "serve";
const MINING = ["--min-support", "0.05%"];
const LIVE =
  "--years 1925-2020 --time year --window sliding:10/1 --min-count 3 --max-size 3 --rate 300".split(" ");
const flags = isLive ? [...LIVE, ...rest] : first === undefined ? MINING : [first, ...rest];

const scratch = mkdtempSync(join(tmpdir(), "basketflow-"));
const folder = join(scratch, "synthetic-imdb");
// Ctrl-C reaches the server too, and then the dump must still be removed.
process.on("SIGINT", () => {});
process.exitCode = basketflow("generate", folder) || basketflow(isLive ? "serve" : "mine", folder, ...flags);
rmSync(scratch, { recursive: true });
if (!isLive && process.exitCode === 0)
  console.error("\nTo watch the casts change year by year in a browser, with no broker: npm run live");
