import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { basketsOf, folder, read, readText, refusal, refusalOf } from "./read.js";

describe("baskets", () => {
  it("takes a blank line for no basket and a blank cell for no item", async () => {
    expect(await basketsOf("a,b,\n\n,,\na,,\n")).toEqual([["a", "b"], ["a"]]);
    expect(await readText("1 2\n \n\n3")).toMatchObject({ baskets: [["1", "2"], ["3"]], rows: 2 });
  });

  it("keeps numbers apart as the strings that they are", async () => {
    expect(await basketsOf('7 0\n07 7 00 7.0 -7 "7"\n99999999999 7\n')).toEqual([
      ["0", "7"],
      ["-7", "00", "07", "7", "7.0"],
      ["7", "99999999999"],
    ]);
  });

  it("reads any mix of numbers and words as splitting on spaces does", async () => {
    const item = fc.oneof(
      { weight: 8, arbitrary: fc.nat(2 ** 21 + 9).map(String) },
      fc.constantFrom("0", "1", "01", "1a", "é"),
    );
    const lines = fc.array(fc.uniqueArray(item, { minLength: 1, maxLength: 3 }), {
      minLength: 1,
      maxLength: 150,
    });
    const property = fc.asyncProperty(lines, fc.constantFrom(" ", "\t", "  "), async (baskets, gap) => {
      const content = baskets.map((items) => items.join(gap)).join("\n");
      expect(await basketsOf(content, { format: "baskets", separator: "space" })).toEqual(
        baskets.map((items) => items.toSorted()),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    ['"whole milk" 12"\n', {}, ['12"', "whole milk"]],
    ['"bread, rye", "a ""b""" ,12" pie\n', {}, ['12" pie', 'a "b"', "bread, rye"]],
    ['"Big" Day\ttea\n', {}, ['"Big" Day', "tea"]],
    ["a, b::c\n", { separator: "::" }, ["a, b", "c"]],
    ["a b\tc\n", { separator: "\\t" }, ["a b", "c"]],
    ["sep=;\na,b;c\n", {}, ["a,b", "c"]],
    ["__proto__ constructor\n", {}, ["__proto__", "constructor"]],
  ])("reads %j with %j", async (content, options, items) => {
    expect(await basketsOf(content, options)).toEqual([items]);
  });

  it("lets a part with one item a line follow the parts whose items hold spaces", async () => {
    expect((await read(folder({ a: "whole milk\n", b: "whole milk,tea\n" }))).baskets).toEqual([
      ["whole milk"],
      ["tea", "whole milk"],
    ]);
    expect((await read(folder({ a: "x y\n", b: "x,y\n" }))).baskets).toEqual([
      ["x", "y"],
      ["x", "y"],
    ]);
  });
});

describe("table", () => {
  it("joins a basket's rows wherever they are, with the earliest time", async () => {
    const rows = "order,item,when\nB,x,2020-01-03\nA,y,2020-01-02\nB,z,2020-01-01\nB,x,\nC,x,\n";
    expect(await readText(rows, { timeColumn: "when" })).toMatchObject({
      baskets: [["x", "z"], ["y"], ["x"]],
      ids: ["B", "A", "C"],
      times: [Date.UTC(2020, 0, 1), Date.UTC(2020, 0, 2), Number.NaN],
      source: { clock: "timestamp" },
      rows: 5,
      progress: 1,
    });
  });

  it("gives an item its first label that is not blank", async () => {
    const { source } = await readText("order,sku,about\n1,a,\n1,b,\n2,a,Apple\n3,a,Pear\n", {
      labelColumn: "about",
    });
    expect(await source.vocabulary.labels([0, 1])).toEqual(["Apple", "b"]);
  });

  it("pairs an id column with its name column", async () => {
    const { source, baskets } = await readText("order_id,product_name,product_id\n1,Tea,7\n");
    expect([baskets, await source.vocabulary.labels([0])]).toEqual([[["7"]], ["Tea"]]);
  });

  it("leaves out a row with no item, and says so", async () => {
    expect(await readText("order,item,price\n1,a,2\nTotal,,2\n")).toMatchObject({
      baskets: [["a"]],
      warnings: ["left out 1 row with no item"],
    });
  });

  it("reads parts with columns in another order, or with no header", async () => {
    const path = folder({ "1": "order,item\n1,a\n", "2": "item;order\nb;1\n", "3": "c;2\nd;1\n" });
    expect((await read(path)).baskets).toEqual([["a", "b", "d"], ["c"]]);
  });

  it("refuses a part with other columns", async () => {
    expect(await refusal(read(folder({ "1": "order,item\n1,a\n", "2": "user,name\n1,b\n" })))).toContain(
      "the same columns",
    );
  });

  it("skips the header when columns are given by number", async () => {
    expect(await basketsOf("Beleg,Ware\n1,a\n1,b\n", { basketColumn: "1", itemColumn: "2" })).toEqual([
      ["a", "b"],
    ]);
  });

  it("asks which of two columns is meant", async () => {
    expect(await refusalOf("order,invoice,item\n1,2,a\n")).toContain("pass --basket-column, choosing");
    expect(await refusalOf("order,item,item\n1,a,b\n", { itemColumn: "item" })).toContain(
      "a column's number",
    );
  });
});

describe("letterboxd", () => {
  it("takes films for baskets and names for items", async () => {
    const rows = 'id,name,role\n1,Ann Lee,"Cook, Maid"\n1,Ann Lee,Twin\n2,"Bo Day, Jr.",\n1,Cy,\n';
    expect(await readText(rows)).toMatchObject({
      baskets: [["Ann Lee", "Cy"], ["Bo Day, Jr."]],
      ids: ["1", "2"],
    });
  });

  it("names the header that it lacks", async () => {
    expect(await refusalOf("a,b\n1,2\n", { format: "letterboxd" })).toContain("id,name,role");
  });
});

describe("jsonl", () => {
  it("takes a number and its string for one item, and an empty array for a basket", async () => {
    expect(await basketsOf('[1,"a"]\n\n["1"," a ",null,""]\n[]\n')).toEqual([["1", "a"], ["1", "a"], []]);
  });

  it("reads ids and times from objects", async () => {
    const lines = '{"id":7,"items":["a"],"time":"2020-01-02"}\n{"Items":[],"time":1600000000}\n["b"]\n';
    expect(await readText(lines, { time: "timestamp" })).toMatchObject({
      ids: ["7", null, null],
      times: [Date.UTC(2020, 0, 2), 1.6e12, Number.NaN],
    });
    expect(
      (await readText('{"items":[],"at":"1999-05-06"}', { time: "year", timeColumn: "at" })).times,
    ).toEqual([1999]);
  });

  it("keeps lines with one id apart, and says so", async () => {
    expect(await readText('{"id":"x","items":[1]}\n{"id":"x","items":[2]}\n')).toMatchObject({
      ids: ["x", "x#1"],
      warnings: [expect.stringContaining("repeat")],
    });
  });

  it.each([
    ['["a"]\n["b",\n', "line 2"],
    ['{"things":[]}\n', '"items"'],
    ['["a",["b"]]\n', "not an array"],
    ["[true]\n", "not true"],
    ["[12345678901234567890]\n", "too large"],
  ])("refuses %j", async (content, cause) => {
    expect(await refusalOf(content)).toContain(cause);
  });
});
