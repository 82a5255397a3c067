export const TABLES = ["title.principals", "title.basics", "name.basics"] as const;
export type Table = (typeof TABLES)[number];

/** Each file's columns in IMDb's order. The first is the id of the row's title or person. */
export const COLUMNS = {
  "title.principals": ["tconst", "ordering", "nconst", "category", "job", "characters"],
  "title.basics": [
    "tconst",
    "titleType",
    "primaryTitle",
    "originalTitle",
    "isAdult",
    "startYear",
    "endYear",
    "runtimeMinutes",
    "genres",
  ],
  "name.basics": ["nconst", "primaryName", "birthYear", "deathYear", "primaryProfession", "knownForTitles"],
} as const;
export type Column = (typeof COLUMNS)[Table][number];

/** The columns by which a header tells the files apart, and which every reading needs. */
export const KEY_COLUMNS: Readonly<Record<Table, readonly Column[]>> = {
  "title.principals": ["tconst", "nconst", "category"],
  "title.basics": ["tconst", "titleType"],
  "name.basics": ["nconst", "primaryName"],
};

/** How a first row looks when there is no header, with its cells joined by tabs. */
const FIRST_ROW: Readonly<Record<Table, RegExp>> = {
  "title.principals": /^tt\d+\t\d+\tnm\d+\t[a-z_]+(\t|$)/,
  "title.basics": /^tt\d+\t[a-z]+\t.*\t[01]\t(\d{4}|\\N|)\t/i,
  "name.basics": /^nm\d+\t.*\t(\d{1,4}|\\N|)\t(\d{1,4}|\\N|)\t/,
};

/** How far down a header is looked for, below a title or notes. */
export const HEADER_LINES = 20;

/** A header cell without case, quotes or spacing: `Title Type` and `title_type` are `titleType`. */
export function plainName(cell: string): string {
  return cell.toLowerCase().replace(/[^a-z\d]/g, "");
}

/** Which file of the dump starts with these bytes, if any. */
export function tableOfHead(head: Uint8Array): Table | null {
  // Dropping zeros and bytes past ASCII leaves the ids and column names of UTF-16 or a marked file readable.
  const start = Buffer.from(head.subarray(0, 8192).filter((byte) => byte > 0 && byte < 128)).toString();
  const lines = start.split(/[\r\n]+/, HEADER_LINES).filter((line) => /\w/.test(line));
  for (const [index, line] of lines.entries()) {
    const cells = line
      .split(line.includes("\t") ? "\t" : /[,;|]/)
      .map((cell) => cell.replaceAll('"', "").trim());
    const names = cells.map(plainName);
    const table = TABLES.find(
      (table) =>
        KEY_COLUMNS[table].every((column) => names.includes(plainName(column))) ||
        (index === 0 && FIRST_ROW[table].test(cells.join("\t"))),
    );
    if (table !== undefined) return table;
  }
  return null;
}
