// Installs and builds whatever is missing or out of date, so that a fresh clone needs no other step.
// The scripts here are JavaScript because this one runs before the compiler is installed.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const BUILT = "dist/.built";

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(folder: string) => string[]} */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)));

/** @type {(command: string) => void} */
function npm(command) {
  console.error(`> npm ${command}`);
  // Its output goes to standard error, which leaves standard output to the results.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (
  changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json") ||
  !changedAt("node_modules/typescript")
) {
  // As `prepare`, this inherits the flags of the install or pack that called it.
  npm("ci --global=false --dry-run=false --include=dev --ignore-scripts --no-audit --no-fund");
}

/** @type {string[]} */
const folders = [...JSON.parse(readFileSync("tsconfig.json", "utf8")).include, "scripts"];
if (["package-lock.json", ...folders.flatMap(filesIn)].some((path) => changedAt(path) > changedAt(BUILT))) {
  npm("run --silent build");
  writeFileSync(BUILT, "");
}
