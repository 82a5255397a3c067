// Assembles each .wat file into the -code.ts beside it, which is committed so that the build is tsc alone.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import loadWabt from "wabt";

const wabt = await loadWabt();
for (const path of ["sources/imdb/index-rows", "sources/files/find-marks"]) {
  const name = basename(path);
  const source = readFileSync(new URL(`../${path}.wat`, import.meta.url), "utf8");
  const { buffer } = wabt.parseWat(`${name}.wat`, source).toBinary({});
  const lines = Buffer.from(buffer)
    .toString("base64")
    .replace(/.{1,100}/g, "$&\n");
  const constant = `${name.toUpperCase().replace("-", "_")}_CODE`;
  writeFileSync(
    new URL(`../${path}-code.ts`, import.meta.url),
    `/** ${name}.wat in base64. Written by scripts/assemble.mjs: do not edit. */\nexport const ${constant}: string = \`\n${lines}\`;\n`,
  );
}
