import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, expect, vi } from "vitest";
import { BasketflowError } from "../../schemas/errors.js";
import { openSource } from "../../sources/open-source.js";

const root = mkdtempSync(join(tmpdir(), "basketflow-sources-"));
afterAll(() => rmSync(root, { recursive: true }));

/** A new folder that holds these files. */
export function folder(files) {
  const path = mkdtempSync(join(root, "case-"));
  for (const [name, content] of Object.entries<string | Buffer>(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

export const file = (content, name = "input.csv") => join(folder({ [name]: content }), name);

export function useStdin(stream) {
  vi.spyOn(process, "stdin", "get").mockReturnValue(stream);
}

/** Groups a source's runs into baskets, checking the promises that batches make. */
export async function drain(source) {
  const sets: Set<number>[] = [];
  const times: number[] = [];
  const batches = [];
  try {
    for await (const batch of source.batches) batches.push(batch);
  } finally {
    await source.close();
  }
  for (const { baskets, starts, items, times: runTimes, whole } of batches) {
    baskets.forEach((basket, run) => {
      if (whole ? basket !== sets.length : basket > sets.length)
        throw new Error(`ordinal ${basket} is out of turn`);
      sets[basket] ??= new Set();
      for (const item of items.subarray(starts[run], starts[run + 1])) sets[basket].add(item);
      if (
        runTimes !== null &&
        !(times[basket] <= runTimes[run]) &&
        !(basket in times && Number.isNaN(runTimes[run]))
      )
        times[basket] = runTimes[run];
    });
  }
  const baskets = sets.map((set) => [...set].map((item) => source.vocabulary.id(item)).sort());
  return { baskets, sets, times, ids: sets.map((_, i) => source.basketId(i)), source, ...source.summary() };
}

export const read = async (input, options = {}) => drain(await openSource(input, options, { threads: 1 }));

export const readText = (content, options = {}) => read(file(content), options);

export const basketsOf = async (content, options = {}) => (await readText(content, options)).baskets;

export function readChunks(chunks, options = {}) {
  useStdin(Readable.from(chunks.map((chunk) => Buffer.from(chunk))));
  return read("-", options);
}

/** `CODE: message` of the one-line error that `reading` must end in. */
export async function refusal(reading) {
  const error = await reading.then(
    () => null,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(BasketflowError);
  expect(error.message).not.toMatch(/[\r\n]/);
  return `${error.code}: ${error.message}`;
}

export const refusalOf = (content, options = {}) => refusal(readText(content, options));

export const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

export const windows1252 = (text) =>
  Buffer.from(text.replaceAll("’", "\x92").replaceAll("€", "\x80"), "latin1");
