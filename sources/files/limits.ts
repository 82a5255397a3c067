import { BasketflowError } from "../../schemas/errors.js";

/** The longest line, or CSV record with all its lines, in bytes of UTF-8. */
export const MAX_LINE_BYTES = 16 * 1024 * 1024;
/** The longest item or basket id. V8 stops hashing strings of twice this, which would make a Map quadratic. */
export const MAX_ITEM_BYTES = 8192;
/** The most items that one basket may list, repeats included. */
export const MAX_BASKET_ITEMS = 1_000_000;

/** Thrown where the file and line are not known; `Reading.reject` adds them. */
export class RowFault extends Error {
  readonly code: "BAD_INPUT" | "AMBIGUOUS_INPUT" | "INPUT_LIMIT";

  constructor(message: string, code: RowFault["code"] = "BAD_INPUT") {
    super(message);
    this.code = code;
  }

  at(place: string): BasketflowError {
    return new BasketflowError(this.code, `${place}: ${this.message}`);
  }
}

export function lineTooLong(): RowFault {
  const cure = "check the line endings and look for an unclosed quote";
  return new RowFault(`the row is over the limit of ${MAX_LINE_BYTES >> 20} MiB; ${cure}`, "INPUT_LIMIT");
}

export function itemTooLong(): RowFault {
  const cure = "check --format and --separator";
  return new RowFault(`an item or id is over the limit of ${MAX_ITEM_BYTES} bytes; ${cure}`, "INPUT_LIMIT");
}

export function basketTooLarge(): RowFault {
  const cure = "check what marks one basket from the next";
  return new RowFault(`the basket is over the limit of ${MAX_BASKET_ITEMS} items; ${cure}`, "INPUT_LIMIT");
}
