import { basename } from "node:path";
import type { ReadContext, Source } from "../schemas/data/input.js";
import { BasketflowError } from "../schemas/errors.js";
import type { InputOptions } from "../schemas/options/input.js";
import { type OpenReader, type ReadingOptions, sourceOf, workbenchFor } from "./batches/reader.js";
import {
  detectFormat,
  formatOfFlags,
  type GeneralFormat,
  holdsJsonRecords,
  isJsonDocument,
} from "./detect/detect-format.js";
import { picksFields, refuseUnfitOptions } from "./detect/fitting-options.js";
import type { Sniffed } from "./detect/header.js";
import { separatorNamed } from "./files/csv-dialect.js";
import type { Place } from "./files/given-stream.js";
import { headText, isWhollyInHead } from "./files/head-text.js";
import { closeAll, type InputFile } from "./files/input-file.js";
import { openFiles } from "./files/open-files.js";

/** Each reader is loaded only when it is needed, which shortens the start of every run. */
const READERS: Readonly<Record<GeneralFormat, OpenReader>> = {
  baskets: async (inputs, bench) => (await import("./formats/baskets.js")).basketsReader(inputs, bench),
  async jsonl(given, bench) {
    const inputs = await Promise.all(
      given.map((input) => (isJsonDocument(input) ? inLines(input, bench.options) : input)),
    );
    return picksFields("jsonl", bench.options)
      ? (await import("./formats/json-records.js")).jsonRecordsReader(inputs, bench)
      : (await import("./formats/jsonl.js")).jsonlReader(inputs, bench);
  },
  onehot: async (inputs, bench) =>
    (await import("./formats/wide-table.js")).wideTableReader("onehot", inputs, bench),
  attributes: async (inputs, bench) =>
    (await import("./formats/wide-table.js")).wideTableReader("attributes", inputs, bench),
  arff: async (inputs, bench) => (await import("./formats/arff.js")).arffReader(inputs, bench),
  spmf: async (inputs, bench) => (await import("./formats/spmf.js")).spmfReader(inputs, bench),
  letterboxd: async (inputs, bench) =>
    (await import("./formats/letterboxd.js")).letterboxdReader(inputs, bench, READERS.table),
  table: async (inputs, bench) => (await import("./formats/table.js")).tableReader(inputs, bench),
  tweets: async (inputs, bench) =>
    picksFields("tweets", bench.options)
      ? (await import("./formats/tweet-records.js")).tweetRecordsReader(inputs, bench)
      : (await import("./formats/tweets.js")).tweetsReader(inputs, bench),
};

export async function openPaths(
  places: readonly Place[],
  given: ReadingOptions,
  context: ReadContext,
): Promise<Source> {
  const options =
    given.separator === undefined ? given : { ...given, separator: separatorNamed(given.separator) };
  const asked = options.format ?? formatOfFlags(options);
  const paths = places.filter((place) => typeof place === "string");
  let all = await openFiles(places, context.signal, options.sheet);
  try {
    if (options.sheet !== undefined && all.every(({ part }) => part === undefined))
      throw new BasketflowError(
        "BAD_OPTION",
        "--sheet needs a workbook, and the input has none; leave it out",
      );
    if (asked === "parquet" || all.some(({ isParquet }) => isParquet)) {
      const records = await openParquet(all, options, context);
      if (records !== null) return records;
      const { parquetAsTable } = await import("./parquet/as-table.js");
      all = await Promise.all(all.map((file) => parquetAsTable(file, options)));
    }
    const files = asked === null || asked === "letterboxd" ? withoutLetterboxdExtras(all, paths) : all;
    const lone = files.length === 1 ? await sniff(files, options, context) : null;
    if (asked === "imdb" || (asked === null && (lone === null || lone.some(hintsAtImdb)))) {
      const dump = await openImdb(paths, all, options, context);
      if (dump !== null) return dump;
    }
    const inputs = lone ?? (await sniff(files, options, context));
    const isJson =
      options.format === undefined && asked !== null && inputs.length > 0 && holdsJsonRecords(inputs[0]);
    const format = isJson
      ? "jsonl"
      : asked === null || asked === "imdb" || asked === "parquet"
        ? detectFormat(inputs, options)
        : asked;
    refuseUnfitOptions(format, options);
    const bench = await workbenchFor(options, context);
    if (files.length < all.length)
      bench.reading.warnings.add(`of Letterboxd's files only ${files[0].name} was read`);
    for (const { warning } of files) if (warning !== undefined) bench.reading.warnings.add(warning);
    if (inputs.length === 0) bench.reading.warnings.add("the input is empty");
    return sourceOf(await READERS[format](inputs, bench), bench, files);
  } catch (error) {
    await closeAll(all);
    throw error;
  }
}

