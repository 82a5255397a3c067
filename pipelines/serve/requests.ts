import { canonicalId } from "../../schemas/data/ids.js";

export type Query = Readonly<Record<string, string | readonly string[] | undefined>>;

/** A fault of the request's, which is answered with `{"error": message}`. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

const [DEFAULT_LIMIT, HIGHEST_LIMIT] = [100, 10_000];

/** A name that is misspelt would otherwise give an answer to another question. */
export function refuseOthers(query: Query, known: readonly string[]): void {
  for (const name in query)
    if (!known.includes(name))
      throw new Refusal(
        400,
        `There is no parameter "${name}" here${known.length > 0 ? `: there are ${known.join(", ")}` : ""}.`,
      );
}

export function single(query: Query, name: string): string | undefined {
  const value = query[name];
  if (typeof value === "object") throw new Refusal(400, `Give "${name}" only once.`);
  return value;
}

export function wholeNumber(
  query: Query,
  name: string,
  least: number,
  most: number = Infinity,
): number | undefined {
  const text = single(query, name);
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Refusal(
    400,
    `"${name}" must be a whole number ${most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`}.`,
  );
}

/** Ids or labels, spelled as the readers of input spell them. */
export function itemsIn(query: Query, least: number = 0): string[] {
  const { item = [] } = query;
  const names = typeof item === "string" ? [canonicalId(item)] : item.map(canonicalId);
  if (names.length < least || names.includes("")) throw new Refusal(400, 'Give "item" an id or a name.');
  return names;
}

/** The rows that `limit` and `offset` ask for, among those that pass. */
export function pageOf<Row>(
  query: Query,
  rows: Iterable<Row>,
  passes: (row: Row) => boolean = () => true,
): Row[] {
  const limit = wholeNumber(query, "limit", 0, HIGHEST_LIMIT) ?? DEFAULT_LIMIT;
  let skipped = wholeNumber(query, "offset", 0) ?? 0;
  const page: Row[] = [];
  for (const row of rows) {
    if (page.length === limit) break;
    if (passes(row) && skipped-- <= 0) page.push(row);
  }
  return page;
}
