import { readdir } from "node:fs/promises";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import { checkOptions, INPUT_OPTIONS } from "../../schemas/options/check.js";
import { flag, wholeNumber } from "../../schemas/options/values.js";
import { writeSampleDump } from "../../sources/sample/sample-dump.js";

export interface SampleOptions {
  titles?: number;
  seed?: number;
  gzip?: boolean;
}

const SAMPLE_OPTIONS = { titles: wholeNumber(100, 20_000_000), seed: INPUT_OPTIONS.seed, gzip: flag() };

/** Writes a synthetic dump, but never over one that is there: it could be the real one. */
export async function generateSample(
  folder: string,
  options: SampleOptions,
): ReturnType<typeof writeSampleDump> {
  const { titles = 50_000, seed = 1, gzip } = checkOptions(SAMPLE_OPTIONS, options);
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
