import { DATE_ORDERS } from "../data/input.js";
import { type Given, option } from "./option.js";
import * as is from "./values.js";

const stored = "later";

/** How rows are taken from records, in a file and in a user's topic alike. */
export const FIELD_OPTIONS = {
  /** A column's name or number, or a path such as `customer.id`. Several name the basket together. */
  basketColumn: option(is.fieldNames(), {
    argument: "<field>",
    help: "what names the basket: a column, or a path such as customer.id; may be repeated",
    stored,
  }),
  itemColumn: option(is.text(), { argument: "<field>", help: "the item's id, such as lines[].sku", stored }),
  itemSeparator: option(is.text(), {
    argument: "<text>",
    help: "what joins several items in that field",
    stored,
  }),
  labelColumn: option(is.text(), { argument: "<field>", help: "the item's name", stored }),
  textColumn: option(is.text(), { argument: "<field>", help: "the text whose words are items", stored }),
  language: option(is.text(), {
    argument: "<code>",
    help: "the texts to keep, and the stop words to drop, or all",
    default: "en",
    stored,
  }),
  /** Several are joined with a space, as a date and a time. */
  timeColumn: option(is.fieldNames(), {
    argument: "<field>",
    help: "the time; repeated, a date and a time",
    stored,
  }),
  dateOrder: option(is.oneOf(DATE_ORDERS), {
    argument: "<order>",
    help: "dmy or mdy, for dates that could be either",
    stored,
  }),
  /** Such as `"quantity>0"`, with `=`, `!=`, `<`, `<=`, `>` or `>=`. */
  filter: option(is.filters(), {
    argument: "<test>",
    help: "keep the rows that pass, such as 'quantity>0'; may be repeated",
    stored,
  }),
  without: option(is.itemNames(), {
    argument: "<item>",
    help: "drop this item, by id or name; may be repeated",
    stored,
  }),
  /** A duration, such as `"30m"`. */
  sessionGap: option(is.duration(), {
    argument: "<duration>",
    help: "begin a new basket after a longer silence of its id",
    stored,
  }),
};

export interface FieldOptions extends Given<typeof FIELD_OPTIONS> {}

/** The values of an option that takes one or several. */
export function listOf(given: string | readonly string[] | undefined): readonly string[] {
  return typeof given === "string" ? [given] : (given ?? []);
}
