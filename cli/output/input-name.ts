import { basename, resolve } from "node:path";

/** What to call the input in something that will be shared, which is no place for the author's folders. */
export function inputName(inputs: readonly string[]): string {
  const names = inputs.map((path) => (path === "-" ? "standard input" : basename(resolve(path))));
  return names.length > 3 ? `${names[0]} and ${names.length - 1} more` : names.join(", ");
}
