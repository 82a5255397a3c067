// Bundles the report's page and the sweep's chart renderer into dist/assets/, so that the plotting
// libraries are not installed with the package.
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const assets = join(root, "dist", "assets");

const BUNDLES = [
  { entry: "cli/report/page/main.ts", name: "report.js", format: "iife" },
  { entry: "cli/report/page/report.css", name: "report.css" },
  { entry: "cli/charts/render-svg.ts", name: "render-svg.js", format: "esm" },
];

/** The licence and notice files of every package in a bundle, which must travel with it. */
async function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  let notices = "";
  for (const folder of [...folders].sort()) {
    const files = (await readdir(join(root, folder))).filter((file) =>
      /^(licen[cs]e|notice)(\.\w+)?$/i.test(file),
    );
    for (const file of files.sort()) {
      const text = await readFile(join(root, folder, file), "utf8");
      // A browser turns CRLF into LF before it checks the script against its hash.
      const comment = text.replaceAll("\r", "").replaceAll("*/", "* /").trim();
      notices += `/*! ${folder.split("node_modules/").at(-1)}, ${file}:\n\n${comment}\n*/\n`;
    }
  }
  return notices;
}

await mkdir(assets, { recursive: true });
for (const { entry, name, format } of BUNDLES) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    format,
    bundle: true,
    minify: true,
    target: ["es2022", "chrome110", "firefox115", "safari16"],
    define: { "process.env.NODE_ENV": '"production"' },
    legalComments: "none",
    metafile: true,
    write: false,
  });
  await writeFile(join(assets, name), outputFiles[0].text + (await noticesFor(Object.keys(metafile.inputs))));
}
