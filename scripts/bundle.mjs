// Bundles the command and its threads, for launcher.cjs to start. The library stays as the compiler wrote it.
import { chmod, copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";
import { noticesFor } from "./notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "dist/bundles");
const ENTRIES = {
  basketflow: "cli/main.ts",
  "mining-thread": "pipelines/local/thread.ts",
  "ingest-thread": "pipelines/ingest/thread.ts",
  "lines-thread": "sources/formats/lines-thread.ts",
  "reading-thread": "sources/imdb/piece-worker.ts",
};
/** Every command needs these. The rest stay where npm put them, and load when they are used. */
const BUNDLED = ["commander", "rxjs", "string-width", "zod"];
/** These are ES modules only, which a bundle cannot require. They go into one file beside it. */
const CONVERTED = [
  "hyparquet",
  "hyparquet-compressors",
  ...["column", "convert", "datapage", "plain", "thrift"].map((name) => `hyparquet/src/${name}.js`),
];
/** @type {import("esbuild").Plugin} */
const toConverted = {
  name: "converted",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\w/ }, ({ path }) =>
      CONVERTED.includes(path) ? { path: "./parquet.cjs", external: true } : null,
    ),
};

/** @type {(source: string, filename: string) => Buffer} */
function bytecodeOf(source, filename) {
  // V8 would compile each function only at its first call. It takes the bytecode back only under its usual flags.
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

/**
 * esbuild escapes all but what is in a regular expression. One such character would slow every start by 7 ms.
 * @type {(source: string) => string}
 */
const inAscii = (source) =>
  source.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

const { dependencies } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
const inputs = [];
await mkdir(folder, { recursive: true });
for (const [name, entry] of Object.entries(ENTRIES)) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__filename" },
    alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
    external: Object.keys(dependencies).filter((dependency) => !BUNDLED.includes(dependency)),
    plugins: [toConverted],
    legalComments: "none",
    metafile: true,
    write: false,
  });
  inputs.push(...Object.keys(metafile.inputs));
  const source = inAscii(`(function (module, require, __filename) {"use strict";${outputFiles[0].text}})`);
  const bundle = join(folder, `${name}.js`);
  await writeFile(bundle, source);
  await writeFile(
    `${bundle}.${process.version}-${process.platform}-${process.arch}.bin`,
    bytecodeOf(source, `${name}.js`),
  );
  await copyFile(join(root, "scripts/launcher.cjs"), join(folder, `${name}.cjs`));
}
const converted = await build({
  absWorkingDir: root,
  stdin: { contents: CONVERTED.map((name) => `export * from "${name}";`).join(""), resolveDir: root },
  outfile: join(folder, "parquet.cjs"),
  bundle: true,
  format: "cjs",
  platform: "node",
  metafile: true,
});
inputs.push(...Object.keys(converted.metafile.inputs));
await writeFile(join(folder, "NOTICES.txt"), await noticesFor(root, inputs));
await chmod(join(folder, "basketflow.cjs"), 0o755);
