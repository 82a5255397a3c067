// Assembles index-rows.wat into index-rows-code.ts, which is committed so that the build is tsc alone.
import { readFileSync, writeFileSync } from "node:fs";
import loadWabt from "wabt";

const source = readFileSync(new URL("index-rows.wat", import.meta.url), "utf8");
const { buffer } = (await loadWabt()).parseWat("index-rows.wat", source).toBinary({});
const lines = Buffer.from(buffer)
  .toString("base64")
  .replace(/.{1,100}/g, "$&\n");
writeFileSync(
  new URL("index-rows-code.ts", import.meta.url),
  `/** index-rows.wat in base64. Written by assemble.mjs: do not edit. */\nexport const INDEX_ROWS_CODE: string = \`\n${lines}\`;\n`,
);
