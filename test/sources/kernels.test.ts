import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import loadWabt from "wabt";
import { FIND_MARKS_CODE } from "../../sources/files/find-marks-code.js";
import { INDEX_ROWS_CODE } from "../../sources/imdb/index-rows-code.js";

it.each([
  ["sources/imdb/index-rows.wat", INDEX_ROWS_CODE],
  ["sources/files/find-marks.wat", FIND_MARKS_CODE],
])("runs the WebAssembly that %s assembles to", async (path, code) => {
  const { buffer } = (await loadWabt()).parseWat(path, readFileSync(path, "utf8")).toBinary({});
  expect(Buffer.from(code, "base64")).toEqual(Buffer.from(buffer));
});
