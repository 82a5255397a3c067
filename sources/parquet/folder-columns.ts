import { unescape as unescapeName } from "node:querystring";

const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

/** The columns that a partitioned table keeps in the names of its folders, as in `shop=7/date=2024-03-25/part-0.parquet`. */
export function folderColumns(path: string, own: readonly string[]): Map<string, string | null> {
  const columns = new Map<string, string | null>();
  for (const folder of path.split(/[/\\]/).slice(0, -1)) {
    const [name, value] = (/^([^=]+)=(.*)$/s.exec(folder) ?? []).slice(1).map((part) => unescapeName(part));
    if (name !== undefined && !own.includes(name)) columns.set(name, value === NO_VALUE ? null : value);
  }
  return columns;
}
