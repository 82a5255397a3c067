import { RoundedNumber } from "../../schemas/data/json.js";
import { canonical } from "../batches/byte-vocabulary.js";
import { misfit, type Path } from "./paths.js";

const SHORT_AND_PLAIN = /^[\0-\x9f\xa1-\u02ff]{0,2048}$/;
// JSON can spell half of a pair, and UTF-8 cannot.
const LONE_SURROGATES = /\p{Surrogate}/gu;

/** A field's value as an id or a label, in its one spelling. Empty where it is missing, null or blank. */
export function textOf(value: unknown, path: Path, keepsSpaces: boolean = false): string {
  if (typeof value === "string")
    return SHORT_AND_PLAIN.test(value)
      ? value.trim()
      : canonical(value.replace(LONE_SURROGATES, "\ufffd"), keepsSpaces);
  if (value === null || value === undefined) return "";
  if (typeof value === "number" && Number.isFinite(value)) {
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
    throw new RoundedNumber(`${path.text} is a number too large to be exact`);
  }
  if (typeof value === "bigint") return String(value);
  // A time of Parquet's may have digits past the millisecond, which tell one id from another.
  if (value instanceof Date && !Number.isNaN(value.getTime()))
    return value.toISOString().replace("Z", `${"finerDigits" in value ? value.finerDigits : ""}Z`);
  if (value instanceof Uint8Array) return canonical(Buffer.from(value).toString("hex"));
  throw misfit(path, value);
}
