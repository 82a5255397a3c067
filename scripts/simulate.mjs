// Bundles the simulation and runs it. `--break NAME` first breaks the protocol, to show that the checks can fail.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const args = process.argv.slice(2);
const outfile = `.cache/simulation/${process.pid}.mjs`;
/** @type {Record<string, { file: string, from: string, to: string }>} */
const breakages = JSON.parse(readFileSync("test/simulation/breakages.json", "utf8"));

/** @type {(name: string) => import("esbuild").Plugin} */
function breaking(name) {
  if (!Object.hasOwn(breakages, name)) {
    console.error(`--break takes one of ${Object.keys(breakages).join(", ")}.`);
    process.exit(2);
  }
  const { file, from, to } = breakages[name];
  const source = readFileSync(file, "utf8");
  if (!source.includes(from)) throw new Error(`${file} no longer holds what "${name}" replaces.`);
  const broken = { contents: source.replace(from, () => to), loader: /** @type {const} */ ("ts") };
  return { name, setup: (bundler) => bundler.onLoad({ filter: new RegExp(`${file}$`) }, () => broken) };
}

await build({
  entryPoints: ["test/simulation/main.ts"],
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  outfile,
  plugins: args.includes("--break") ? [breaking(args[args.indexOf("--break") + 1])] : [],
});
process.exitCode = spawnSync(process.execPath, [outfile, ...args], { stdio: "inherit" }).status ?? 1;
rmSync(outfile);
