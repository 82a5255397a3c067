import type { Schema } from "avsc";

export const CREDIT = {
  type: "record",
  name: "Credit",
  namespace: "example",
  fields: [
    { name: "title", type: "string" },
    { name: "people", type: { type: "array", items: "string" } },
    { name: "year", type: ["null", "int"], default: null },
  ],
} satisfies Schema;

export const credit = { title: "tt1", people: ["nm1", "nm2"], year: 1931 };

/** The reason why a value cannot be decoded. */
export function refusalOf(decoder: { decode(value: Buffer | null): unknown }, value: Buffer | null) {
  try {
    decoder.decode(value);
  } catch (error) {
    if (error.code === "UNDECODABLE_RECORD") return error.message;
    throw error;
  }
  return "decoded";
}
