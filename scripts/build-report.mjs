// Bundles the report's page, the live page and the sweep's chart renderer into dist/assets/, so that the plotting
// libraries are not installed with the package.
import { copyFile, mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesFor } from "./notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const assets = join(root, "dist", "assets");

/** @type {{ entry: string, name: string, format?: import("esbuild").Format }[]} */
const BUNDLES = [
  { entry: "cli/report/page/main.ts", name: "report.js", format: "iife" },
  { entry: "cli/report/page/report.css", name: "report.css" },
  { entry: "cli/live/main.ts", name: "live.js", format: "iife" },
  { entry: "cli/live/live.css", name: "live.css" },
  { entry: "cli/charts/render-svg.ts", name: "render-svg.cjs", format: "cjs" },
];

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
  await writeFile(
    join(assets, name),
    outputFiles[0].text + (await noticesFor(root, Object.keys(metafile.inputs))),
  );
}
await copyFile(join(root, "cli/live/live.html"), join(assets, "live.html"));
