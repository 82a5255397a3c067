import type { Format } from "../../schemas/data/input.js";
import { clockOf } from "../../schemas/data/time.js";
import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { flagOf } from "../../schemas/options/option.js";

/** Baskets that a program hands over are read as jsonl is, but have no bytes to decode. */
type Kind = Format | "program";

const WIDE: readonly Kind[] = ["onehot", "attributes"];
const RECORDS: readonly Kind[] = ["jsonl", "parquet"];
const TIMED: readonly Kind[] = ["table", "tweets", ...RECORDS, ...WIDE, "program"];

/** The options that only some kinds of input can use. */
const USERS: Partial<Record<keyof InputOptions, readonly Kind[]>> = {
  titleTypes: ["imdb"],
  categories: ["imdb"],
  years: ["imdb"],
  genres: ["imdb"],
  professions: ["imdb"],
  basketColumn: ["table", "letterboxd", "tweets", ...RECORDS, ...WIDE],
  itemColumn: ["table", "letterboxd", ...RECORDS],
  itemSeparator: ["table", ...RECORDS],
  skipColumn: ["baskets", "arff", ...WIDE],
  labelColumn: ["table", "letterboxd", ...RECORDS],
  textColumn: ["tweets", ...RECORDS],
  language: ["tweets", ...RECORDS],
  filter: ["table", "letterboxd", "tweets", ...RECORDS, ...WIDE],
  sessionGap: ["table", "tweets", ...RECORDS],
  separator: ["table", "letterboxd", "tweets", "baskets", ...WIDE],
  encoding: ["imdb", "table", "letterboxd", "tweets", "baskets", "jsonl", "arff", "spmf", ...WIDE],
  sheet: ["table", "letterboxd", "tweets", "baskets", ...WIDE],
  timeColumn: TIMED,
  dateOrder: TIMED,
};

/** Whether the options need the general way of choosing fields, which also applies --without. */
export function picksFields(kind: Kind, options: InputOptions): boolean {
  const { basketColumn, itemColumn, labelColumn, textColumn, language, timeColumn, filter, without } =
    options;
  const times = listOf(timeColumn);
  if (!USERS.filter?.includes(kind)) return false;
  if (kind === "parquet" || WIDE.includes(kind) || options.itemSeparator !== undefined) return true;
  if (listOf(filter).length > 0 || times.length > 1) return true;
  if (kind === "tweets") return basketColumn !== undefined;
  if (kind !== "jsonl") return listOf(basketColumn).length > 1 || listOf(without).length > 0;
  const named = basketColumn ?? itemColumn ?? labelColumn ?? textColumn ?? language;
  return named !== undefined || /[.[]/.test(times[0] ?? "");
}

/** Refuses an option that would have no effect, rather than leave its user believing that it had one. */
export function refuseUnfitOptions(kind: Kind, options: InputOptions): void {
  const input = kind === "program" ? "baskets given by a program" : `${kind} input`;
  const refuse = (message: string): never => {
    throw new BasketflowError("BAD_OPTION", message);
  };
  for (const [option, users] of Object.entries(USERS)) {
    if (options[option as keyof InputOptions] === undefined || users.includes(kind)) continue;
    const flag = flagOf(option);
    const formats = users.filter((user) => user !== "program").join(", ");
    refuse(`${flag} does not apply to ${input}; leave it out, or pass a --format that has it (${formats})`);
  }
  if (kind === "program" && options.format !== undefined && !["jsonl", "baskets"].includes(options.format)) {
    refuse(`--format ${options.format} does not apply to ${input}; leave it out, or give a path`);
  }
  const clock = clockOf(options);
  if (kind === "program" && listOf(options.timeColumn).length > 1)
    refuse(`${input} have their time in one field; give --time-column once`);
  if (options.sessionGap !== undefined && clock !== "timestamp")
    refuse(`--session-gap needs timestamps; leave out --time ${clock}`);
  if (options.sessionGap !== undefined && kind !== "table" && options.basketColumn === undefined)
    refuse("--session-gap needs --basket-column, to say whose sessions they are");
  if (clock === "position") {
    if (options.timeColumn !== undefined)
      refuse("--time-column has no effect with --time position; leave one of them out");
    if (options.dateOrder !== undefined)
      refuse("--date-order has no effect while time is position; add --time-column");
    if (options.timeZone !== undefined && options.filter === undefined)
      refuse("--time-zone has no effect while time is position; add --time-column");
  } else if (kind === "imdb") {
    if (clock === "timestamp") refuse("IMDb's titles have years but no timestamps; use --time year");
  } else if (!TIMED.includes(kind)) {
    refuse(`--time ${clock} needs times, and ${input} has none; leave it out to window by position`);
  }
}
