import { columnKey } from "../detect/column-names.js";
import { columnNamed } from "../detect/header.js";
import { type Path, parsePath } from "../fields/paths.js";
import type { HeadedFile } from "./headed-files.js";

/** A column, or a way into the lists in its cells, such as `goods[].name`. A row is the list of its cells. */
export function pathInTable({ file, header }: HeadedFile, text: string, flag: string): Path {
  const isColumn = !text.includes("[]") || header.names.some((name) => columnKey(name) === columnKey(text));
  const [[name, ...inside], ...legs] = isColumn ? [[text]] : parsePath(text, flag, false).legs;
  return { text, root: "value", legs: [[columnNamed(file, header, String(name), flag), ...inside], ...legs] };
}
