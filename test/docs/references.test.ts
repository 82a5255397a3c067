import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../schemas/package-file.js";
import { PAGES, textOf } from "./pages.js";

const matches = (text, pattern) => Array.from(text.matchAll(pattern), ([, found]) => found);
const anchorsOf = (page) =>
  matches(textOf(page), /^#+ (.*)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

describe.each(PAGES)("%s", (page) => {
  it("links only to pages and headings that exist", () => {
    const isBroken = (link) => {
      const [file, anchor] = link.split("#");
      const target = file === "" ? page : join(dirname(page), file);
      return (
        !existsSync(packageFile(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
      );
    };
    expect(matches(textOf(page), /\]\((?!https?:)(.+?)\)/g).filter(isBroken)).toEqual([]);
  });

  it("names only source files that exist", () => {
    const paths = matches(
      textOf(page),
      /`((?:schemas|mining|sources|operators|infra|pipelines|cli|test|bench)\/[\w./-]*)`/g,
    );
    expect(paths.filter((path) => !existsSync(packageFile(path)))).toEqual([]);
  });
});
