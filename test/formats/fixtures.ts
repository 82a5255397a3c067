import { readFileSync } from "node:fs";
import { packageFile } from "../../schemas/package-file.js";

export const fixturePath = (name) => packageFile(`test/fixtures/format-1/${name}`);

/** JSON has neither bytes nor infinities. */
function revive(_, value) {
  if (value === "Infinity" || value === "-Infinity") return Number(value);
  return typeof value?.hex === "string" ? Buffer.from(value.hex, "hex") : value;
}

export const fixtureLines = (name) =>
  readFileSync(fixturePath(name), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line, revive));

export const firstSchema = (name) => fixtureLines("schemas.jsonl").find((line) => line.name === name).schema;
