import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/**
 * The licence and notice files of every package in a bundle, which must travel with it.
 * @param {string} root
 * @param {string[]} inputs
 * @returns {Promise<string>}
 */
export async function noticesFor(root, inputs) {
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
