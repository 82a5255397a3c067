import { expect, it } from "vitest";
import { readStored, writeStored } from "../../schemas/wire/stored.js";
import { fixtureLines } from "./fixtures.js";

it.each(fixtureLines("../format-1-replays/stored.jsonl"))(
  "reads and writes a $value.state mark with a claim",
  ({ form, text, value }) => {
    expect(readStored(form, text, "a place")).toEqual(value);
    expect(writeStored(form, value)).toBe(text);
  },
);
