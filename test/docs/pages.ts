import { readdirSync, readFileSync } from "node:fs";
import { packageFile } from "../../schemas/package-file.js";

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(packageFile("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(packageFile(page), "utf8");

/** A page's `sh` and `js` blocks, each with the `output` block that follows it, if there is one. */
export function examplesOf(page) {
  const blocks = Array.from(textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms), ([, language, code]) => ({
    language,
    code,
  }));
  return blocks
    .map((block, index) => ({
      ...block,
      output: blocks[index + 1]?.language === "output" ? blocks[index + 1].code : null,
    }))
    .filter(({ language }) => language === "sh" || language === "js");
}
