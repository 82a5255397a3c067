import { CLOCKS, FORMATS, type InputSummary } from "../data/input.js";
import { FIELD_OPTIONS } from "./fields.js";
import { type Given, option } from "./option.js";
import type { InputReport } from "./types.js";
import * as is from "./values.js";

export const INPUT_OPTIONS = {
  format: option(is.oneOf(FORMATS), {
    argument: "<format>",
    help: FORMATS.join(", "),
    defaultNote: "detected",
  }),
  titleTypes: option(is.commaList(), { argument: "<list>", help: "IMDb title types", default: ["movie"] }),
  categories: option(is.commaList(), {
    argument: "<list>",
    help: "IMDb credits that are items",
    default: ["actor", "actress"],
  }),
  /** `1994`, `1990-1999`, `1990-` or `-1999`, both ends included. */
  years: option(is.text(), { argument: "<range>", help: "IMDb start years, such as 1990-1999" }),
  genres: option(is.commaList(), { argument: "<list>", help: "IMDb titles with any of these genres" }),
  professions: option(is.commaList(), {
    argument: "<list>",
    help: "IMDb people with any of these primary professions",
  }),
  ...FIELD_OPTIONS,
  textColumn: option(FIELD_OPTIONS.textColumn, { default: "text" }),
  skipColumn: option(is.fieldNames(), {
    argument: "<column>",
    help: "a column that holds no item, by name or number; may be repeated",
  }),
  labels: option(is.text(), { argument: "<file>", help: "a table of the items' ids and names" }),
  sheet: option(is.text(), { argument: "<name>", help: "of a workbook", defaultNote: "the first" }),
  separator: option(is.text(), {
    argument: "<text>",
    help: "what separates cells or items; also tab or space",
    defaultNote: "detected",
  }),
  encoding: option(is.text(), {
    argument: "<name>",
    help: "such as utf-8, utf-16le or windows-1252",
    defaultNote: "detected",
  }),
  // No fixed default, since --time-column implies timestamps: `clockOf` has the rule.
  time: option(is.oneOf(CLOCKS), {
    argument: "<clock>",
    help: `what times a basket: ${CLOCKS.join(", ")}`,
    defaultNote: "position",
  }),
  /** Such as `"Europe/Berlin"`. */
  timeZone: option(is.timeZone(), {
    argument: "<zone>",
    help: "where days and months start, and times with no zone are read",
    defaultNote: "UTC",
    stored: "later",
  }),
  limit: option(is.wholeNumber(1), { argument: "<n>", help: "take only the first n baskets" }),
  sample: option(is.text<number | string>(), {
    argument: "<share>",
    help: "take a random share of the baskets",
  }),
  seed: option(is.wholeNumber(0, 2 ** 32 - 1), {
    argument: "<n>",
    help: "for --sample and the sampling plans",
    default: 1,
  }),
  skipBadRows: option(is.flag(), { help: "count malformed rows and go on" }),
};

/** How to read the input. Each option is the command line's flag of the same name. */
export interface InputOptions extends Given<typeof INPUT_OPTIONS> {}

export const READ_OPTIONS = {
  ...INPUT_OPTIONS,
  threads: option(is.wholeNumber(1, 256), { argument: "<n>", help: "", defaultNote: "one a core, up to 16" }),
  signal: is.abortSignal(),
  /** Called as the input is read. */
  onProgress: is.callback<(summary: InputSummary) => void>(),
  /** Called once the input is read: what it was taken to be, and any warnings. */
  onInput: is.callback<(report: InputReport) => void>(),
};