async function inLines({ file: document, head }: Sniffed, { encoding }: InputOptions): Promise<Sniffed> {
  const { asJsonLines } = await import("./files/json-document.js");
  const file = await asJsonLines(document, /^\s*\[\s*[[{\]]/.test(head), encoding);
  return { file, head: await headText(file) };
}

/** Null where its rows are to be read as a table's cells are. */
async function openParquet(
  files: readonly InputFile[],
  options: InputOptions,
  context: ReadContext,
): Promise<Source | null> {
  const other = files.find(({ isParquet }) => !isParquet);
  if (other !== undefined)
    throw new BasketflowError(
      "BAD_INPUT",
      `${other.name} is not a Parquet file on disk; name only files of one kind`,
    );
  if (["onehot", "attributes", "baskets"].includes(options.format ?? "")) return null;
  if ((options.format ?? "parquet") !== "parquet")
    throw new BasketflowError(
      "BAD_OPTION",
      `--format ${options.format} does not apply to a Parquet file; leave it out`,
    );
  refuseUnfitOptions("parquet", options);
  const bench = await workbenchFor(options, context);
  const reader = await (await import("./parquet/parquet.js")).parquetReader(files, bench);
  return reader && sourceOf(reader, bench, files);
}

/** The start of each file, leaving out those that hold nothing. */
async function sniff(
  files: readonly InputFile[],
  options: InputOptions,
  { signal }: ReadContext,
): Promise<Sniffed[]> {
  const inputs: Sniffed[] = [];
  for (const file of files) {
    signal?.throwIfAborted();
    const head = await headText(file, options.encoding);
    if (head.trim() !== "" || !(await isWhollyInHead(file))) inputs.push({ file, head });
  }
  return inputs;
}

/** Letterboxd's download has a file of casts among others of genres, studios and so on. */
function withoutLetterboxdExtras(
  files: readonly InputFile[],
  paths: readonly string[],
): readonly InputFile[] {
  const named = (pattern: RegExp): InputFile[] => files.filter(({ name }) => pattern.test(basename(name)));
  const casts = named(/^actors\.csv(\.gz)?$/i);
  const isDownload =
    paths.length === 1 && casts.length === 1 && named(/^(movies|crew|genres)\.csv/i).length > 0;
  return isDownload ? casts : files;
}

function hintsAtImdb({ file, head }: Sniffed): boolean {
  return /principals|basics/i.test(file.name) || /tconst|tt\d{7}/i.test(head);
}

async function openImdb(
  paths: readonly string[],
  files: readonly InputFile[],
  options: InputOptions,
  context: ReadContext,
): Promise<Source | null> {
  const { dumpOfPrincipals, locateDump, looksLikePrincipals } = await import("./imdb/locate.js");
  let dump = await locateDump(paths);
  if (dump === null && looksLikePrincipals(await files[0].head())) dump = dumpOfPrincipals(files);
  if (dump === null && options.format === "imdb") {
    const cure = "give the folder that holds it, or get it with basketflow fetch imdb DIR";
    throw new BasketflowError(
      "MISSING_INPUT",
      `IMDb's title.principals is not in ${paths.join(", ") || "the stream"}; ${cure}`,
    );
  }
  if (dump === null) return null;
  refuseUnfitOptions("imdb", options);
  return (await import("./imdb/open-dump.js")).openDump(dump, options, context);
}
