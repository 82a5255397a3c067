import * as z from "zod/mini";
import { BasketflowError } from "../errors.js";
import { type Checked, type Defaults, flagOf, type Shape, type Value } from "./option.js";

/** Reads the options that were given, and refuses any that is wrong or unknown. It fills in no default. */
export function checkOptions<S extends Shape>(shape: S, options: object): Checked<S> {
  const fields = Object.entries(shape).map(([name, value]) => [name, schemaOf(value)]);
  const result = z.safeParse(z.strictObject(Object.fromEntries(fields)), options);
  if (result.success) return result.data as Checked<S>;
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys(shape).join(", ");
    throw new BasketflowError("BAD_OPTION", `unknown option "${issue.keys[0]}": the options are ${known}`);
  }
  if (issue.path.length === 0) throw new BasketflowError("BAD_OPTION", "options must be an object");
  const name = String(issue.path[0]);
  const given = String((options as Record<string, unknown>)[name]);
  throw new BasketflowError("BAD_OPTION", `${flagOf(name)} must be ${issue.message}, not "${given}"`);
}

function schemaOf({ read, expected }: Value<unknown, unknown>): z.ZodMiniType {
  return z.optional(
    z.transform((given: unknown, context) => {
      const result = read(given);
      if (result === null) context.issues.push({ code: "custom", message: expected, input: given });
      return result;
    }),
  );
}

/** A copy with the declared defaults filled in. Only `checked` itself still tells what the user gave. */
export function withDefaults<S extends Shape>(shape: S, checked: Checked<S>): Checked<S> & Defaults<S> {
  const filled: Record<string, unknown> = { ...checked };
  for (const [name, entry] of Object.entries(shape)) {
    if (entry.default !== undefined) filled[name] ??= entry.read(entry.default);
  }
  return filled as Checked<S> & Defaults<S>;
}

export function required<T>(option: string, value: T | undefined): T {
  if (value === undefined) throw new BasketflowError("BAD_OPTION", `${flagOf(option)} is required`);
  return value;
}

/** The options that `shape` names, and no others. */
export function pick<T extends object, S extends Shape>(options: T, shape: S): Pick<T, keyof S & keyof T> {
  const entries = Object.entries(options).filter(([name, value]) => name in shape && value !== undefined);
  return Object.fromEntries(entries) as Pick<T, keyof S & keyof T>;
}

/** The options that `shape` does not name. */
export function omit<T extends object, S extends Shape>(options: T, shape: S): Omit<T, keyof S> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !(name in shape))) as Omit<T, keyof S>;
}
