import { describe, expect, it } from "vitest";
import { fittingFlags } from "../../../sources/fields/fitting-fields.js";
import { checkPaths, listPaths } from "../../../sources/fields/survey.js";
import { fieldsFor } from "./pick.js";

const sampleOf = (...values) => values.map((value) => ({ value, "@key": null, "@timestamp": new Date(0) }));
const ORDERS = sampleOf({ id: 1, coupon: null, lines: [] }, { "a.b": 1, "@key": 2, lines: [{ sku: "tea" }] });
const check = async (options, sample = ORDERS) => checkPaths(await fieldsFor(options), sample, "the topic");

describe("a sample of records", () => {
  it("lists its paths as a flag takes them", async () => {
    const paths = listPaths(ORDERS);
    expect(paths).toBe("id, coupon, a\\.b, \\@key, lines[].sku, @timestamp");
    for (const itemColumn of paths.split(", ")) await check({ itemColumn });
  });

  it.each([
    [{ itemColumn: "lines[].skus" }, "--item-column lines[].skus"],
    [{ itemColumn: "lines" }, "--item-column lines"],
    [{ itemColumn: "lines.sku" }, "--item-column lines.sku"],
    [{ itemColumn: "id", basketColumn: "@key" }, "--basket-column @key"],
    [{ itemColumn: "id", filter: ["state=paid"] }, "--filter state"],
  ])("refuses %j, unless it is empty", async (options, named) => {
    await expect(check(options)).rejects.toThrow(
      `${named} matches no value in a sample of the topic; the paths there are id, coupon,`,
    );
    await check(options, []);
  });

  it.each([
    [
      { placed: "2026-03-01T10:00:00Z", lines: [{ sku: "a", name: "A" }] },
      "--item-column 'lines[].sku' --label-column 'lines[].name' --time-column placed",
    ],
    [
      { before: { order_id: 1 }, after: { order_id: 1, product_id: 2 }, source: { table: "t" }, op: "c" },
      "--basket-column after.order_id --item-column after.product_id",
    ],
    [{ user_id: 1, page: "/" }, "--basket-column user_id --item-column page --session-gap 30m"],
    [{ text: "hello" }, "--text-column text"],
    [{ "it's": ["a"] }, "--item-column 'it'\\''s[]'"],
    [{ volts: 3 }, ""],
  ])("says which flags fit %j", (value, flags) => expect(fittingFlags(sampleOf(value))).toBe(flags));
});
