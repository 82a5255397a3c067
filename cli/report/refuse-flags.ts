import { BasketflowError } from "../../schemas/errors.js";
import { flagOf } from "../../schemas/options/option.js";

/** A flag that would have no effect is refused, so that nobody believes that it had one. */
export function refuseFlags(options: readonly string[], reason: string): void {
  if (options.length > 0) throw new BasketflowError("BAD_OPTION", `${flagOf(options[0])} ${reason}`);
}
