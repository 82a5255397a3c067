import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { escaped, parsePath } from "../../../sources/fields/paths.js";

const parse = (text, onKafka = true) => {
  const { root, legs } = parsePath(text, "--item-column", onKafka);
  return [root, ...legs];
};

describe("a path", () => {
  it.each([
    ["customer.id", ["value", ["customer", "id"]]],
    ["lines[].sku", ["value", ["lines"], ["sku"]]],
    ["lines[*].sku", ["value", ["lines"], ["sku"]]],
    ["rows[][].a[2]", ["value", ["rows"], [], ["a", 2]]],
    ["[]", ["value", [], []]],
    ["Order No\\. 1.größe", ["value", ["Order No. 1", "größe"]]],
    ["@key", ["@key", []]],
    ["@key.id", ["@key", ["id"]]],
    ["@timestamp", ["@timestamp", []]],
    ["\\@timestamp", ["value", ["@timestamp"]]],
    ["@keyword", ["value", ["@keyword"]]],
  ])("%s is read", (text, parts) => expect(parse(text)).toEqual(parts));

  it("takes @timestamp in a file for a field's name", () => {
    expect(parse("@timestamp", false)).toEqual(["value", ["@timestamp"]]);
  });

  it.each(["a.", ".a", "a..b", "a[", "a]", "a[x]", "a[]b", "a.[]", "a\\"])("%s is refused", (text) => {
    expect(() => parse(text)).toThrow(/^--item-column ".*" is not a path; write it as/);
  });

  it("can spell any name", () => {
    const names = fc.array(fc.stringMatching(/^[a.[\]\\ \n*0]{1,5}$/), { minLength: 1, maxLength: 3 });
    const isSpelled = (steps) => void expect(parse(steps.map(escaped).join("."))).toEqual(["value", steps]);
    fc.assert(fc.property(names, isSpelled), { seed: 1 });
  });
});
