import { readdir } from "node:fs/promises";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import { checkOptions, withDefaults } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { GENERATE_OPTIONS } from "../../schemas/options/tools.js";
import { writeSampleDump } from "../../sources/sample/sample-dump.js";

export type SampleOptions = Given<typeof GENERATE_OPTIONS>;

/** Writes a synthetic dump, but never over one that is there: it could be the real one. */
export async function generateSample(
  folder: string,
  options: SampleOptions,
): ReturnType<typeof writeSampleDump> {
  const { titles, seed, gzip } = withDefaults(GENERATE_OPTIONS, checkOptions(GENERATE_OPTIONS, options));
  const taken = (await readdir(folder).catch(() => [])).find((name) => /^(title|name)\./.test(name));
  if (taken !== undefined) {
    throw new BasketflowError("BAD_OPTION", `${folder} already holds ${taken}: name another folder.`);
  }
  return writeSampleDump(folder, { titles, seed, gzip }).catch((error: unknown) => {
    throw new BasketflowError(
      "OUTPUT_FAILED",
      `Cannot write to ${folder} (${messageOf(error)}): name another folder.`,
    );
  });
}
