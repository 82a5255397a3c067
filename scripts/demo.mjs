// The main job on a small synthetic dump. Arguments replace its flags: npm start -- --min-support 0.1%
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

const folder = mkdtempSync(join(tmpdir(), "synthetic-imdb-"));
const flags = process.argv.length > 2 ? process.argv.slice(2) : ["--min-support", "0.05%"];
process.exitCode = basketflow("generate", folder) || basketflow("mine", folder, ...flags);
rmSync(folder, { recursive: true });
