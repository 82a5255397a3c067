export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** One --filter, such as `quantity>0`. */
export interface Filter {
  readonly field: string;
  readonly comparison: Comparison;
  readonly value: string;
}

const FILTER = /^((?:[^<>=!\\]|\\.|!(?!=))+)(!=|<=|>=|==?|<|>)(?![<>=])(.*)$/s;

export function parseFilter(text: string): Filter | null {
  const [, field = "", written = "", rest = ""] = FILTER.exec(text) ?? [];
  const value = rest.trim().replace(/^(["'])(.*)\1$/s, "$2");
  const comparison = (written === "==" ? "=" : written) as Comparison;
  if (field.trim() === "" || (value === "" && !["=", "!="].includes(comparison))) return null;
  return { field: field.trim(), comparison, value };
}
