import { stat } from "node:fs/promises";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputFile } from "../files/input-file.js";
import { openFiles } from "../files/open-files.js";
import { TABLES, type Table, tableOfHead } from "./tables.js";

/** Files with other names are told apart by their first rows, unless there are more than this. */
const MOST_FILES_OPENED = 64;
const EXTENSIONS = String.raw`(?:\.(?:tsv|csv|txt|gz|zip))*`;
/** A file named after its table, or any file in a folder so named, as Kaggle and Spark write them. */
const NAMED = new RegExp(`^(.*/|)(title|name)[._ -]([a-z]+)${EXTENSIONS}(?:/([^/]+?)${EXTENSIONS})?$`, "i");
const OTHER_TABLES = ["title.akas", "title.crew", "title.episode", "title.ratings"];
const UNFINISHED_DOWNLOAD = /\.(part|part\.version|crdownload)$/i;

/** The files of each table; a table may be in parts, and only title.principals must be there. */
export interface Dump {
  readonly files: Readonly<Record<Table, readonly InputFile[]>>;
  /** Files among the input that are none of IMDb's. */
  readonly ignored: readonly string[];
}

interface NamedFile {
  readonly file: InputFile;
  readonly folder: string;
  readonly table: string;
  /** Empty for a whole table. */
  readonly part: string;
}

export function looksLikePrincipals(head: Uint8Array): boolean {
  return tableOfHead(head) === "title.principals";
}

export function dumpOfPrincipals(files: readonly InputFile[]): Dump {
  return { files: { "title.principals": files, "title.basics": [], "name.basics": [] }, ignored: [] };
}

/** The dump that the paths hold, or null when they hold none. It reads nothing from a pipe. */
export async function locateDump(paths: readonly string[]): Promise<Dump | null> {
  const kinds = await Promise.all(paths.map((path) => (path === "-" ? null : stat(path).catch(() => null))));
  if (!kinds.every((kind) => kind?.isFile() || kind?.isDirectory())) return null;
  const all = await openFiles(paths);
  const finished = all.filter(({ name }) => !UNFINISHED_DOWNLOAD.test(name));
  const named = finished.map(byName);
  const strangers = finished.filter((_, index) => named[index] === null);
  const looks = strangers.length > MOST_FILES_OPENED ? [] : await Promise.all(strangers.map(byContent));
  const filesOf = (table: Table): InputFile[] => {
    const copies = named.filter((found): found is NamedFile => found?.table === table);
    return copies.length > 0 ? oneCopy(copies) : strangers.filter((_, index) => looks[index] === table);
  };
  const files = {
    "title.principals": filesOf("title.principals"),
    "title.basics": filesOf("title.basics"),
    "name.basics": filesOf("name.basics"),
  };
  const used = new Set(Object.values(files).flat());
  if (files["title.principals"].length > 0) {
    return { files, ignored: strangers.filter((file) => !used.has(file)).map(({ name }) => name) };
  }
  // One of the other files, named on its own, is an ordinary table.
  if (named.every((found) => found === null) || (all.length === 1 && kinds[0]?.isFile())) return null;
  const cure = "add it, or run basketflow fetch imdb to download or finish it";
  throw new BasketflowError(
    "MISSING_INPUT",
    `the dump in ${paths.join(", ")} has no title.principals; ${cure}`,
  );
}

function byName(file: InputFile): NamedFile | null {
  const match = NAMED.exec(file.name.replaceAll("\\", "/"));
  if (match === null) return null;
  const [, folder, subject, topic, part = "data"] = match;
  const table = `${subject}.${topic}`.toLowerCase();
  if (![...TABLES, ...OTHER_TABLES].includes(table)) return null;
  return { file, folder, table, part: part === "data" ? "" : part };
}

/** A file that cannot be read is left for whichever reader takes it to complain about. */
async function byContent(file: InputFile): Promise<Table | null> {
  return file.rereadable ? file.head().then(tableOfHead, () => null) : null;
}

/** Where a file lies beside its own archive, the unpacked one, which is the faster to read. */
function oneCopy(copies: readonly NamedFile[]): InputFile[] {
  const best = new Map<string, NamedFile>();
  for (const copy of copies) {
    const rival = best.get(copy.part);
    if (
      rival !== undefined &&
      ![
        [rival, copy],
        [copy, rival],
      ].some(([a, b]) => liesBeside(a, b))
    ) {
      const message = `${rival.file.name} and ${copy.file.name} are both ${copy.table}; name one dump at a time`;
      throw new BasketflowError("AMBIGUOUS_INPUT", message);
    }
    if (rival === undefined || speedOf(copy.file) > speedOf(rival.file)) best.set(copy.part, copy);
  }
  return [...best.values()].map(({ file }) => file);
}

/** Whether `inner` is in `outer`'s folder, or in a zip or a folder named after the table there. */
function liesBeside(outer: NamedFile, inner: NamedFile): boolean {
  const between = inner.folder.slice(outer.folder.length);
  return (
    inner.folder.startsWith(outer.folder) && /^$|^[^/]+\.zip\/|^(title|name)[._ -][^/]+\/$/i.test(between)
  );
}

function speedOf({ path, name }: InputFile): number {
  return (path === null ? 0 : 2) + (/\.tsv(\.gz)?$/i.test(name) ? 1 : 0);
}
