import { ALL_LANGUAGES, isLanguage } from "../words/language.js";
import type { Fields } from "./choose-fields.js";
import { isRecord } from "./paths.js";

// What a record says about itself, apart from the fields that were chosen.

/** Kafka Connect's JSON puts a record beside its schema. A path may begin above that or below. */
export function unwrapped(value: unknown, fields: Fields | null): unknown {
  const isWrapped = isRecord(value) && value.payload !== undefined && value.schema !== undefined;
  return isWrapped && isRecord(value.schema) && fields?.item.legs[0][0] !== "payload" ? value.payload : value;
}

/** What a change record of Debezium's, whole or flattened, does to an earlier row. Null for any other record. */
export function retractionIn(value: unknown): "update" | "delete" | null {
  const record = unwrapped(value, null);
  if (!isRecord(record)) return null;
  if (record.__deleted === "true" || record.__deleted === true) return "delete";
  const operation = record.after === undefined && record.before === undefined ? record.__op : record.op;
  return operation === "u" ? "update" : operation === "d" || operation === "t" ? "delete" : null;
}

/** As in a table of texts, a record that names another language than the chosen one is left out. */
export function isInOtherLanguage(value: unknown, { words }: Fields): boolean {
  if (words === null || words.language === ALL_LANGUAGES || !isRecord(value)) return false;
  const named = value.language ?? value.lang;
  return typeof named === "string" && !isLanguage(named.trim(), words.language);
}
