// Replaces the entry files of the command and of its threads with bundles. Loading a few hundred small
// modules would take longer than mining most inputs. The library stays as the compiler wrote it.
import { chmod, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesFor } from "./notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const ENTRIES = ["cli/main", "pipelines/compute/thread", "sources/imdb/piece-worker"];
/** Every command needs these. The rest stay where npm put them, and load when they are used. */
const BUNDLED = ["commander", "rxjs", "zod"];

const { dependencies } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ENTRIES.map((entry) => `${entry}.ts`),
  outbase: ".",
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  conditions: ["es2015"],
  alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
  legalComments: "none",
  metafile: true,
});
await writeFile(join(root, "dist/chunks/NOTICES.txt"), await noticesFor(root, Object.keys(metafile.inputs)));
await chmod(join(root, "dist/cli/main.js"), 0o755);
